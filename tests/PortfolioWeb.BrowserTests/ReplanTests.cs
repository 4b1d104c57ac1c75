using Microsoft.Playwright;

namespace PortfolioWeb.BrowserTests;

public class ReplanTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Dearer_costs_are_tried_and_a_decision_is_planned_again_after_a_cut()
    {
        await UploadAsync("projects.csv\nid,npv,cost\nA,9,5\nB,7,5\nC,6,4\nD,1,4", "limits.csv\nresource,max\ncost,10");
        var scenario = new Uri(Page.Url).PathAndQuery;
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");

        await PressAsync("What if", AriaRole.Link);
        await PressAsync("Try it");
        await SeeAsync("Its expected NPV falls to 15.00, and its total cost rises to 11.00. It breaks a limit");
        await SeeAsync("This costs 1.90 of expected NPV");
        await AssertAccessibleAsync();

        await PressAsync("Frontier", AriaRole.Link);
        await PressAsync("Record as the decision");
        await Page.GetByLabel("Note: who decided, and why").FillAsync("Approved");
        await PressAsync("Record");
        await SeeAsync("What was decided");
        var decision = new Uri(Page.Url).PathAndQuery;

        await OpenAsync(scenario);
        await Page.GetByLabel("At most").FillAsync("9");
        await SeeAsync("Unsaved changes");
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");

        await OpenAsync(decision);
        await PressAsync("Re-plan from this");
        await AskAsync("Change as little as possible", "Try each number of changes");
        await SeeAsync("The approved plan no longer fits. The fewest changes that make it fit: 1.");
        await SeeAsync("Expected NPV falls by 1.00, from 16.00 to 15.00.", "What changed, and why");
        await AssertAccessibleAsync();

        await PressAsync("Stress", AriaRole.Link);
        await Page.GetByRole(AriaRole.Button, new() { Name = "tornado" }).ClickAsync();
        await SeeAsync("Tornado 1");
        await SeeAsync("it no longer fits, as cost comes to", "What would change our minds");
        await AssertAccessibleAsync();
    }
}
