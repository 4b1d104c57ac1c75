using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Storage;

public sealed class StoreTests : IDisposable
{
    private static readonly Study Mixed = Given.Study(
        "projects.csv\nid,name,group,npv,sd,min,mode,max,chance,distribution,cost 1 ($),"
            + "mandatory,requires,exclusive group,owner\n"
            + "A,Ä <b>,G,1,,,,,,,1,yes,,,Operations\n"
            + "B,,G,2,1,,,,0.5,lognormal,2,,A,X,\n"
            + "C,,,,,1,2,4,,PERT,,,,X,\n"
            + "D,,,,,1,2,4,,,,,,,\n"
            + "E,,,3,1,,,,,,,,,,\n"
            + "F,,,,,,,,,,,,,,",
        "trials.csv\nF,weight\n0.1,1\n-7,3",
        "limits.csv\nresource,period,min,max\ncost,each,1,9",
        "rules.csv\nrule,projects,value\nat least,group:G,1",
        "correlations.csv\na,b,correlation\nC,D,0.5",
        "settings.csv\nsetting,value\nseed,9\ncurrency,€"
    );

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;
    private SqliteDatabase database;

    public StoreTests() => database = SqliteDatabase.Serve(folder);

    private StudyStore Studies => new(database.Unrestricted);

    private ScenarioStore Scenarios => new(database.Unrestricted);

    private RunStore Runs => new(database.Unrestricted);

    public void Dispose()
    {
        database.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    [Fact]
    public void The_migrations_match_the_model()
    {
        using var context = database.Open();
        Assert.False(context.Database.HasPendingModelChanges());
    }

    [Fact]
    public async Task A_study_and_its_copy_come_back_whole_after_reopening()
    {
        var scenario = await AddAsync();
        var copy = await Studies.CopyAsync(scenario.Study.Id);
        database.Dispose();
        database = SqliteDatabase.Serve(folder);
        foreach (var id in new[] { scenario.Study.Id, copy })
        {
            var loaded = await Studies.LoadAsync((await Studies.FindAsync(id)).VersionId);
            Assert.Equal(Documents.Write(Mixed), Documents.Write(loaded));
            Assert.Equal([0.1, -7], ((UploadedValue)loaded.Projects[^1].Value).Trials.ToArray());
            Assert.Single(await Scenarios.ListAsync(id));
        }
    }

    [Fact]
    public async Task Deleting_a_study_takes_its_own_rows_and_no_others()
    {
        var doomed = await AddAsync();
        var kept = await AddAsync();
        await FinishedRunAsync(doomed);
        await FinishedRunAsync(kept);
        await Studies.DeleteAsync(doomed.Study.Id);
        using var context = database.Open();
        Assert.Equal(
            [1, 1, 1, 1, 1, 1],
            [
                context.Studies.Count(),
                context.StudyVersions.Count(),
                context.TrialColumns.Count(),
                context.Scenarios.Count(),
                context.Runs.Count(),
                context.FrontierPoints.Count(),
            ]
        );
        await Assert.ThrowsAsync<StaleException>(() => Runs.AddAsync(doomed));
    }

    [Fact]
    public async Task A_run_and_its_copy_keep_their_choices_when_the_scenario_changes()
    {
        var scenario = await AddAsync();
        var run = await FinishedRunAsync(scenario);
        await Scenarios.SaveAsync(scenario, new() { Points = 3 });
        await Runs.RenameAsync(run, " March ");
        var copy = await Runs.FindAsync(await Runs.CopyAsync(run));
        Assert.Equal(
            ("March (copy)", 50, RunState.Finished, 1.5),
            (copy.Name, copy.Choices.Points, copy.State, Assert.Single(copy.Points).Portfolio.ExpectedNpv)
        );
    }

    [Fact]
    public async Task A_new_version_takes_the_scenarios_along_and_leaves_the_runs_behind()
    {
        var scenario = await AddAsync();
        var run = await FinishedRunAsync(scenario);
        await Studies.AddVersionAsync(scenario.Study.Id, Given.Hedged(3), []);
        Assert.Equal(
            3,
            (await Studies.LoadAsync((await Scenarios.FindAsync(scenario.Id)).Study.VersionId)).Projects.Count
        );
        Assert.Equal(
            Documents.Write(Mixed),
            Documents.Write(await Studies.LoadAsync((await Runs.FindAsync(run)).Study.VersionId))
        );
        Assert.Equal(
            [3, 6],
            (await Studies.VersionsAsync(await Studies.CopyAsync(scenario.Study.Id))).Select(version =>
                version.Projects
            )
        );
        await Assert.ThrowsAsync<StaleException>(() => Scenarios.SaveAsync(scenario, new() { Points = 3 }));
    }

    [Fact]
    public async Task A_save_never_silently_undoes_another()
    {
        var read = await AddAsync();
        await Scenarios.SaveAsync(read, new() { Points = 3 });
        await Assert.ThrowsAsync<StaleException>(() => Scenarios.SaveAsync(read, new() { Points = 4 }));
        Assert.Equal(3, (await Scenarios.FindAsync(read.Id)).Choices.Points);
    }

    [Fact]
    public void A_second_server_cannot_use_the_folder() =>
        Assert.Throws<DatabaseException>(() => SqliteDatabase.Serve(folder));

    private async Task<SavedScenario> AddAsync() =>
        await Scenarios.FindAsync(await Studies.AddAsync("Plan", Mixed, ["a note"], new()));

    private async Task<Guid> FinishedRunAsync(SavedScenario scenario)
    {
        var id = await Runs.AddAsync(scenario);
        var queue = new RunQueue(database);
        await queue.SaveAsync(
            await queue.ClaimAsync(),
            [SavedPoint.Of(new(new Dictionary<string, double> { ["A"] = 1 }, 1.5, 2, 2, 0))],
            (RunState.Finished, new(SolutionStatus.Optimal))
        );
        return id;
    }
}
