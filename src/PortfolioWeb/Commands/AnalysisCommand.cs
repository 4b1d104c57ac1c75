using System.CommandLine;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Kinds;

namespace PortfolioWeb.Commands;

/// <summary>The command of a kind of study other than a selection of projects.</summary>
internal abstract class AnalysisCommand(string kind, string description)
{
    protected static readonly Option<string> Dates = Flags.Flag(
        "--dates",
        "dmy|mdy",
        "Whether 03/04/2025 has its day or its month first, when no date shows it."
    );

    protected abstract Option[] Options { get; }

    public Command Create(TextWriter output, TextWriter errors, Waiting waiting, CancellationToken cancel)
    {
        var command = new Command(kind, description);
        Flags.AddTo(command, Options);
        command.SetAction(parsed => Run(new(parsed), output, errors, waiting, cancel));
        return command;
    }

    /// <param name="first">What the study would have on a page.</param>
    protected abstract AnalysisChoices Read(Flags flags, AnalysisChoices first);

    /// <summary>The flags that say how to read the files, as settings.</summary>
    protected virtual IEnumerable<(string Setting, string? Value)> Settings(Flags flags) => [];

    private int Run(Flags flags, TextWriter output, TextWriter errors, Waiting waiting, CancellationToken cancel)
    {
        var mapping = flags.ReadMapping() ?? new();
        foreach (var (setting, value) in Settings(flags).Where(given => given.Value is not null))
            mapping.Settings[setting] = value!;
        var seconds = flags.ReadTimeLimit();
        flags.ThrowIfWrong();
        using var file = flags.OutPath is null ? null : new ResultFile(flags.OutPath, flags.Paths);
        var inputs = InputFile.In(flags.Paths);
        var imported = StudyReader.Read(inputs, mapping with { Kind = kind }, CancellationToken.None);
        var (study, notes) = imported;
        foreach (var line in imported.Lines)
            errors.WriteLine(line);
        using var reporter = new ProgressReporter(errors, waiting, flags);
        var scenario = new Scenario
        {
            Analysis = Read(flags, study.Analysis!.FirstChoices()),
            TimeLimitSeconds = seconds ?? reporter.DefaultLimit,
        };
        flags.ThrowIfWrong();

        var solution = ScenarioSolver.Solve(study, scenario, new MaxNpvQuestion(), reporter.Report, cancel);
        reporter.StopReminding();

        AnalysisReport? Report() =>
            solution.Result is null
                ? null
                : new(file?.Title ?? "", study.Analysis, scenario, solution.Result)
                {
                    Notes = [.. solution.Warnings, .. notes],
                };

        List<string> warnings = [.. solution.Warnings];
        if (file?.Write(Report) is { } unwritten)
            warnings.Add(unwritten);
        warnings.ForEach(warning => errors.WriteLine($"warning: {warning}"));
        if (flags.WantsJson)
        {
            var fields = solution.Result is null
                ? []
                : AnalysisReport.JsonOf(study.Analysis, scenario, solution.Result);
            SolutionJson.Write(output, solution with { Warnings = [.. notes, .. warnings] }, fields);
        }
        else
        {
            SolutionTable.Write(output, solution, Report()?.Findings);
        }
        if (solution.Explanation is not null)
            errors.WriteLine(solution.Explanation);
        reporter.ExplainStop(solution, cancel);
        return ExitStatus.Of(solution, file);
    }
}
