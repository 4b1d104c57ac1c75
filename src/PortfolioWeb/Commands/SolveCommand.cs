using System.CommandLine;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Reports;

namespace PortfolioWeb.Commands;

internal static class SolveCommand
{
    public static Command Create(TextWriter output, TextWriter errors, Waiting waiting, CancellationToken cancel)
    {
        var command = new Command("solve", "Finds efficient portfolios for a study, each with a proven bound.");
        SolveFlags.AddTo(command);
        command.SetAction(parsed => Run(new SolveFlags(parsed), output, errors, waiting, cancel));
        return command;
    }

    private static int Run(
        SolveFlags flags,
        TextWriter output,
        TextWriter errors,
        Waiting waiting,
        CancellationToken cancel
    )
    {
        WarmUp.Start();
        var (question, scenario) = flags.Read();
        using var file = flags.OutPath is null ? null : new ResultFile(flags.OutPath, flags.Paths);
        var imported = StudyReader.Read(InputFile.In(flags.Paths), flags.MappingFor(scenario), CancellationToken.None);
        var (study, notes) = imported;
        if (study.Analysis?.KindName() is { } kind)
        {
            throw new BadInputException(
                "These files are not a selection of projects. "
                    + $"Use the command \"{kind}\", or a mapping with the kind \"selection\"."
            );
        }
        foreach (var line in imported.Lines)
            errors.WriteLine(line);

        using var reporter = new ProgressReporter(errors, waiting, flags);
        scenario = flags.WithNames(scenario, study) with
        {
            TimeLimitSeconds = scenario.TimeLimitSeconds ?? reporter.DefaultLimit,
        };
        var simulated = ScenarioSolver.Simulate(study, scenario, cancel);
        var solution = simulated is null
            ? Solution.NothingYet
            : ScenarioSolver.Solve(simulated, question, reporter.Report, cancel);
        var averages =
            flags.WantsAverages && solution.Points.Count > 0
                ? ScenarioSolver.OnAverages(study, scenario, question, cancel)
                : null;
        reporter.StopReminding();

        if (file?.Write(Report) is { } unwritten)
            solution = solution with { Warnings = [.. solution.Warnings, unwritten] };
        foreach (var warning in solution.Warnings)
            errors.WriteLine($"warning: {warning}");
        if (flags.WantsJson)
        {
            SolutionJson.Write(
                output,
                study,
                new(scenario, question),
                solution with
                {
                    Warnings = [.. notes, .. solution.Warnings],
                },
                averages
            );
        }
        else
        {
            SolutionTable.Write(output, solution, simulated, averages);
        }
        if (solution.Explanation is not null)
            errors.WriteLine(solution.Explanation);
        reporter.ExplainStop(solution, cancel);
        return ExitStatus.Of(solution, file);

        ResultReport? Report()
        {
            if (solution.Points.Count == 0)
                return null;

            var solved = scenario with { Confidence = solution.Confidence, Seeks = null };
            var asSolved =
                solved == scenario ? simulated! : SimulatedScenario.Of(study, solved, CancellationToken.None);
            var annotated = solution with { Warnings = [.. notes, .. solution.Warnings] };
            return ResultReport.Of(file!.Title, new(asSolved), question, annotated);
        }
    }
}
