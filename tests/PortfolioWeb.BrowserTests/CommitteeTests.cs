using Microsoft.Playwright;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;
using static Microsoft.Playwright.Assertions;

namespace PortfolioWeb.BrowserTests;

public class CommitteeTests(Chromium chromium) : BrowserTest(chromium)
{
    // 100 buys B, C and D, worth 1,600; with A in, A and C are best, at 1,500; 105 buys A and B, at 1,700.
    private const string Projects = """
        projects.csv
        id,name,npv ($k),sd,cost
        A,<b>Dam</b>,1000,300,60
        B,Road,700,100,44
        C,Port,500,80,30
        D,Mill,400,50,20
        """;
    private const string Limits = "limits.csv\nresource,max\ncost,100";

    [Fact]
    public async Task A_member_asks_why_and_what_if_and_tries_a_plan_of_their_own()
    {
        await SolveAsync();
        await AssertAccessibleAsync();
        await Page.GetByText("Left out (1)").ClickAsync();
        await PressAsync("Why not A?", AriaRole.Link);
        await SeeAsync("Forcing A in costs $100.0k of expected NPV", "Why is a project left out?");
        await SeeAsync("Goes out|B Road|D Mill", "Why is a project left out?");
        await AskAsync("Which limits hold it back", "Work out what they cost");
        await SeeAsync("Yes|+$100.0k|+$1,000.0k", "Which limits hold it back");
        await SeeAsync("These figures are exact", "How far to trust it");
        await SeeAsync("cannot have fitted it to noise", "How far to trust it");
        await Page.GetByLabel("Goal for NPV").FillAsync("5,000");
        await SeeAsync("Chance of $5,000.0k or more|0%");
        await AskAsync("NPV against budget", "Draw the curve");
        await Expect(Card("NPV against budget").Locator(".scatterlayer .point")).ToHaveCountAsync(11);
        await AssertAccessibleAsync();

        await PressAsync("What if", AriaRole.Link);
        await Page.GetByLabel("Limits on cost, in percent").FillAsync("80");
        await Page.Keyboard.PressAsync("Tab");
        await SeeAsync("This costs $200.0k of expected NPV");
        await SeeAsync("each proven", "The new frontier over the old");
        await AssertAccessibleAsync();
        await OpenAsync(new Uri(Page.Url).PathAndQuery + "&in=A&in=B");
        await SeeAsync("cost is at most 80", "What it changes");

        await PressAsync("Your own plan", AriaRole.Link);
        await Card("Your plan").GetByRole(AriaRole.Checkbox, new() { Name = "A <b>Dam</b>" }).CheckAsync();
        await SeeAsync("cost comes to 154, over its limit of 100");
        await Assertions.Expect(Page.GetByLabel("Upload the current plan")).ToBeEnabledAsync();
        await Page.GetByLabel("Upload the current plan").SetInputFilesAsync(Payload("now.csv\nid\nA\nD"));
        await SeeAsync("is worth $200.0k more, with no more risk");
        await SeeAsync("Ranked by NPV per cost|1,400.0", "Where your plan lies");
        await Expect(Page).ToHaveURLAsync(new System.Text.RegularExpressions.Regex("plan="));
        await PressAsync("What if", AriaRole.Link);
        await SeeAsync("cost is at most 80", "What it changes");
        await OpenAsync(new Uri(Page.Url).PathAndQuery.Replace("what-if", "plan"));
        await SeeAsync("is worth $200.0k more, with no more risk");
        await AssertAccessibleAsync();
        await PressAsync("Make these changes");
        await SeeAsync("Your plan is one of the frontier's portfolios");
    }

