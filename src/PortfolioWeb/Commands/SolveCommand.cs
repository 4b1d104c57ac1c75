using System.CommandLine;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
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
        var follow = FollowFlags.Read(flags);
        var mapping = flags.MappingFor(scenario) with { Ranking = follow?.Ranking.Column };
        var imported = StudyReader.Read(InputFile.In(flags.Paths), mapping, CancellationToken.None);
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
        if (study.Budgets is not null)
        {
            const string Unused =
                "The budgets table is for the command \"rank\". This one uses the limits as they are.";
            errors.WriteLine($"note: {Unused}");
            notes = [.. notes, Unused];
        }

        using var reporter = new ProgressReporter(errors, waiting, flags);
        var replan = new ReplanFlags(flags);
        var asked = new FollowUpFlags(flags);
        var ofEarlier = (flags.ReadMapping() ?? new()) with { Axes = mapping.Axes };
        var earlier = asked.EarlierPath is { } path ? EarlierVersion.Read(path, ofEarlier, replan, errors) : null;
        var approved = earlier is null ? replan.ReadPlan(study, errors) : earlier.ApprovedIn(study);
        scenario = replan.ApplyTo(flags.WithNames(scenario, study), approved) with
        {
            TimeLimitSeconds = scenario.TimeLimitSeconds ?? reporter.DefaultLimit,
        };
        if (follow is not null && study.LacksNpv == true)
            scenario = scenario with { Objective = scenario.Objective ?? Totals.Count };
        asked.Check(question, scenario, study);
        var simulated = ScenarioSolver.Simulate(study, scenario, cancel);
        if (replan.WantsFewest && simulated is not null)
            simulated = WithFewestChanges(simulated, question, errors, cancel);
        scenario = simulated?.Choices ?? scenario;
        var (solution, comparison) = (simulated, follow) switch
        {
            (null, _) => (Solution.NothingYet, []),
            (_, null) => (ScenarioSolver.Solve(simulated, question, reporter.Report, cancel), []),
            _ => FollowFlags.Answer(follow, simulated, cancel),
        };
        var averages =
            flags.WantsAverages && solution.Points.Count > 0
                ? ScenarioSolver.OnAverages(study, scenario, question, cancel)
                : null;
        var solved = solution.Points.Count > 0 ? AsSolved(simulated!, solution) : null;
        var bridge = solved is null
            ? null
            : earlier?.BridgeTo(new(study, solved.Choices, solution.Points[^1].Plan()), question, cancel);
        var followUps = solved is null
            ? []
            : new FollowUps(solved, question, solution, cancel).Answer(asked, approved, bridge);
        followUps.InsertRange(0, comparison);
        reporter.StopReminding();

        if (file?.Write(Report) is { } unwritten)
            solution = solution with { Warnings = [.. solution.Warnings, unwritten] };
        foreach (var warning in solution.Warnings)
            errors.WriteLine($"warning: {warning}");
        if (flags.WantsJson)
        {
            SolutionJson.Write(
                output,
                simulated?.Seen ?? study,
                new(new(study, scenario, solution.Points), question),
                solution with
                {
                    Warnings = [.. notes, .. solution.Warnings],
                },
                averages,
                followUps
            );
        }
        else
        {
            SolutionTable.Write(output, solution, simulated, averages);
            followUps.ForEach(followUp => followUp.Write(output));
        }
        if (solution.Explanation is not null)
            errors.WriteLine(solution.Explanation);
        reporter.ExplainStop(solution, cancel);
        return ExitStatus.Of(solution, file);

        ResultReport? Report()
        {
            if (solved is null)
                return null;

            var annotated = solution with { Warnings = [.. notes, .. solution.Warnings] };
            return ResultReport.Of(file!.Title, new(solved), question, annotated) with { Bridge = bridge };
        }
    }

    // With the confidence that was found, in place of the wish for one.
    private static SimulatedScenario AsSolved(SimulatedScenario simulated, Solution solution)
    {
        var solved = simulated.Choices with { Confidence = solution.Confidence, Seeks = null };
        return solved == simulated.Choices ? simulated : SimulatedScenario.Of(simulated.Study, solved);
    }

    // Where no number of changes is enough, the scenario stays as it is, and its search says what clashes.
    private static SimulatedScenario? WithFewestChanges(
        SimulatedScenario simulated,
        Question question,
        TextWriter errors,
        CancellationToken cancel
    )
    {
        var choices = simulated.Choices;
        double? tolerance = question is MaxRiskQuestion cap ? choices.RiskMeasure().ToMoney(cap.Risk) : null;
        try
        {
            if (
                ChangePoint.Fewest(ScenarioSolver.AdviserFor(simulated, []), tolerance, cancel)
                is not var (fewest, isProven)
            )
            {
                return simulated;
            }
            errors.WriteLine(
                isProven
                    ? $"note: The fewest changes that make the baseline fit: {fewest}."
                    : $"warning: {fewest} changes make the baseline fit. Time ran out before fewer were ruled out."
            );
            return ScenarioSolver.Simulate(simulated.Study, ChangePoint.Within(choices, fewest), cancel);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}
