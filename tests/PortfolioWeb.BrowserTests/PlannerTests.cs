using Microsoft.Playwright;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;
using static Microsoft.Playwright.Assertions;

namespace PortfolioWeb.BrowserTests;

public class PlannerTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Projects = """
        projects.csv
        id,name,npv ($k),sd,capex 2027,capex 2028
        A,<img src=x>Dam,1000,100,10,5
        B,Road,2000,400,20,5
        C,Port,4000,1500,30,5
        """;
    private const string Limits = "limits.csv\nresource,period,max\ncapex,each,50";

    [Fact]
    public async Task From_upload_to_a_clicked_point_that_outlives_a_restart()
    {
        await UploadAsync(Projects, Limits);
        await Page.GetByLabel("Default correlation").FillAsync("0.3");
        await Page.GetByLabel("Most risk you accept").FillAsync("500");
        await PressAsync("Find the frontier");
        await SeeAsync("7 portfolios, each proven");
        await SeeAsync("Best within your tolerance", "Portfolio 4 of 7");
        await SeeAsync("$3,000.0k", "Portfolio 4 of 7");

        // Plotly's own layer takes the mouse, so the click goes to where the dot is drawn.
        var dots = Card("The efficient frontier").Locator(".scatterlayer .point");
        await Expect(dots).ToHaveCountAsync(9);
        await dots.Nth(5).ClickAsync(new() { Force = true, Delay = 100 });
        await SeeAsync("$5,000.0k", "Portfolio 6 of 7");
        await SeeAsync("<img src=x>Dam", "Projects to fund");
        await Expect(Card("Projects to fund")).Not.ToContainTextAsync("Road");
        await SeeAsync("Chance of a loss", "What could happen");
        await Expect(Card("Use of limits").Locator(".barlayer .point")).ToHaveCountAsync(2);

        var address = new Uri(Page.Url).PathAndQuery;
        await Page.CloseAsync();
        await Server.StopAsync();
        await Server.StartAsync();
        await OpenAsync(address);
        await SeeAsync("over your tolerance", "Portfolio 6 of 7");
        await Page.GetByLabel("Risk tolerance").FillAsync("100");
        await Page.GetByLabel("Risk tolerance").PressAsync("Enter");
        await SeeAsync("Best of these", "Portfolio 2 of 7");
        Assert.EndsWith("tolerance=100", Page.Url);
    }

    [Fact]
    public async Task One_click_on_a_sample_reaches_its_frontier()
    {
        await PressAsync("Open Oil and gas development");
        await SeeAsync("50 portfolios, each proven");
        await SeeAsync("Synthetic sample");
        await Expect(Card("Use of limits").Locator(".barlayer .point")).ToHaveCountAsync(30);
    }

    [Fact]
    public async Task Charts_are_drawn_after_leaving_a_page_while_their_script_was_loading()
    {
        var release = new TaskCompletionSource();
        await Page.RouteAsync("**/plotly-basic*", async route =>
        {
            await release.Task;
            await route.ContinueAsync();
        });
        await Page.ReloadAsync(new() { WaitUntil = WaitUntilState.DOMContentLoaded });
        await PressAsync("Open Oil and gas development");
        await SeeAsync("Chance of a loss");
        await PressAsync("Saved studies", AriaRole.Link);
        await PressAsync("Latest run", AriaRole.Link);
        await SeeAsync("Chance of a loss");
        release.SetResult();
        await Expect(Card("Use of limits").Locator(".barlayer .point")).ToHaveCountAsync(30);
    }

    [Fact]
    public async Task Bad_files_and_impossible_limits_are_explained()
    {
        await ChooseFilesAsync(Projects.Replace("2000", "lots"), Limits.Replace("capex", "capx"));
        await SeeAsync("Did you mean \"capex\"", "2 problems to mend");
        await OpenAsync("/");
        await UploadAsync(Projects, Limits);
        await Page.GetByLabel("Default correlation").FillAsync("-0.9");
        await PressAsync("Find the frontier");
        await SeeAsync("A, B and C cannot all be true");
        await Page.GetByLabel("Default correlation").FillAsync("0");
        await Page.GetByLabel("At least").FillAsync("20");
        await PressAsync("Find the frontier");
        await SeeAsync("capex 2028 is at least 20", "These cannot all be met");
    }

    [Fact]
    public async Task A_run_fills_in_while_watched_and_can_be_cancelled()
    {
        var scenario = await Server
            .Get<StudyStore>()
            .AddAsync("Hard", Given.Hedged(300), [], new() { Gap = 0, Points = 10 });
        await OpenAsync($"/scenarios/{scenario}");
        await PressAsync("Find the frontier");
        await SeeAsync("10 of up to 10 portfolios found");
        await SeeAsync("Not yet proven", "The efficient frontier");
        await PressAsync("Cancel run");
        await SeeAsync("Cancelled");
        await SeeAsync("stopped early");
    }

    [Fact]
    public async Task Studies_scenarios_and_runs_are_renamed_copied_and_deleted()
    {
        await UploadAsync(Projects, Limits);
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
        await PressAsync("Study of 3 projects", AriaRole.Link);
        await SeeAsync("Scenarios and runs");
        await ManageAsync("run", "Run 1");
        await ManageAsync("scenario", "Base case");
        await PressAsync("Saved studies", AriaRole.Link);
        await SeeAsync("All studies");
        await ManageAsync("study", "Study of 3 projects");
    }

    [Fact]
    public async Task Unsaved_changes_are_not_lost_without_asking()
    {
        await UploadAsync(Projects, Limits);
        await Page.GetByText("Advanced").ClickAsync();
        await Page.GetByLabel("Portfolios to find").FillAsync("12");
        await SeeAsync("Unsaved changes");
        await PressAsync("Start", AriaRole.Link);
        await PressAsync("Cancel");
        await PressAsync("Save");
        await Expect(Page.GetByText("Unsaved changes")).ToBeHiddenAsync();
        await OpenAsync(new Uri(Page.Url).PathAndQuery);
        await Expect(Page.GetByLabel("Portfolios to find")).ToHaveValueAsync("12");
    }

    private async Task ManageAsync(string kind, string name)
    {
        await UseMenuAsync(name, "Rename");
        await Page.GetByRole(AriaRole.Dialog).GetByLabel("Name").FillAsync($"My {kind}");
        await PressAsync("Save");
        await UseMenuAsync($"My {kind}", "Copy");
        await Expect(Link($"My {kind} (copy)")).ToBeVisibleAsync();
        await UseMenuAsync($"My {kind}", "Delete");
        await PressAsync("Delete");
        await Expect(Link($"My {kind}")).ToHaveCountAsync(0);
        await Expect(Link($"My {kind} (copy)")).ToBeVisibleAsync();

        ILocator Link(string text) => Page.GetByRole(AriaRole.Link, new() { Name = text, Exact = true });

        async Task UseMenuAsync(string item, string action)
        {
            await PressAsync($"Actions for {kind} {item}");
            await PressAsync(action, AriaRole.Menuitem);
        }
    }
}
