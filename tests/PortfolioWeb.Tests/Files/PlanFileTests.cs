using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class PlanFileTests
{
    private static readonly Study Study = Given.Study(
        "projects.csv\nid,name,npv,max delay,capex 1,capex 2\nA,Dam,1,1,5,\nB,Road,2,,5,\nC,Port,3,,5,",
        "settings.csv\nsetting,value\ndiscount rate,5%"
    );

    [Theory]
    [InlineData("C\na", 0)]
    [InlineData("Plan for March\n\nProject ID;Cost\nA;5\nC;5\nTotal;10", 0)]
    [InlineData("name\nDam\nport", 0)]
    [InlineData("id,Funded,delay\nA,yes,1\nB,no,\nC,100%,0", 1)]
    public void A_plan_is_read_as_people_list_it(string text, int delay)
    {
        var plan = Read(text);
        Assert.Equal(["A", "C"], plan.Shares.Keys);
        Assert.Equal(delay, plan.DelayOf("A"));
    }

    [Theory]
    [InlineData("id\nA\nZ", 3, "No project is called")]
    [InlineData("id\nA\na", 3, "already in row 2")]
    [InlineData("id,share\nA,0.5", 2, "neither yes nor no")]
    [InlineData("id,delay\nB,1", 2, "does not allow B that delay")]
    [InlineData("what,when\nA,1", 1, "header")]
    [InlineData("", null, "empty")]
    public void What_cannot_be_used_is_located(string text, int? row, string words)
    {
        var problem = Assert.Single(Assert.Throws<BadInputException>(() => Read(text)).Problems);
        Assert.Equal(row, problem.Row);
        Assert.Contains(words, problem.Message);
    }

    private static Plan Read(string text) => PlanFile.Read(Given.Files($"now.csv\n{text}")[0], Study).Plan;
}
