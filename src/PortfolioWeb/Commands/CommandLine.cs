using System.CommandLine;
using System.Text;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Commands;

internal static class ExitStatus
{
    public const int Result = 0;
    public const int BadInput = 2;
    public const int Impossible = 3;
    public const int OutOfTime = 4;

    public static int Of(Solution solution, ResultFile? file) =>
        solution.Status switch
        {
            SolutionStatus.Infeasible => Impossible,
            SolutionStatus.Unknown => OutOfTime,
            SolutionStatus.Optimal or SolutionStatus.Feasible or SolutionStatus.Complete => file is { IsWritten: false }
                ? BadInput
                : Result,
        };
}

/// <summary>The commands, which need no server.</summary>
internal static class CommandLine
{
    /// <summary>Anything that starts with a setting, or is empty, is for the server.</summary>
    public static bool IsCommand(string[] args)
    {
        if (args is not [var first, ..])
            return false;
        if (first == Hosting.Server.WorkerVerb)
            return args is [_, "--help" or "-h" or "-?"];

        var isSetting = first.StartsWith('-') || first.Contains('=');
        return !isSetting || first is "--help" or "-h" or "-?" or "--version";
    }

    public static bool SolvesAStudy(string verb) => verb is "solve" or "rank" or "staged" or "backtest" or "sensors";

    public static int RunInConsole(string[] args)
    {
        Console.OutputEncoding = new UTF8Encoding(false);
        var interrupt = new CancellationTokenSource();
        Console.CancelKeyPress += (_, press) =>
        {
            // The first Ctrl+C ends the search and prints what it has; a second one ends the process.
            press.Cancel = SolvesAStudy(args[0]) && !interrupt.IsCancellationRequested;
            interrupt.Cancel();
        };
        return Run(args, Console.Out, Console.Error, interrupt.Token, Waiting.OfConsole());
    }

    public static int Run(
        string[] args,
        TextWriter output,
        TextWriter errors,
        CancellationToken cancel,
        Waiting? waiting = null
    )
    {
        waiting ??= Waiting.InAScript;
        var root = new RootCommand(
            "Finds which projects to fund. "
                + "With no command it serves the web application: --urls sets its address, "
                + "and --Data:Directory the folder of its database."
        )
        {
            SolveCommand.Create(output, errors, waiting, cancel),
            RankCommand.Create(output, errors, waiting, cancel),
            new StagedCommand().Create(output, errors, waiting, cancel),
            new BacktestCommand().Create(output, errors, waiting, cancel),
            new SensorsCommand().Create(output, errors, waiting, cancel),
            DiffCommand.Create(output, errors),
        };
        var (own, settings) = AdminCommands.Split(args);
        foreach (var command in new AdminCommands(settings, output, errors).All())
            root.Add(command);
        var parsed = root.Parse(own, new() { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            {
                throw new BadInputException([
                    .. parsed.Errors.Select(error => new Problem($"{error.Message} See --help.")),
                ]);
            }
            return parsed.Invoke(
                new()
                {
                    Output = output,
                    Error = errors,
                    EnableDefaultExceptionHandler = false,
                }
            );
        }
        catch (BadInputException bad)
        {
            foreach (var problem in bad.Problems)
                errors.WriteLine($"error: {problem}");
            if (args.Contains("--json"))
                SolutionJson.WriteProblems(output, bad.Problems);
            return ExitStatus.BadInput;
        }
    }
}
