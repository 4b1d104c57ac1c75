using System.CommandLine;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Kinds.Inquiries;

namespace PortfolioWeb.Commands;

internal static class RankCommand
{
    public static Command Create(TextWriter output, TextWriter errors, Waiting waiting, CancellationToken cancel)
    {
        var command = new Command("rank", "Finds one priority list for all the budgets that might be granted.");
        SolveFlags.AddThoseOfRankTo(command);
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
        var (_, scenario) = flags.Read();
        using var file = flags.OutPath is null ? null : new ResultFile(flags.OutPath, flags.Paths);
        var imported = StudyReader.Read(InputFile.In(flags.Paths), flags.MappingFor(scenario), CancellationToken.None);
        var (study, notes) = imported;
        if (study.Analysis?.KindName() is { } kind)
            throw new BadInputException($"These files are not a selection of projects. Use the command \"{kind}\".");
        foreach (var line in imported.Lines)
            errors.WriteLine(line);

        using var reporter = new ProgressReporter(errors, waiting, flags);
        scenario = WithBaseline(flags.WithNames(scenario, study), study, new(flags), errors);
        var list = PriorityList.For(scenario.ApplyTo(study));
        scenario = scenario with
        {
            Inquiry = list,
            TimeLimitSeconds = scenario.TimeLimitSeconds ?? reporter.DefaultLimit,
        };
        var solution = ScenarioSolver.Solve(study, scenario, new MaxNpvQuestion(), reporter.Report, cancel);
        reporter.StopReminding();

        List<string> warnings = [.. solution.Warnings];
        var report = solution.Result is { } result
            ? new InquiryReport(file?.Title ?? "", study, scenario, result) { Notes = [.. warnings, .. notes] }
            : null;
        if (file?.Write(() => report) is { } unwritten)
            warnings.Add(unwritten);
        warnings.ForEach(warning => errors.WriteLine($"warning: {warning}"));
        if (list.IsAssumed)
        {
            errors.WriteLine($"note: {PriorityList.Assumption}");
            warnings.Add(PriorityList.Assumption);
        }

        if (flags.WantsJson)
        {
            SolutionJson.Write(
                output,
                solution with
                {
                    Warnings = [.. notes, .. warnings],
                },
                report?.Json() ?? NoList()
            );
        }
        else
        {
            SolutionTable.Write(output, solution, report?.Findings);
        }
        if (solution.Explanation is not null)
            errors.WriteLine(solution.Explanation);
        reporter.ExplainStop(solution, cancel);
        return ExitStatus.Of(solution, file);
    }

    private static Scenario WithBaseline(Scenario scenario, Study study, ReplanFlags replan, TextWriter errors)
    {
        var tied = replan.ApplyTo(scenario, replan.ReadPlan(study, errors));
        if (tied.Baseline is not { MaxChanges: null })
            return tied;
        throw new BadInputException(
            "A priority list uses it only to limit the changes at every budget. Add --max-changes with a number.",
            ReplanFlags.Baseline.Name
        );
    }

    private static JsonObject NoList() =>
        new()
        {
            ["expectedNpv"] = null,
            ["bound"] = null,
            ["withForesight"] = null,
            ["tiers"] = new JsonArray(),
        };
}
