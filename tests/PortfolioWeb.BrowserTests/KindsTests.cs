using Microsoft.Playwright;
using PortfolioWeb.Tests.Support;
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

    [Fact]
    public async Task A_download_with_two_tables_and_doubtful_dates_is_backtested()
    {
        static string Row(int t)
        {
            var shares = 3 * Math.Sin(t);
            var bonds = 1 + Math.Cos(2 * t);
            var gold = t < 9 ? -99.99 : 2 * Math.Sin(t * t);
            return $"\n01/{1 + (t % 12):00}/{2020 + (t / 12)},{shares:0.00},{bonds:0.00},{gold:0.00}";
        }

        var rows = string.Concat(Enumerable.Range(0, 48).Select(Row));
        await ChooseFilesAsync(
            $"download.csv\nBy value\n,Shares,Bonds,Gold{rows}\n\nBy count\n,<b>Shares,Bonds,Gold{rows}"
        );
        await SeeAsync("could be 1 February or 2 January");
        await ChooseAsync("Table to read", "By count");
        await SeeAsync("only \"By count\" was read");
        await ChooseAsync("Dates", "Day first: 31/12/2025");
        await SeeAsync("Gold|1 Oct 2020|1 Dec 2023", "Assets");
        await PressAsync("Save the study");
        await Page.GetByLabel("Window", new() { Exact = true }).FillAsync("12");
        await PressAsync("Run it");
        await SeeAsync("Tested on 36 periods from 1 Jan 2021 to 1 Dec 2023");
        await SeeAsync("In 9 of 36 periods, first on 1 Jan 2021 (short-history)");
        await SeeAsync("This concerns Gold.");
        await Expect(Card("Growth").Locator(".scatterlayer .trace")).ToHaveCountAsync(9);
        await SeeAsync("<b>Shares", "Correlation map");
        await ChooseAsync("Strategy to show", "Equal weights");
        await SeeAsync("<b>Shares|33.3%|33.3%", "What it would hold now");
        await AssertAccessibleAsync();
    }

    [Fact]
    public async Task A_loggers_export_is_mapped_in_the_preview_and_its_sensors_are_edited()
    {
        var rows = Given.Lines(40, t => $"2026-01-01 00:{t:00},{9 + (4 * Math.Sin(t / 7.0))},{Math.Sin(t / 7.0)},{t}");
        await ChooseFilesAsync($"export.csv\nStamp,Opex,Steam,Spare\n{rows}\n");
        await ChooseAsync("Kind of study", "Sensor upgrades");
        foreach (var (column, role) in new[] { ("Opex", "cost"), ("Stamp", "time"), ("Spare", "leave out") })
        {
            await Page.GetByRole(AriaRole.Combobox, new() { Name = $"Role of {column}" }).ClickAsync();
            await PressAsync(role, AriaRole.Option);
            await Expect(Page.GetByRole(AriaRole.Option, new() { Name = "as its header says" })).ToHaveCountAsync(0);
        }

        await SeeAsync("Left out as you asked: Spare");
        await SeeAsync("Ready to save");
        await PressAsync("Save the study");
        await SeeAsync("Runs of this scenario");
        await PressAsync("export", AriaRole.Link);
        await PressAsync("Edit the tables", AriaRole.Link);
        await Page.GetByRole(AriaRole.Textbox, new() { Name = "bias, row 2" }).FillAsync("2.5");
        await Page.Keyboard.PressAsync("Tab");
        await PressAsync("Save as a new version");
        await SeeAsync("40 readings", "Sensors");
        await SeeAsync("2.5|estimated", "Sensors");
    }

    [Fact]
    public async Task Sensors_are_ranked_and_one_click_has_the_frontier_choose_the_upgrades()
    {
        await PressAsync("Open Gas network");
        await SeeAsync("Saves the most|flow 1");
        await ChooseAsync("Sensor to show", "flow 2");
        await Expect(Card("Readings of flow 2").Locator(".scatterlayer .point")).ToHaveCountAsync(28);
        await AssertAccessibleAsync();
        await PressAsync("Make a project study");
        await SeeAsync("flow 1", "Projects to fund");
        await SeeAsync("estimated one sensor at a time");
    }
}
