using System.CommandLine;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Library;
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
        var weights =
            flags.WantsWeights && solution.Points.Count > 0
                ? TestWeights(simulated!, question, solution, cancel)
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
                new(new(study, scenario, solution.Points), question),
                solution with
                {
                    Warnings = [.. notes, .. solution.Warnings],
                },
                averages,
                weights
            );
        }
        else
        {
            SolutionTable.Write(output, solution, simulated, averages);
            foreach (var line in weights?.Lines() ?? [])
                output.WriteLine(line);
        }
        if (solution.Explanation is not null)
            errors.WriteLine(solution.Explanation);
        reporter.ExplainStop(solution, cancel);
        return ExitStatus.Of(solution, file);

        ResultReport? Report()
        {
            if (solution.Points.Count == 0)
                return null;

            var annotated = solution with { Warnings = [.. notes, .. solution.Warnings] };
            return ResultReport.Of(file!.Title, new(AsSolved(simulated!, solution)), question, annotated);
        }
    }

    // With the confidence that was found, in place of the wish for one.
    private static SimulatedScenario AsSolved(SimulatedScenario simulated, Solution solution)
    {
        var solved = simulated.Choices with { Confidence = solution.Confidence, Seeks = null };
        return solved == simulated.Choices ? simulated : SimulatedScenario.Of(simulated.Study, solved);
    }

    // The time limit applies to this once more. Null if it is cancelled.
    private static WeightReport? TestWeights(
        SimulatedScenario simulated,
        Question question,
        Solution solution,
        CancellationToken cancel
    )
    {
        var choices = simulated.Choices;
        var patience = choices.TimeLimitSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : TimeSpan.FromDays(1);
        double? tolerance = question is MaxRiskQuestion cap ? choices.RiskMeasure().ToMoney(cap.Risk) : null;

        // Its bound is on the score, so it is a place to start and no proof about risk.
        var adviser = new Adviser(AsSolved(simulated, solution), [solution.Points[0] with { Bound = null }], patience);
        try
        {
            return WeightReport.Of(adviser, tolerance, patience, cancel);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}
