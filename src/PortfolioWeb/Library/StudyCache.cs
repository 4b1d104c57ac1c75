using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Library;

/// <summary>
/// Keeps recently used studies and trials in memory, shared by everyone who looks at them. Neither ever changes. It
/// checks no rights: a version's id or a run can only have come from a store that did.
/// </summary>
internal sealed class StudyCache(Database database, Settings settings)
{
    private const int MostEntries = 200;

    // The most recently used entry is last. A framework cache would refuse one entry that is over its limit, and a page
    // would then simulate at every click.
    private readonly OrderedDictionary<object, (Task Value, long Bytes)> entries = [];

    public Task<Study> StudyAsync(Guid versionId) =>
        GetAsync(versionId, () => new StudyStore(database.Unrestricted).LoadAsync(versionId), BytesOf);

    /// <summary>The trials are made again from the run's seed, so they are the ones that it was solved on.</summary>
    public Task<PortfolioAnalyst> AnalystAsync(SavedRun run) =>
        GetAsync(
            (run.Id, run.Solved.Confidence),
            async () => new PortfolioAnalyst(SimulatedScenario.Of(await StudyAsync(run.Study.VersionId), run.Solved)),
            analyst => 8L * analyst.Study.Projects.Count * (analyst.TrialCount + FreshTrials.CountFor(analyst.Scenario))
        );

    /// <summary>A rough size, which only has to be good enough to keep the cache near its limit.</summary>
    private static long BytesOf(Study study)
    {
        var projects = study.Projects.Sum(project =>
        {
            var trials = (project.Value as UploadedValue)?.Trials.Length ?? 0;
            return 1_000 + (8L * (project.Use.Count + trials));
        });
        var correlations = 100L * study.Correlations.Entries.Count;
        var analysis = 200_000L * (study.Analysis?.Size() ?? 0);
        return projects + correlations + analysis;
    }

    private async Task<T> GetAsync<T>(object key, Func<Task<T>> make, Func<T, long> bytes)
    {
        Task<T> task;
        lock (entries)
        {
            // Taking the entry out and adding it again makes it the most recently used.
            if (!entries.Remove(key, out var known) || known.Value.IsFaulted)
                known = (Task.Run(make), 0);
            entries[key] = known;
            task = (Task<T>)known.Value;
        }

        var value = await task;
        lock (entries)
        {
            if (entries.TryGetValue(key, out var entry) && entry.Bytes == 0)
                entries[key] = (entry.Value, bytes(value));

            // A run's study and its trials are needed together, whatever their size.
            while (
                entries.Count > 2
                && (entries.Count > MostEntries || entries.Values.Sum(one => one.Bytes) > settings.CacheBytes)
            )
            {
                entries.RemoveAt(0);
            }
        }

        return value;
    }
}