    [Fact]
    public async Task A_planner_saves_a_what_if_compares_decides_and_exports()
    {
        await SolveAsync();
        await PressAsync("What if", AriaRole.Link);
        await ChooseAsync("Project", "A <b>Dam</b> · left out");
        await PressAsync("Force it in");
        await PressAsync("Save as a scenario");
        await Page.GetByRole(AriaRole.Dialog).GetByLabel("Name").FillAsync("<i>Dam</i> in");
        await PressAsync("Save");

        // The what-if shows the same three portfolios, so only the title tells that the new run has opened.
        await SeeAsync("Study of 4 projects: <i>Dam</i> in");
        await SeeAsync("3 portfolios, each proven");

        await PressAsync("Compare with…", AriaRole.Link);
        await ChooseAsync("Scenario to add", "Study of 4 projects: Base case");
        await PressAsync("Add");
        await SeeAsync("Forced in|A|none", "Inputs that differ");
        await SeeAsync("$1,500.0k|$1,600.0k", "Figures");
        await SeeAsync("B Road|out|funded", "Projects by scenario");
        await Expect(Card("Frontiers").Locator(".legendtext").First).ToHaveTextAsync("<i>Dam</i> in");
        await AssertAccessibleAsync();

        await PressAsync("Base case", AriaRole.Link);
        await PressAsync("Record as the decision");
        await Page.GetByLabel("Note").FillAsync("Agreed <u>at last</u>.");
        await Page.GetByLabel("Date of the decision").FillAsync("2027-03-01");
        await AssertAccessibleAsync();
        await PressAsync("Record");
        await PressAsync("Run it again");
        await SeeAsync("it gave the same answer");
        await AssertAccessibleAsync();

        await Page.GetByText("Export").ClickAsync();
        var pack = await Page.RunAndWaitForDownloadAsync(() => Page.GetByText("Board pack").ClickAsync());
        Assert.Equal("Study of 4 projects Base case decision 2027-03-01.html", pack.SuggestedFilename);

        await PressAsync("Study of 4 projects", AriaRole.Link);
        await SeeAsync("Agreed <u>at last</u>.", "Recorded decisions");
        await AssertAccessibleAsync();
        await PressAsync("Actions for study Study of 4 projects");
        await PressAsync("Delete", AriaRole.Menuitem);
        await PressAsync("Delete");
        await SeeAsync("The decision of 1 Mar 2027 rests on this study");

        var path = Path.Combine(Server.Folder, pack.SuggestedFilename);
        await pack.SaveAsAsync(path);
        await Page.GotoAsync(new Uri(path).AbsoluteUri);
        await SeeAsync("Agreed <u>at last</u>.");
        Assert.StartsWith("%PDF", System.Text.Encoding.ASCII.GetString(await Page.PdfAsync(), 0, 4));
    }

    [Fact]
    public async Task A_tolerance_typed_into_a_comparison_is_searched_for_between_the_points()
    {
        using var api = new ApiClient(Server.Address);
        var study = (await api.SendAsync("POST api/studies", ApiClient.Form(Projects, Limits)))["id"];
        var runs = new List<string>();
        foreach (var points in (int[])[2, 50])
        {
            var scenario = await api.SendAsync(
                $"POST api/studies/{study}/scenarios",
                new { name = $"{points} points", choices = new { points } }
            );
            var run = await api.RunAsync(scenario["id"]);
            runs.Add($"run={run["id"]}");
        }

        // Only C and D together are worth 900 within a deviation of 68; the two-point run lists nothing and everything.
        await OpenAsync($"/compare?{string.Join('&', runs)}&tolerance=68");
        await SeeAsync("Expected NPV|$900.0k|$900.0k", "Figures");
        Assert.Contains(
            "A more valuable one may lie between them",
            await api.Http.GetStringAsync($"api/runs/{runs[0][4..]}/export.html?tolerance=68")
        );
    }

    [Fact]
    public async Task The_planners_own_pages_are_accessible()
    {
        await AssertAccessibleAsync();
        await ChooseFilesAsync(Projects, Limits, "correlations.csv\na,b,correlation\nA,B,0.9");
        await AssertAccessibleAsync();
        await PressAsync("Save the study");
        await Expect(Page.Locator(".heat-map button").First).ToBeVisibleAsync();
        await AssertAccessibleAsync();
        await PressAsync("Study of 4 projects", AriaRole.Link);
        await PressAsync("Edit the tables", AriaRole.Link);
        await Expect(Page.Locator(".sheet input").First).ToBeVisibleAsync();
        await AssertAccessibleAsync();
    }

