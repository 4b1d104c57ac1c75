using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>Plans again from a recorded decision, and joins plans by bridges.</summary>
internal sealed class Replanning(DecisionStore decisions, RunStore runs, ScenarioStore scenarios, StudyCache cache)
{
    public static string NameOf(SavedDecision decision) => $"Decision of {Words.Day(decision.Date)}";

    /// <summary>
    /// The decision's scenario, as that stands now on the study's latest version, with the decision as its approved
    /// plan.
    /// </summary>
    /// <returns>Those choices, and what must be mended in them before they can be run.</returns>
    public async Task<(Scenario Choices, List<Problem> Problems)> ChoicesFromAsync(SavedDecision decision)
    {
        var run = await runs.FindAsync(decision.RunId) ?? throw Gone();
        var current = await scenarios.FindAsync(run.Scenario.Id) ?? throw Gone();
        var study = await cache.StudyAsync(current.Study.VersionId);
        var match = ProjectMatch.Between(await cache.StudyAsync(run.Study.VersionId), study);
        var approved = ProjectMatch.Carry(decision.Portfolio.Plan(), match);
        var choices = current.Choices with { Baseline = new([.. approved.Shares.Keys]) { Decision = decision.Id } };

        // A tolerance that was typed on the results page belongs to the decision's own measure.
        if (choices.OtherAxis() is null && choices.RiskMeasure() == decision.Choices.RiskMeasure())
            choices = choices with { RiskTolerance = decision.Tolerance ?? choices.RiskTolerance };
        return (choices, [.. ScenarioCheck.Problems(choices, study)]);
    }

    public async Task<SavedScenario> AddScenarioAsync(SavedDecision decision, Scenario choices)
    {
        var id = await scenarios.AddAsync(decision.StudyId, $"Re-plan of {Words.Day(decision.Date)}", choices);
        return await scenarios.FindAsync(id) ?? throw Gone();
    }

    /// <summary>A decision's plan, or a run's portfolio. Null if the id is neither, or has no such portfolio.</summary>
    /// <param name="point">A run's point. Null for the best within its tolerance.</param>
    public async Task<(string Name, BridgeEnd End)?> EndAsync(Guid id, string? point = null)
    {
        var decision = await decisions.FindAsync(id);
        if (await runs.FindAsync(decision?.RunId ?? id) is not { } run)
            return null;
        var chosen = point is null
            ? decision?.Portfolio ?? Engine.Selection.Frontiers.Preferred(run.Frontier(), run.Choices.RiskTolerance)
            : run.Points.FirstOrDefault(one => one.Key == point && decision is null)?.Portfolio;
        if (chosen is null)
            return null;
        var name = decision is null ? $"{run.Scenario.Name}, {run.Name}" : NameOf(decision);
        return (name, new(await cache.StudyAsync(run.Study.VersionId), run.Solved, chosen.Plan()));
    }

    /// <summary>From the decision that a run plans again. Null if there is none, or no bridge joins the two.</summary>
    public async Task<BridgeStory?> FromApprovedAsync(SavedRun run, Portfolio chosen, string name)
    {
        if (run.Choices.Baseline?.Decision is not { } id || await EndAsync(id) is not var (approved, from))
            return null;
        var to = new BridgeEnd(await cache.StudyAsync(run.Study.VersionId), run.Solved, chosen.Plan());
        return Bridge.WhyNot(from, to) is null ? new(approved, from, name, to) : null;
    }

    /// <summary>
    /// A run's approved plan, with its shares and starts, and the projects of it that have left the list.
    /// </summary>
    public async Task<(Plan Plan, List<Project> Gone)> ApprovedAsync(SavedRun run, Study study)
    {
        var baseline = run.Choices.Baseline!;
        var funded = study.Projects.IntersectBy(baseline.Funded, project => project.Id, Names.Comparer).ToList();
        var plain = new Plan(
            funded.ToDictionary(project => project.Id, project => project.Share?.Max ?? 1),
            Plan.OnTime
        );
        if (baseline.Decision is not { } id || await EndAsync(id) is not var (_, decided))
            return (plain, []);

        var match = ProjectMatch.Between(decided.Study, study);
        var carried = ProjectMatch.Carry(decided.Plan, match);
        var gone = decided.Study.Projects.Where(one => decided.Plan.Funds(one.Id) && !match.ContainsKey(one.Id));
        return (baseline.ChangesTo(carried) == 0 ? carried : plain, [.. gone]);
    }

    private static StaleException Gone() => new("The decision has been deleted, or is no longer open to you.");
}
