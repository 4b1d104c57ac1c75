using Microsoft.Playwright;
using PortfolioWeb.Files;
using static Microsoft.Playwright.Assertions;

namespace PortfolioWeb.BrowserTests;

public class ImportTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Three = "projects.csv\nid,npv,sd,cost\nA,10,2,5\nB,20,5,5\nC,30,9,5";

    [Fact]
    public async Task A_list_with_foreign_column_names_is_mapped_once_and_remembered()
    {
        const string List = """
            Investitionen 2027;;;
            Hanke;Nykyarvo;Streuung;Kosten
            Werk;1.200,50;300;900
            Lager;400;50;250
            Flotte;700;250;500
            """;
        await ChooseFilesAsync($"liste.csv\n{List}");
        await SeeAsync("needs a header row", "1 problem to mend");
        foreach (var (column, role) in new[] { ("Hanke", "id"), ("Nykyarvo", "npv"), ("Streuung", "sd") })
        {
            await Page.GetByRole(AriaRole.Row, new() { Name = column }).Locator(".mud-select").Last.ClickAsync();
            await Page.Locator(".mud-popover-open").GetByText(role, new() { Exact = true }).ClickAsync();
            await Expect(Page.Locator(".mud-popover-open")).ToHaveCountAsync(0);
        }

        await SeeAsync("Normal, sd 300", "Values of the 3 projects");
        await TypeAsync("Budget for Kosten", "1,200");
        await PressAsync("Save the study");
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
        await SeeAsync("1,600.5");

        await OpenAsync("/");
        await ChooseFilesAsync($"im März.csv\nNeuer Titel\n{List}");
        await SeeAsync("uploaded before");
        await SeeAsync("Ready to save");
    }

    [Fact]
    public async Task A_question_is_answered_with_a_button_and_the_answer_is_remembered()
    {
        const string List = """
            Project,Status,Investment,Year 1 CF,Year 2 CF
            Kiln,Requested,100,110,121
            Dock,Withdrawn,200,220,121
            Van,Requested,,0,121
            Total,,300,330,363
            """;
        await ChooseFilesAsync($"first quarter.csv\n{List}");
        await TypeAsync("Discount rate", "10%");
        await SeeAsync("2 questions to answer");
        await SeeAsync("Kiln pays 100 now", "1 question to answer");
        await Expect(Page.GetByRole(AriaRole.Button, new() { Name = "Save the study" })).ToBeDisabledAsync();
        await AssertAccessibleAsync();
        var meaning = Page.GetByRole(AriaRole.Group, new() { Name = "Meaning of Withdrawn" });
        await meaning.GetByRole(AriaRole.Button, new() { Name = "Cancelled" }).ClickAsync();
        await Expect(Page.Locator(".sticky")).ToContainTextAsync("1 question to answer");
        await AnswerAsync("Subtract it");
        await SeeAsync("Ready to save");
        await SeeAsync("110 ÷ 1.1", "Check against your sheet: 2 projects");
        await PressAsync("Save the study");
        await SeeAsync("Find the frontier");

        await OpenAsync("/");
        await ChooseFilesAsync($"second quarter.csv\n{List.Replace("Kiln", "Oven")}");
        await SeeAsync("uploaded before");
        await SeeAsync("Ready to save");
        await SeeAsync("How Oven is valued");
        await Expect(Page.GetByRole(AriaRole.Button, new() { Name = "Subtract it" }))
            .ToHaveAttributeAsync("aria-pressed", "true");

        Task AnswerAsync(string words) => Page.GetByRole(AriaRole.Button, new() { Name = words }).ClickAsync();
    }

    [Fact]
    public async Task Cash_flows_reach_a_frontier_with_the_rate_and_budget_typed_on_the_page()
    {
        await ChooseFilesAsync(
            "list.csv\nProject_Name,Initial_Cost,Year_1_CF,Year_2_CF\nKiln,100,55,121\nDock,200,220,121\nVan,50,0,121"
        );
        await SeeAsync("need a discount rate");
        await TypeAsync("Discount rate", "10%");
        await SeeAsync("Every value is certain");
        await TypeAsync("Cash flow uncertainty", "10%");
        await TypeAsync("Budget for Initial Cost", "250");
        await PressAsync("Save the study");
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
        await SeeAsync("150.0", "Projects to fund");
    }

    [Fact]
    public async Task A_request_list_reaches_a_proven_frontier_through_the_set_up_and_its_ranges_are_remembered()
    {
        const string Requests = """
            requests.csv
            Capital requests, draft
            Req #,Project Title,Must Do?,FY27 Capex,FY28 Capex,Annual Savings,Useful Life,Priority Score,Risk Rating
            CP-1,Boiler,Y,$400000,$100000,$50000,10,9,Low
            CP-2,Scanner,N,$600000,,$250000,8,7,High
            CP-3,Laundry,N,$300000,$200000,$150000,10,4,Medium
            CP-4,Lighting,N,$200000,,$60000,10,5,Low
            TOTAL,,,$1500000,$300000,$510000,,,
            """;
        await Page.EvaluateAsync(
            "() => { window.clicks = 0; addEventListener('click', () => window.clicks++, true); }"
        );
        await ChooseFilesAsync(Requests);
        await SeeAsync("need a discount rate", "What does a project bring?");
        await Expect(Card("to mend")).ToHaveCountAsync(0);
        await TypeAsync("Discount rate", "7%");
        await SeeAsync("Every value is certain");
        await PressAsync("Start from assumed ranges");
        await TypeAsync("Cost at worst for High", "80%");
        await TypeAsync("Budget for capex FY27", "300k");
        await SeeAsync("The must-dos alone ask for $100,000 more than $300,000.", "What can you spend?");
        await TypeAsync("Budget for capex FY27", "1.2M");
        await SeeAsync("The must-dos leave $800,000 of $1.2M for the rest.", "What can you spend?");
        await SeeAsync("The must-dos alone take $400,000 of the $1.2M for capex FY27.", "What must be funded?");
        await TypeAsync("Budget for capex FY28", "250k");
        await Expect(Page.GetByLabel("Budget for Priority Score")).ToHaveCountAsync(0);
        await PressAsync("Save the study");
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
        await SeeAsync("CP-1", "Projects to fund");

        // The browser does not see the two clicks that open the file dialog and choose the file.
        Assert.InRange(await Page.EvaluateAsync<int>("window.clicks") + 2, 10, 15);

        await OpenAsync("/");
        await ChooseFilesAsync(Requests.Replace("FY28", "FY29").Replace("FY27", "FY28"));
        await Expect(Page.GetByLabel("Cost at worst for High")).ToHaveValueAsync("80%");
        await SeeAsync("The budget of 1.2M for capex FY27 is not used");
        await SeeAsync("From last time", "What can you spend?");
        await SeeAsync("Ready to save");
    }

    [Fact]
    public async Task A_list_with_no_money_value_is_weighed_by_its_scores()
    {
        await ChooseFilesAsync(
            "parks.csv\nScheme,Est. Cost ($k),Strategic Fit,Visitors\nPond,120,3,10\nPlay area,85,4,2\nTrees,20,1,4"
        );
        await Page.GetByRole(AriaRole.Button, new() { Name = "Scores" }).ClickAsync();
        await Page.GetByLabel("Visitors", new() { Exact = true }).CheckAsync();
        await TypeAsync("Weight for Strategic Fit", "most");
        await SeeAsync("Strategic Fit: \"most\" is not a number", "What does a project bring?");
        await TypeAsync("Weight for Strategic Fit", "3");
        await SeeAsync("Pond (4.8), Play area (3.5) and Trees (1.8)");
        await TypeAsync("Budget for Est. Cost", "0.15M");
        await PressAsync("Tick projects yourself");
        await Page.GetByLabel("Trees").CheckAsync();
        await SeeAsync("The must-dos alone take $20,000 of the $150,000");
        await AssertAccessibleAsync();
        await PressAsync("Save the study");
        await TypeAsync("At most", "0.14M");
        await SeeAsync("= 140 $k");
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
    }

    [Fact]
    public async Task Editing_and_pasting_make_a_new_version_and_old_runs_keep_theirs()
    {
        await UploadAsync(Three);
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
        var run = new Uri(Page.Url).PathAndQuery;
        await PressAsync("Study of 3 projects", AriaRole.Link);
        await PressAsync("Edit the tables", AriaRole.Link);
        await Page.WaitForSelectorAsync(".sheet[data-ready]");
        await Page.GetByLabel("npv, row 2").FillAsync("ten");
        await PressAsync("Save as a new version");
        await Expect(Page.GetByLabel("npv, row 2")).ToHaveAttributeAsync("aria-invalid", "true");
        await Page.GetByLabel("npv, row 2").FillAsync("0.011k");
        await Page.Keyboard.PressAsync("Tab");
        await SeeAsync("0.011k was read as 11.");
        await Expect(Page.GetByLabel("npv, row 2")).ToHaveValueAsync("11");
        const string Paste = """
            (cell, text) => {
                const data = new DataTransfer();
                data.setData('text/plain', text);
                const paste = new ClipboardEvent('paste', { clipboardData: data, bubbles: true, cancelable: true });
                cell.dispatchEvent(paste);
            }
            """;
        const string LongName = "A rather long name to take the paste past the size of one message";
        var pasted = string.Concat(Enumerable.Range(0, 400).Select(i => $"{LongName}, number {i}\t2,5\t\t1\r\n"));
        await Page.GetByLabel("id, row 4").EvaluateAsync(Paste, pasted);
        await SeeAsync("decimal commas");
        await PressAsync("Save as a new version");
        await SeeAsync("402 projects", "Versions");

        var download = await Page.RunAndWaitForDownloadAsync(() => PressAsync("Download", AriaRole.Link));
        Assert.Equal(
            11 + 20 + 1000,
            StudyReader
                .Read([InputFile.At(await download.PathAsync())])
                .Study.Projects.Sum(project => project.Value.Mean())
        );
        await OpenAsync(run);
        await SeeAsync("used version 1 of the study");
        await SeeAsync("60.00", "Projects to fund");
    }

    [Fact]
    public async Task The_map_sets_a_pair_and_offers_the_nearest_possible_matrix()
    {
        await UploadAsync(Three);
        await Page.GetByRole(AriaRole.Button, new() { Name = "A with B: asked 0.00" }).ClickAsync();
        await TypeAsync("New correlation", "0.8");
        await Expect(
                Page.GetByRole(
                    AriaRole.Button,
                    new() { NameRegex = new("^B with A: asked 0.80, achieved 0.(78|79|80|81|82)") }
                )
            )
            .ToBeVisibleAsync();

        await Expect(Page.GetByLabel("Correlation matrix")).ToBeEnabledAsync();
        await Page.GetByLabel("Correlation matrix")
            .SetInputFilesAsync(Payload("matrix.csv\n,A,B,C\nA,1,0.9,0.9\nB,0.9,1,-0.9\nC,0.9,-0.9,1"));
        await SeeAsync("A, B and C cannot all be true", "Correlation map");
        await SeeAsync("-0.500", "Correlation map");
        await Page.GetByLabel("Use the nearest possible correlations").CheckAsync();
        await PressAsync("Find the frontier");
        await SeeAsync("were repaired");
    }

    private async Task TypeAsync(string label, string text)
    {
        await Page.GetByLabel(label, new() { Exact = true }).ClickAsync();
        await Page.GetByLabel(label, new() { Exact = true }).FillAsync(text);
        await Page.GetByLabel(label, new() { Exact = true }).PressAsync("Enter");
    }
}
