using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PortfolioWeb.BrowserTests;

public class FundingTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Grants_are_funded_in_part_and_a_plan_keeps_its_shares()
    {
        await PressAsync("Open Research grants");
        await SeeAsync("each proven");
        await SeeAsync("Standard deviation|$500.0k");
        await SeeAsync("mandatory|50% funded", "Projects to fund");
        await PressAsync("Why", AriaRole.Link);
        await AskAsync("What planning on averages would lose", "Plan on averages");
        await SeeAsync("At the same risk, it loses", "What planning on averages would lose");

        await PressAsync("Your own plan", AriaRole.Link);
        await Page.GetByLabel("Share of H1, in percent").FillAsync("10");
        await Page.Keyboard.PressAsync("Tab");
        await Expect(Page).ToHaveURLAsync(new System.Text.RegularExpressions.Regex("plan="));
        await OpenAsync(new Uri(Page.Url).PathAndQuery);
        await SeeAsync("H1 cannot have a share of 0.1");
        await AssertAccessibleAsync();
    }

    [Fact]
    public async Task Limits_hold_at_a_confidence_and_the_measure_can_be_changed()
    {
        await PressAsync("Open Power grid renewal");
        await SeeAsync("each proven within 0.5% of optimal · each limit holds with a chance of at least 90%");
        await SeeAsync("met with a chance of 9", "Use of limits");
        await SeeAsync("Loss at 1 in 20|The chance of losing more", "Its risk by every measure");
        await PressAsync("Why", AriaRole.Link);
        await AskAsync("NPV against confidence", "Draw NPV against confidence");
        await Expect(Card("NPV against confidence").Locator(".scatterlayer .point")).ToHaveCountAsync(9);

        await PressAsync("Change the scenario", AriaRole.Link);
        await Card("Risk").Locator(".mud-select").First.ClickAsync();
        await Page.GetByText("Shortfall from a threshold (EDR)").ClickAsync();
        await Expect(Page.GetByLabel("Shortfalls count below")).ToBeVisibleAsync();
        await PressAsync("Find the frontier");
        await SeeAsync("edr needs the NPV below which");
        await Page.GetByLabel("Shortfalls count below").FillAsync("100");
        await Page.GetByLabel("Chance that each holds").FillAsync("75");
        await AssertAccessibleAsync();
        await PressAsync("Find the frontier");
        await SeeAsync("optimal · each limit holds with a chance of at least 75%");
        await SeeAsync("Risk: average shortfall from 100", "The efficient frontier");
    }
}
