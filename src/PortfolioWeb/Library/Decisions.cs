using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Jobs;
using PortfolioWeb.Reports;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>A decision held against a new run from its frozen inputs.</summary>
/// <param name="SameFigures">
/// The portfolio's NPV and risk come out as recorded, on trials made again from the seed.
/// </param>
/// <param name="Frontier">How the new run's portfolios stand to those of the first.</param>
internal sealed record Repetition(bool SameFigures, FrontierAgreement Frontier)
{
    /// <summary>The new run lists exactly the portfolios that the first did.</summary>
    public bool SameFrontier => Frontier == FrontierAgreement.Same;
}

/// <summary>Records decisions and runs them again.</summary>
internal sealed class Decisions(
    DecisionStore store,
    RunStore runs,
    RunDispatcher dispatcher,
    StudyCache cache,
    Replanning replanning
)
{
    /// <exception cref="BadInputException">The run has not ended, or the plan breaks the scenario.</exception>
    public async Task<Guid> RecordAsync(SavedRun run, Plan plan, double? tolerance, DateOnly date, string note)
    {
        if (run.IsActive || run.Points.Count == 0)
        {
            throw new BadInputException(
                "A decision needs a run that has ended with a frontier. "
                    + "Wait for it, or cancel it to keep what it has found."
            );
        }

        var analyst = await cache.AnalystAsync(run);
        if (analyst.Audit.Breaches(plan) is { Count: > 0 } breaches)
        {
            throw new BadInputException(
                $"This plan breaks the scenario: {string.Join("; ", breaches.Take(3))}. "
                    + "Mend the plan, or save a scenario that allows it."
            );
        }

        var generated =
            analyst.TrialCount > 1 && !analyst.Study.Projects.Any(project => project.Value is UploadedValue);
        var frozen = run.Choices with
        {
            Seed = analyst.Study.Settings.Seed,
            Trials = generated ? analyst.TrialCount : run.Choices.Trials,
        };
        var listed = run.Frontier().Find(point => point.Plan().To(plan).Count == 0);
        return await store.AddAsync(run, frozen, listed ?? analyst.Score(plan), tolerance, date, note);
    }

    /// <summary>Returns the new run's id.</summary>
    public async Task<Guid> RerunAsync(SavedDecision decision)
    {
        var first = await RunOfAsync(decision);

        // A search that ended by itself must be allowed to again, however busy the machine is.
        var choices = decision.Choices;
        if (first.Outcome is { Stopped: false } && first.State == RunState.Finished)
            choices = choices with { TimeLimitSeconds = null };

        var id = await dispatcher.StartAsync(new(first.Scenario.Id, first.Scenario.Name, 0, choices, first.Study));
        await store.NoteRerunAsync(decision.Id, id);
        return id;
    }

    /// <summary>Null until a new run has ended.</summary>
    public async Task<Repetition?> RepetitionAsync(SavedDecision decision)
    {
        if (decision.RerunId is not { } id || await runs.FindAsync(id) is not { IsActive: false } again)
            return null;

        var first = await RunOfAsync(decision);
        var scored = (await cache.AnalystAsync(again)).Score(decision.Portfolio.Plan());
        var sameFigures = FrontierComparison.HaveSameFigures(scored, decision.Portfolio);
        return new(sameFigures, FrontierComparison.Of(first, again));
    }

    public async Task<ResultReport> ReportAsync(SavedDecision decision)
    {
        var run = await RunOfAsync(decision);
        var analyst = await cache.AnalystAsync(run);
        var tolerance = decision.Tolerance ?? decision.Choices.RiskTolerance;
        var bridge = await replanning.FromApprovedAsync(run, decision.Portfolio, "This decision");
        return ResultReport.Of(run, analyst, decision.Portfolio, tolerance, decision) with { Bridge = bridge };
    }

    private async Task<SavedRun> RunOfAsync(SavedDecision decision) =>
        await runs.FindAsync(decision.RunId)
        ?? throw new StaleException("The decision has been deleted, or is no longer open to you.");
}
