using Microsoft.Extensions.Caching.Memory;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>Keeps recently used studies and trials in memory, shared by everyone who looks at them. Neither ever changes.</summary>
internal sealed class StudyCache(StudyStore studies) : IDisposable
{
    private const int Entries = 12;

    private readonly MemoryCache cache = new(new MemoryCacheOptions { SizeLimit = Entries, CompactionPercentage = 0.3 });

    public Task<Study> StudyAsync(Guid versionId) => GetAsync(versionId, () => studies.LoadAsync(versionId));

    /// <summary>The trials are made again from the run's seed, so they are the ones that it was solved on.</summary>
    public Task<PortfolioAnalyst> AnalystAsync(SavedRun run) =>
        GetAsync(run.Id, async () => new PortfolioAnalyst(SimulatedScenario.Of(await StudyAsync(run.Study.VersionId), run.Choices)));

    public void Dispose() => cache.Dispose();

    private async Task<T> GetAsync<T>(Guid key, Func<Task<T>> make)
    {
        Task<T> task;
        lock (cache)
            task = cache.GetOrCreate(key, _ => Task.Run(make), new() { Size = 1, SlidingExpiration = TimeSpan.FromMinutes(10) })!;
        try
        {
            return await task;
        }
        catch
        {
            cache.Remove(key);
            throw;
        }
    }
}