    [Fact]
    public async Task A_what_if_needs_only_the_keyboard()
    {
        await SolveAsync();
        await PressByKeysAsync("Less risk");
        await SeeAsync("Portfolio 6 of 7");
        await PressByKeysAsync("What if");
        await SeeAsync("Nothing is saved until you ask");
        await PressByKeysAsync("Slide the limits on cost", "Home");
        await SeeAsync("This costs $1,200.0k");
        await PressByKeysAsync("Switch between light and dark");
        await Expect(Page.Locator("html")).ToHaveAttributeAsync("data-theme", "dark");

        async Task PressByKeysAsync(string name, string key = "Enter")
        {
            const string FocusedName = "document.activeElement.ariaLabel ?? document.activeElement.textContent";
            for (var presses = 0; await Page.EvaluateAsync<string>(FocusedName) != name; presses++)
            {
                Assert.True(presses < 80, $"Tab never reaches {name}.");
                await Page.Keyboard.PressAsync("Tab");
            }

            await Page.Keyboard.PressAsync(key);
        }
    }

    [Fact]
    public async Task Two_browsers_watching_one_run_both_update()
    {
        var scenario = await Server
            .Get<StudyStore>()
            .AddAsync("Hard", Given.Hedged(300), [], new() { Gap = 0, Points = 10 });
        await OpenAsync($"/scenarios/{scenario}");
        await PressAsync("Find the frontier");
        await SeeAsync("portfolios found");
        var first = Page;
        await using var other = await OtherBrowserAsync();
        await OpenAsync(new Uri(first.Url).PathAndQuery, other);
        foreach (var page in (IPage[])[first, Page])
            await Expect(page.Locator("body")).ToContainTextAsync("10 of up to 10 portfolios found");
        await PressAsync("Cancel run");
        foreach (var page in (IPage[])[first, Page])
            await Expect(page.Locator("body")).ToContainTextAsync("Cancelled");
    }

    [Fact]
    public async Task Late_starts_are_shown_on_a_timeline()
    {
        await UploadAsync(
            "projects.csv\nid,npv,capex 2027,capex 2028,max delay\nA,100,10,0,1\nB,55,10,0,1",
            "limits.csv\nresource,period,max\ncapex,each,10",
            "settings.csv\nsetting,value\ndiscount rate,10%"
        );
        await PressAsync("Find the frontier");
        await SeeAsync("A|2027|until 2027|B (1 period late)|2028", "When they start");
        await AssertAccessibleAsync();
    }

    [Fact]
    public async Task A_thousand_projects_reach_the_browser_a_page_at_a_time()
    {
        await UploadAsync(
            "projects.csv\nid,npv,cost\n" + string.Join('\n', Enumerable.Range(1, 1_000).Select(i => $"P{i},{i},1")),
            "limits.csv\nresource,max\ncost,400"
        );
        await PressAsync("Find the frontier");
        await SeeAsync("All 400 projects", "Projects to fund");
        await AssertAccessibleAsync();
        await PressAsync("Why", AriaRole.Link);
        await SeeAsync("1 to 30 of 1,000", "Which projects the frontier funds");
        await PressAsync("Your own plan", AriaRole.Link);
        await SeeAsync("Where your plan lies");
        await Page.GetByLabel("Find a project").FillAsync("P1000");
        await Page.GetByLabel("P1000").UncheckAsync();
        await SeeAsync("is worth 1,000 more");
    }

    [Fact]
    public async Task A_portfolio_that_was_chosen_on_trials_is_checked_on_fresh_ones()
    {
        const string Correlated = "settings.csv\nsetting,value\ndefault correlation,0.3";
        await UploadAsync(
            "projects.csv\nid,min,mode,max,cost\nA,10,50,120,60\nB,20,40,70,30\nC,0,30,90,50",
            Limits,
            Correlated
        );
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
        await Page.GetByText("Left out (1)").ClickAsync();
        await PressAsync("Why not C?", AriaRole.Link);
        await SeeAsync("no sign that it is fitted to noise", "How far to trust it");
    }

    private async Task SolveAsync()
    {
        await UploadAsync(Projects, Limits);
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
        await SeeAsync("Chance of a loss");
    }
}
