using Microsoft.Playwright;

namespace PortfolioWeb.BrowserTests;

public class RankedListTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Budget = "limits.csv\nresource,max\ncost,10";

    [Fact]
    public async Task A_priority_list_says_what_to_cut_first_and_follows_the_chances_that_are_typed()
    {
        await UploadAsync("projects.csv\nid,npv,cost\nA,9,5\nB,7,5\nC,6,4\nD,1,4", Budget);
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");

        // Budgets of 8, 9, 10 and 11 buy 9, 15, 16 and 16 by themselves, and 9, 15, 15 and 15 from one list.
        await PressAsync("Priority list", AriaRole.Link);
        await SeeAsync("Keeping to one list costs");
        await SeeAsync("0.50 (3.57%)");
        await SeeAsync("80%|C|4", "Cut these first");
        await AssertAccessibleAsync();

        await PressAsync("Change the budgets");
        await Page.GetByLabel("Chance 3").FillAsync("90");
        await PressAsync("Rank for these");
        await SeeAsync("The probabilities of the budgets for cost sum to 165%.");

        // A cut is now so unlikely that B is worth more than the C which would survive it.
        await Page.GetByLabel("Chance 1").FillAsync("");
        await Page.GetByLabel("Chance 2").FillAsync("");
        await Page.GetByLabel("Chance 4").FillAsync("");
        await PressAsync("Rank for these");
        await SeeAsync("90%|B|5", "Cut these first");
    }

    [Fact]
    public async Task A_ranking_is_followed_to_its_line_and_its_top_is_kept_as_a_scenario()
    {
        await UploadAsync("projects.csv\nid,npv,cost,rank\nA,2,5,1\nB,7,5,2\nC,13,5,3\nD,1,4,4", Budget);
        await PressAsync("Find the frontier");
        await SeeAsync("each proven");

        await PressAsync("Ranking", AriaRole.Link);
        await SeeAsync("Following the ranking gives up 11.00, or 55%");
        await SeeAsync("THE FUNDING LINE|3|C|Out|Funded", "The list and its funding line");
        await AssertAccessibleAsync();

        await Page.GetByLabel("Or keep only the top").FillAsync("1");
        await Page.GetByLabel("Or keep only the top").BlurAsync();
        await SeeAsync("Keeping the top 1 and choosing the rest for value gives up 5.00.");
        await PressAsync("Keep the top 1 as a scenario");
        await Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Save" }).ClickAsync();
        await SeeAsync("Top 1 by rank");
        await SeeAsync("each proven");
        await SeeAsync("15.00");
    }
}
