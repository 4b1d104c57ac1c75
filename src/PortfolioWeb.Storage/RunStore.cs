using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

/// <summary>Runs as users see them. <see cref="RunQueue"/> is the side that executes them.</summary>
internal sealed class RunStore(Database database)
{
    /// <summary>Queues a run of the scenario as it was read, whatever has been saved since.</summary>
    public async Task<Guid> AddAsync(SavedScenario scenario)
    {
        await using var context = database.Open();
        await using var transaction = await context.Database.BeginTransactionAsync();
        if (!await context.Scenarios.AnyAsync(row => row.Id == scenario.Id))
            throw ScenarioStore.Gone();
        var names = await context.Runs.Where(run => run.ScenarioId == scenario.Id).Select(run => run.Name).ToListAsync();
        var name = Enumerable.Range(names.Count + 1, names.Count + 1).Select(number => $"Run {number}").First(name => !names.Contains(name));
        var row = context.Add(new RunRow { ScenarioId = scenario.Id, VersionId = scenario.Study.VersionId, Choices = Documents.Write(scenario.Choices), Name = name }).Entity;
        await context.SaveChangesAsync();
        await transaction.CommitAsync();
        return row.Id;
    }

    /// <summary>Newest first.</summary>
    public async Task<List<RunSummary>> ListAsync(Guid studyId)
    {
        await using var context = database.Open();
        var rows = await context.Runs.Where(run => run.Scenario.Version.StudyId == studyId).OrderByDescending(run => run.CreatedAt)
            .Select(run => new { run.Id, run.Name, run.ScenarioId, run.State, run.Outcome, run.Points.Count, run.CreatedAt }).ToListAsync();
        return rows.ConvertAll(run => new RunSummary(run.Id, run.Name, run.ScenarioId, run.State, OutcomeOf(run.Outcome), run.Count, run.CreatedAt));
    }

    /// <summary>Every scenario, newest study first, each with the runs that have something to show.</summary>
    public async Task<List<ComparableScenario>> ComparableAsync()
    {
        await using var context = database.Open();
        var runs = (await context.Runs.Where(run => run.FinishedAt == null || run.Points.Count > 0).OrderByDescending(run => run.CreatedAt)
            .Select(run => new { run.ScenarioId, Run = new ComparableRun(run.Id, run.Name, run.CreatedAt, run.Choices == run.Scenario.Choices && run.VersionId == run.Scenario.VersionId) })
            .ToListAsync()).ToLookup(one => one.ScenarioId, one => one.Run);
        var scenarios = await context.Scenarios.OrderByDescending(scenario => scenario.Version.Study.CreatedAt).ThenBy(scenario => scenario.CreatedAt)
            .Select(scenario => new { scenario.Id, scenario.Name, scenario.Version.StudyId, Study = scenario.Version.Study.Name }).ToListAsync();
        return scenarios.ConvertAll(scenario => new ComparableScenario(scenario.Id, scenario.Name, scenario.StudyId, scenario.Study, [.. runs[scenario.Id]]));
    }

    /// <summary>A run, under way or with a frontier, of the sample exactly as it is bundled.</summary>
    public async Task<Guid?> OfSampleAsync(string sample, Scenario choices)
    {
        await using var context = database.Open();
        var document = Documents.Write(choices);
        return await context.Runs
            .Where(run => run.Scenario.Version.Study.Sample == sample && run.Scenario.Version.Number == 1 && run.Choices == document && !run.CancelRequested && run.State != RunState.Failed)
            .OrderBy(run => run.CreatedAt).Select(run => (Guid?)run.Id).FirstOrDefaultAsync();
    }

    public async Task<SavedRun?> FindAsync(Guid id)
    {
        // The state is read before the points: a run seen as finished then always comes with its final ones.
        await using var context = database.Open();
        var found = await context.Runs.AsNoTracking().Where(run => run.Id == id).Select(run => new { Row = run, Scenario = run.Scenario.Name }).FirstOrDefaultAsync();
        if (found is not { Row: var row } || await StudyStore.Headers(context.StudyVersions.Where(version => version.Id == row.VersionId)).FirstOrDefaultAsync() is not { } study)
            return null;
        var points = await context.FrontierPoints.AsNoTracking().Where(point => point.RunId == id).OrderBy(point => point.ExpectedNpv).ToListAsync();
        return new(row.Id, row.Name, row.State, Documents.Read<Scenario>(row.Choices), new(row.ScenarioId, found.Scenario), study)
        {
            Points = points.ConvertAll(point =>
                new SavedPoint(point.Key, PortfolioOf(point))),
            Outcome = OutcomeOf(row.Outcome),
            CancelRequested = row.CancelRequested,
            Attempts = row.Attempts,
            CreatedAt = row.CreatedAt,
        };
    }

    public async Task RenameAsync(Guid id, string name)
    {
        await using var context = database.Open();
        if (await context.Runs.Where(run => run.Id == id).ExecuteUpdateAsync(set => set.SetProperty(run => run.Name, Naming.Clean(name))) == 0)
            throw Gone();
    }

    /// <summary>With its points. The copy of a run that is under way is queued to run by itself.</summary>
    public async Task<Guid> CopyAsync(Guid id)
    {
        await using var context = database.Open();
        var run = await context.Runs.AsNoTracking().Include(run => run.Points).FirstOrDefaultAsync(run => run.Id == id) ?? throw Gone();
        var ended = run.FinishedAt is not null;
        var copy = context.Add(new RunRow
        {
            ScenarioId = run.ScenarioId,
            VersionId = run.VersionId,
            Choices = run.Choices,
            Name = Naming.CopyOf(run.Name),
            State = ended ? run.State : RunState.Queued,
            CancelRequested = ended && run.CancelRequested,
            Outcome = run.Outcome,
            StartedAt = run.StartedAt,
            FinishedAt = run.FinishedAt,
            Points = run.Points.ConvertAll(p => new PointRow { Key = p.Key, Shares = p.Shares, Delays = p.Delays, ExpectedNpv = p.ExpectedNpv, Risk = p.Risk, Bound = p.Bound, Gap = p.Gap }),
        }).Entity;
        await context.SaveChangesAsync();
        return copy.Id;
    }

    public async Task DeleteAsync(Guid id)
    {
        await using var context = database.Open();
        await DecisionStore.RefuseIfDecidedAsync(context, "run", decision => decision.RunId == id);
        await context.Runs.Where(run => run.Id == id).ExecuteDeleteAsync();
    }

    internal static StaleException Gone() => new("The run has been deleted.");

    private static Portfolio PortfolioOf(PointRow point) => new(Documents.Read<Dictionary<string, double>>(point.Shares), point.ExpectedNpv, point.Risk, point.Bound, point.Gap)
    {
        Delays = point.Delays is null ? Plan.OnTime : Documents.Read<Dictionary<string, int>>(point.Delays),
    };

    private static RunOutcome? OutcomeOf(string? document) => document is null ? null : Documents.Read<RunOutcome>(document);
}
