using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Json;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

/// <summary>How many runs may wait: in all, and for one person.</summary>
internal sealed record QueueLimits(int All, int Each);

/// <summary>Runs as users see them. <see cref="RunQueue"/> is the side that executes them.</summary>
internal sealed class RunStore(Access access, QueueLimits? limits = null)
{
    /// <summary>Queues a run of the scenario as it was read, whatever has been saved since.</summary>
    public async Task<Guid> AddAsync(SavedScenario scenario)
    {
        await using var change = await access.BeginAsync();
        var context = change.Context;
        var (title, studyId) = await ScenarioStore.TitleAsync(context, scenario.Id) ?? throw ScenarioStore.Gone();
        await DemandRoomAsync(context);
        var names = await context
            .Runs.Where(run => run.ScenarioId == scenario.Id)
            .Select(run => run.Name)
            .ToListAsync();
        var name = Enumerable
            .Range(names.Count + 1, names.Count + 1)
            .Select(number => $"Run {number}")
            .First(name => !names.Contains(name));
        var row = new RunRow
        {
            ScenarioId = scenario.Id,
            VersionId = scenario.Study.VersionId,
            Choices = Documents.Write(scenario.Choices),
            Name = name,
            OwnerId = access.Actor.Id,
        };
        context.Add(row);
        await change.CommitAsync("started a run", $"\"{name}\" of {title}", studyId);
        return row.Id;
    }

    /// <summary>Newest first.</summary>
    public async Task<List<RunSummary>> ListAsync(Guid studyId)
    {
        await using var context = access.Open();
        var rows = await context
            .Runs.Where(run => run.Scenario.Version.StudyId == studyId)
            .OrderByDescending(run => run.CreatedAt)
            .Select(run => new
            {
                run.Id,
                run.Name,
                run.ScenarioId,
                run.State,
                run.Outcome,
                run.Points.Count,
                run.CreatedAt,
            })
            .ToListAsync();
        return rows.ConvertAll(run => new RunSummary(
            run.Id,
            run.Name,
            run.ScenarioId,
            run.State,
            OutcomeOf(run.Outcome),
            run.Count,
            run.CreatedAt
        ));
    }

    /// <summary>Every scenario, newest study first, each with the runs that have something to show.</summary>
    public async Task<List<ComparableScenario>> ComparableAsync()
    {
        await using var context = access.Open();
        var shown = await context
            .Runs.Where(run =>
                run.Points.Count > 0
                || run.Progress != null
                || (run.State != RunState.Failed && run.State != RunState.Cancelled)
            )
            .OrderByDescending(run => run.CreatedAt)
            .Select(run => new
            {
                run.Id,
                run.Name,
                run.CreatedAt,
                run.ScenarioId,
                HasItsVersion = run.VersionId == run.Scenario.VersionId,
                run.Choices,
                ScenarioChoices = run.Scenario.Choices,
            })
            .ToListAsync();
        var runs = shown.ToLookup(
            run => run.ScenarioId,
            run => new ComparableRun(
                run.Id,
                run.Name,
                run.CreatedAt,
                IsCurrent: run.HasItsVersion && StoredEvaluation.AreSame(run.Choices, run.ScenarioChoices)
            )
        );
        var scenarios = await context
            .Scenarios.OrderByDescending(scenario => scenario.Version.Study.CreatedAt)
            .ThenBy(scenario => scenario.CreatedAt)
            .Select(scenario => new
            {
                scenario.Id,
                scenario.Name,
                scenario.Version.StudyId,
                Study = scenario.Version.Study.Name,
                scenario.Version.Study.Kind,
            })
            .ToListAsync();
        return scenarios.ConvertAll(scenario => new ComparableScenario(
            scenario.Id,
            scenario.Name,
            scenario.StudyId,
            scenario.Study,
            scenario.Kind,
            [.. runs[scenario.Id]]
        ));
    }

    /// <summary>A run, under way or with a frontier, of the sample exactly as it is bundled.</summary>
    public async Task<Guid?> OfSampleAsync(string sample, Scenario choices)
    {
        await using var context = access.Open();
        var document = Documents.Write(choices);
        return await context
            .Runs.Where(run =>
                run.Scenario.Version.Study.Sample == sample
                && run.Scenario.Version.Number == 1
                && run.Choices == document
                && !run.CancelRequested
                && run.State != RunState.Failed
            )
            .OrderBy(run => run.CreatedAt)
            .Select(run => (Guid?)run.Id)
            .FirstOrDefaultAsync();
    }

    public async Task<SavedRun?> FindAsync(Guid id)
    {
        // The state is read before the points: a run seen as finished then always comes with its final ones.
        await using var context = access.Open();
        var found = await context
            .Runs.AsNoTracking()
            .Where(run => run.Id == id)
            .Select(run => new { Row = run, Scenario = run.Scenario.Name })
            .FirstOrDefaultAsync();
        if (found is not { Row: var row })
            return null;
        if (await StudyStore.HeaderAsync(context, row.VersionId) is not { } study)
            return null;

        var points = await context
            .FrontierPoints.AsNoTracking()
            .Where(point => point.RunId == id)
            .OrderBy(point => point.Objective ?? point.ExpectedNpv)
            .ToListAsync();
        var choices = Documents.Read<Scenario>(row.Choices);
        return new(row.Id, row.Name, row.State, choices, new(row.ScenarioId, found.Scenario), study)
        {
            Points = points.ConvertAll(point => new SavedPoint(point.Key, PortfolioOf(point, choices))),
            Outcome = OutcomeOf(row.Outcome),
            Progress = row.Progress is null ? null : Documents.Read<AnalysisProgress>(row.Progress),
            CancelRequested = row.CancelRequested,
            Attempts = row.Attempts,
            CreatedAt = row.CreatedAt,
        };
    }

