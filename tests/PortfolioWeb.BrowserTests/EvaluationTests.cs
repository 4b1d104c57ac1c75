using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PortfolioWeb.BrowserTests;

public class EvaluationTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Pages_say_whether_figures_are_exact_or_from_trials()
    {
        await UploadAsync("projects.csv\nid,npv,sd\nA,10,8\nB,12,15\nC,3,1");
        await PickAsync(Card("Risk").Locator(".mud-select").First, "Standard deviation");
        await Page.GetByText("Advanced").ClickAsync();
        await SeeAsync("With these choices, every figure will be exact.", "The search");
        await SeeAsync("No effect: the figures are exact.", "The search");
        await AssertAccessibleAsync();

        await PressAsync("Find the frontier");
        await SeeAsync("each proven");
        await SeeAsync("The figures are exact: they are worked out from the projects' estimates, with no trials.");
        await SeeAsync("The exact chance of each range", "What could happen");
        await PressAsync("Why", AriaRole.Link);
        await SeeAsync("they have no sampling error", "How far to trust it");
        await Expect(Card("How far to trust it")).Not.ToContainTextAsync("Likely range");

        await PressAsync("Change the scenario", AriaRole.Link);
        await PickAsync(Card("Risk").Locator(".mud-select").First, "Downside deviation");
        await Page.GetByText("Advanced").ClickAsync();
        await PickAsync(Card("The search").Locator(".across .mud-select").First, "From trials");
        await SeeAsync("Same seed, same trials.", "The search");
        await PressAsync("Find the frontier");
        await SeeAsync("The figures are from 5,000 trials, because the scenario asks for trials.");
        await SeeAsync("This portfolio's NPV over 5,000 trials.", "What could happen");
        await SeeAsync("seed 1");
    }

    private async Task PickAsync(ILocator list, string option)
    {
        await list.ClickAsync();
        await Page.Locator(".mud-popover-open").GetByText(option).ClickAsync();
    }
}
