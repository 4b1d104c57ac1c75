using Microsoft.Playwright;

namespace PortfolioWeb.BrowserTests;

public class VersionTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Next_quarters_list_is_told_by_project_and_keeps_the_budget()
    {
        const string Header = "id,name,npv,capex 2027,capex 2028,Status";
        await UploadAsync(
            $"projects.csv\n{Header}\nA,Dam,9,5,5,Proposed\nB,Pier,7,5,5,Proposed\nC,Road,1,5,5,Proposed",
            "limits.csv\nresource,period,max\ncapex,2028,10"
        );
        await PressAsync("Study of 3 projects", AriaRole.Link);
        await PressAsync("Upload a new version");
        await ChooseFilesAsync(
            $"june.csv\n{Header}\nA,Dam,9,,6,Proposed\nC,Road,1,5,5,In progress\nD,Mill,2,,4,Proposed"
        );
        var meaning = Page.GetByRole(AriaRole.Group, new() { Name = "Meaning of In progress" });
        await meaning.GetByRole(AriaRole.Button, new() { Name = "Started", Exact = true }).ClickAsync();
        await ChooseAsync("Which year is now?", "2028");
        await SeeAsync("5 of capex lies before 2028", "Where does the plan begin?");
        await SeeAsync("1 new, 1 gone, 1 started, 1 cheaper and 1 later", "What has changed since version 1");
        await SeeAsync("Must-dos and started projects leave 5 of 10");
        await AssertAccessibleAsync();

        await PressAsync("Save the new version");
        await SeeAsync("Version 2|3 projects", "Versions");
        await PressAsync("Base case", AriaRole.Link);
        await SeeAsync("Release C", "Planning again");
    }
}
