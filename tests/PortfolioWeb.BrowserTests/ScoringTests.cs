using Microsoft.Playwright;

namespace PortfolioWeb.BrowserTests;

public class ScoringTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Criteria_are_compared_in_pairs_and_the_result_says_what_depends_on_them()
    {
        await UploadAsync(
            "projects.csv\nid,cost,safety,access\nA,5,80,0\nB,5,0,60\nC,5,90,90\nD,5,1,1",
            "criteria.csv\ncriterion,weight,weight min,weight max\nsafety,50,10,80\naccess,50,,",
            "limits.csv\nresource,max\ncost,10"
        );
        await Page.GetByText("Compare in pairs").ClickAsync();
        await ChooseAsync("Safety or access", "Access matters 3 times as much as safety");
        await SeeAsync("Weight, of 100|25.0", "Weights");
        await SeeAsync("Weight, of 100|75.0", "Weights");
        await SeeAsync("agree with each other exactly", "Weights");
        await AssertAccessibleAsync();

        await PressAsync("Find the frontier");
        await SeeAsync("3 portfolios, each proven");
        await SeeAsync("Total score|135.0", "Portfolio 3 of 3");
        await SeeAsync("Total cost|10.00", "Portfolio 3 of 3");

        // A draws level with B where 80 times the weight of safety is 60 times 75.
        await PressAsync("Why", AriaRole.Link);
        await AskAsync("How far a weight must move", "Try other weights");
        await SeeAsync("Above 56.2: A in; B out", "How far a weight must move");
        await AskAsync("If the weights are not sure", "Search the ranges");
        await SeeAsync("Only the choice of 2 projects depends on the weights", "If the weights are not sure");
        await AssertAccessibleAsync();
    }
}
