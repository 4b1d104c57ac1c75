using PortfolioWeb.Files.Recognisers.Workbooks;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class PlaceholderResultsTests
{
    private const string Marked = "<calcPr calcId='124519' fullCalcOnLoad='1'/>";
    private const string Calculated = "<calcPr calcId='191029'/>";

    [Theory]
    [InlineData(Marked, "5,=30+30=>0", "5,?")]
    [InlineData(Marked, "5,=SQRT(A1)=>0,=B1*2=>0", "5,?,?")]
    [InlineData(Marked, "5,=A1-5=>0,=B1*2=>0", "5,0,0")]
    [InlineData(Marked, "5,=A1*2=>10,=INT(A1/9)=>0", "5,10,0")]
    [InlineData(Marked, "5,=A1*2=>10,=SUM(A1:B1)=>0,=SQRT(A1)=>0,=A1*0=>0", "5,10,?,?,0")]
    [InlineData(Marked, "0,=A1+1", "0,?")]
    [InlineData("", "5,=A1*2=>0", "5,?")]
    [InlineData("", "5,=INT(A1/9)=>0", "5,0")]
    [InlineData(Calculated, "5,=INT(A1/9)=>0", "5,0")]
    public void A_zero_stands_only_where_it_may_be_the_result(string settings, string row, string expected)
    {
        var cells = GivenWorkbook
            .Lines(
                new GivenWorkbook { Settings = settings }
                    .Sheet("s", row)
                    .File()
            )[0]
            .Cells;
        Assert.Equal(
            expected,
            string.Join(',', cells.Select(cell => cell.Text)).Replace(FaultyCells.Uncalculated, "?")
        );
    }

    [Fact]
    public void A_result_on_another_sheet_shows_that_the_workbook_was_calculated()
    {
        var book = new GivenWorkbook { Settings = Marked }
            .Sheet("a", "=b!A1-2=>0")
            .Sheet("b", "=1+1=>2");
        Assert.Equal(0, GivenWorkbook.Lines(book.File())[0].Cells[0].Stored);
    }

    [Theory]
    [InlineData("0.1+0.2-0.3", true)]
    [InlineData("$A$1 - 2*(B1+1)/-(-1)", true)]
    [InlineData("sum(A1:B1,-8,A9)", true)]
    [InlineData("A1-B1-4", true)]
    [InlineData("A1/1000000000000000", false)]
    [InlineData("SUM(A1:B2)", false)]
    [InlineData("C1*0", null)]
    [InlineData("A1/A9", null)]
    [InlineData("SUM(A:A)", null)]
    [InlineData("A1:B1", null)]
    [InlineData("Tax1!A1", null)]
    [InlineData("A1^2", null)]
    [InlineData("A1>9", null)]
    [InlineData("LOG10(1)", null)]
    [InlineData("(A1", null)]
    [InlineData("", null)]
    public void Only_plain_arithmetic_is_worked_out(string formula, bool? isZero)
    {
        var cells = new Dictionary<(int, int), double>
        {
            [(1, 0)] = 6,
            [(1, 1)] = 2,
            [(1, 2)] = double.NaN,
        };
        Assert.Equal(isZero, new PlainArithmetic(cells).GivesZero(formula));
    }
}
