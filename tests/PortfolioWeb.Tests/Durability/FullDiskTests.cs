using Microsoft.Extensions.Logging;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Hosting;
using PortfolioWeb.Jobs;
using PortfolioWeb.Jobs.Solvers;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Tables;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Durability;

public class FullDiskTests
{
    [Fact]
    public async Task A_result_that_meets_a_disk_with_no_room_at_all_is_stored_whole_once_there_is()
    {
        await using var server = await TestServer.StartedAsync();
        using var database = SqliteDatabase.Serve(Path.Combine(server.Folder, "own"));
        var scenario = await new ScenarioStore(database.Unrestricted).FindAsync(
            await new StudyStore(database.Unrestricted).AddAsync("Plan", Given.Hedged(8), [], new() { Points = 5 })
        );
        var id = await new RunStore(database.Unrestricted).AddAsync(scenario);

        using var disk = new Disk(database);
        await new RunExecutor(
            database,
            new(disk),
            new(database, server.Get<Settings>()),
            server.Get<SolverPool>(),
            new(),
            server.Get<Telemetry>(),
            disk
        ).DrainAsync(null, default);
        var run = await new RunStore(database.Unrestricted).FindAsync(id);
        Assert.Equal((SolutionStatus.Optimal, 5, 1), (run.Outcome.Status, run.Points.Count, disk.Complaints));
    }

    // Fills up when the log says that the run has started, and has room again once the log has complained.
    private sealed class Disk(Database real) : Database, ILogger<RunExecutor>
    {
        private bool full;

        public int Complaints { get; private set; }

        public override string Place => real.Place;

        public override PortfolioContext Open() =>
            full ? throw new IOException("No space left on device", 28) : real.Open();

        public override Task TakeTurnAsync(PortfolioContext context) => real.TakeTurnAsync(context);

        public override void Dispose() { }

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception exception,
            Func<TState, Exception, string> formatter
        )
        {
            full = formatter(state, exception).Contains("started");
            if (logLevel == LogLevel.Error)
                Complaints++;
        }
    }
}
