using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Storage;

public sealed class QueueTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task The_queue_is_bounded_and_fair_and_a_lapsed_claim_writes_nothing()
    {
        using var database = SqliteDatabase.Serve(folder);
        await CheckAsync(database);
    }

    internal static async Task CheckAsync(Database database)
    {
        var queue = new RunQueue(database);
        var owners = new Dictionary<Guid, char>();
        var scenario = await new ScenarioStore(database.Unrestricted).FindAsync(
            await new StudyStore(database.Unrestricted).AddAsync("Plan", Given.Hedged(3), [], new())
        );
        var stores = new Dictionary<char, RunStore>();
        foreach (var name in "abc")
            stores[name] = new(await Team.AddAsync(database, $"{name}", Role.Planner), new(All: 7, Each: 4));

        foreach (var name in "aaaa")
            owners[await stores[name].AddAsync(scenario)] = name;
        Assert.Contains(
            "You have 4",
            (await Assert.ThrowsAsync<BusyException>(() => stores['a'].CopyAsync(owners.Keys.First()))).Message
        );
        foreach (var name in "bbc")
            owners[await stores[name].AddAsync(scenario)] = name;
        Assert.Contains(
            "queue is full",
            (await Assert.ThrowsAsync<BusyException>(() => stores['c'].AddAsync(scenario))).Message
        );

        var lapsed = await queue.ClaimAsync("dead");
        await queue.RequeueInterruptedAsync("dead");
        var order = "";
        while (await queue.ClaimAsync() is { } claim)
        {
            Assert.False(await queue.SaveAsync(lapsed, [], (RunState.Failed, new(null))));
            Assert.True(await queue.SaveAsync(claim, [], (RunState.Finished, new(null))));
            order += owners[claim.RunId];
        }

        Assert.Equal("abcabaa", order);
    }
}