    /// <summary>A queued run ends at once. A running one ends when its solver sees the request.</summary>
    public async Task RequestCancelAsync(Guid id)
    {
        await using var change = await access.BeginAsync();
        var active = change.Context.Runs.Where(run => run.Id == id && run.FinishedAt == null);
        if (await TitleAsync(change.Context, id) is not var (title, studyId))
            return;

        var marked = await active.ExecuteUpdateAsync(set => set.SetProperty(run => run.CancelRequested, true));
        if (marked == 0)
            return;

        await active
            .Where(run => run.State == RunState.Queued)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(run => run.State, RunState.Cancelled)
                    .SetProperty(run => run.FinishedAt, DateTime.UtcNow)
            );
        await change.CommitAsync("cancelled a run", title, studyId);
    }

    public async Task RenameAsync(Guid id, string name)
    {
        await using var change = await access.BeginAsync();
        var (title, studyId) = await TitleAsync(change.Context, id) ?? throw Gone();
        await change
            .Context.Runs.Where(run => run.Id == id)
            .ExecuteUpdateAsync(set => set.SetProperty(run => run.Name, Naming.Clean(name)));
        await change.CommitAsync("renamed a run", $"{title} to \"{Naming.Clean(name)}\"", studyId);
    }

    /// <summary>With its points. The copy of a run that is under way is queued to run by itself.</summary>
    public async Task<Guid> CopyAsync(Guid id)
    {
        await using var change = await access.BeginAsync();
        var context = change.Context;
        var (title, studyId) = await TitleAsync(context, id) ?? throw Gone();
        var run = await context.Runs.AsNoTracking().Include(run => run.Points).FirstOrDefaultAsync(run => run.Id == id)
            ?? throw Gone();
        var ended = run.FinishedAt is not null;
        if (!ended)
            await DemandRoomAsync(context);

        var copy = new RunRow
        {
            ScenarioId = run.ScenarioId,
            VersionId = run.VersionId,
            Choices = run.Choices,
            Name = Naming.CopyOf(run.Name),
            State = ended ? run.State : RunState.Queued,
            CancelRequested = ended && run.CancelRequested,
            Outcome = run.Outcome,
            Progress = run.Progress,
            OwnerId = access.Actor.Id,
            StartedAt = ended ? run.StartedAt : null,
            FinishedAt = run.FinishedAt,
            Points = run.Points.ConvertAll(point => new PointRow
            {
                Key = point.Key,
                Shares = point.Shares,
                Delays = point.Delays,
                ExpectedNpv = point.ExpectedNpv,
                Risk = point.Risk,
                Objective = point.Objective,
                Other = point.Other,
                Bound = point.Bound,
                Gap = point.Gap,
            }),
        };
        context.Add(copy);
        await change.CommitAsync("copied a run", title, studyId);
        return copy.Id;
    }

    public async Task DeleteAsync(Guid id)
    {
        await using var change = await access.BeginAsync();
        if (await TitleAsync(change.Context, id) is not var (title, studyId))
            return;

        await DecisionStore.RefuseIfDecidedAsync(change.Context, "run", decision => decision.RunId == id);
        await change.Context.Runs.Where(run => run.Id == id).ExecuteDeleteAsync();
        await change.CommitAsync("deleted a run", title, studyId);
    }

    /// <summary>How the audit log names it.</summary>
    internal static async Task<(string Title, Guid StudyId)?> TitleAsync(PortfolioContext context, Guid id)
    {
        var run = await context
            .Runs.Where(run => run.Id == id)
            .Select(run => new { run.Name, run.ScenarioId })
            .FirstOrDefaultAsync();
        if (run is null || await ScenarioStore.TitleAsync(context, run.ScenarioId) is not var (scenario, studyId))
            return null;
        return ($"\"{run.Name}\" of {scenario}", studyId);
    }

    internal static StaleException Gone() => new("The run has been deleted, or is no longer open to you.");

    private static Portfolio PortfolioOf(PointRow point, Scenario choices)
    {
        var shares = Documents.Read<Dictionary<string, double>>(point.Shares);
        return new(shares, point.ExpectedNpv, point.Risk, point.Bound, point.Gap)
        {
            Delays = point.Delays is null ? Plan.OnTime : Documents.Read<Dictionary<string, int>>(point.Delays),
            IsSquared = choices.RiskMeasure().IsSquared,
            Objective = point.Objective,
            Other = point.Other,
        };
    }

    private static RunOutcome? OutcomeOf(string? document) =>
        document is null ? null : Documents.Read<RunOutcome>(document);

    private async Task DemandRoomAsync(PortfolioContext context)
    {
        var owners = await context
            .Runs.IgnoreQueryFilters()
            .Where(run => run.State == RunState.Queued)
            .Select(run => run.OwnerId)
            .ToListAsync();
        if (owners.Count(owner => owner == access.Actor.Id) >= limits?.Each)
        {
            throw new BusyException(
                $"You have {limits.Each} runs waiting, which is as many as one person may. "
                    + "Wait for some to start, or cancel some."
            );
        }
        if (owners.Count >= limits?.All)
        {
            throw new BusyException(
                $"The queue is full, with {owners.Count} runs waiting. Try again when some have finished."
            );
        }
    }
}
