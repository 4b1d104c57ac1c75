using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PortfolioWeb.BrowserTests;

public class KindsTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_staged_plan_says_what_to_stop_and_is_compared_with_a_warier_one()
    {
        await PressAsync("Open Energy R&D");
        await SeeAsync("Value of flexibility|$20.2M");
        await Card("How the future can unfold").GetByText("cheap fuel").ClickAsync();
        await SeeAsync("Stop|Heat pump|Solid battery|Hydrogen burner|Money left|$65.0M", "If cheap fuel happens");
        await Expect(Card("What could happen").Locator(".scatterlayer .trace")).ToHaveCountAsync(2);
        await AssertAccessibleAsync();
        await ChooseAsync("Strategy to show", "The best plan that cannot react");
        await SeeAsync("Expected final value|$157.1M");

        await PressAsync("Change the scenario", AriaRole.Link);
        await Page.GetByLabel("Aversion to risk").FillAsync("1");
        await PressAsync("Save as new");
        await Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Textbox).FillAsync("Wary");
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Page.GetByRole(AriaRole.Heading, new() { Name = "Wary" })).ToBeVisibleAsync();
        await PressAsync("Run it");
        await SeeAsync("Expected final value|$181.5M");
        await PressAsync("Compare with…", AriaRole.Link);
        await Page.GetByLabel("Scenario to add").SelectOptionAsync(new SelectOptionValue { Index = 1 });
        await PressAsync("Add");
        await SeeAsync("Aversion to risk|1|0.5", "Inputs that differ");
    }
}
