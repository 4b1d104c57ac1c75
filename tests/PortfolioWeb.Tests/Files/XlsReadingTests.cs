using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Tests.Support;
using static PortfolioWeb.Tests.Support.GivenXls;

namespace PortfolioWeb.Tests.Files;

public class XlsReadingTests
{
    private static readonly byte[] OnePlusOne = [0x1E, 1, 0, 0x1E, 1, 0, 0x03];
    private static readonly byte[] CellB1 = [0x44, 0, 0, 1, 0xC0];
    private static readonly byte[] EmptyText = [0x17, 0, 0];

    // A short workbook and a long one are kept differently in their container.
    [Theory]
    [InlineData(2)]
    [InlineData(200)]
    public void An_error_is_never_a_blank(int projects)
    {
        var rows = Enumerable
            .Range(1, projects)
            .SelectMany(row => new[] { Text(row, 0, $"P{row}"), Number(row, 1, 5) });
        var file = GivenXls.File([
            Text(0, 0, "id"),
            Text(0, 1, "npv"),
            Text(0, 2, "cost"),
            .. rows,
            Error(1, 2, 0x17),
            Formula(2, 2, resultKind: 2, code: 0x07, OnePlusOne),
        ]);
        var lines = GivenWorkbook.Lines(file);
        Assert.Equal(["#REF!", "#DIV/0!"], lines[1..3].Select(line => line.Cells[2].Text));
        Assert.Contains("#REF!", Assert.Throws<BadInputException>(() => StudyReader.Read([file])).Message);
    }

    [Fact]
    public void An_empty_result_is_a_blank_only_where_the_formula_could_give_it()
    {
        Assert.Equal("", ResultOf(EmptyText));
        Assert.Equal("#UNCALCULATED", ResultOf(OnePlusOne));
        Assert.Equal("#UNCALCULATED", ResultOf(CellB1));

        static string ResultOf(byte[] tokens) =>
            GivenWorkbook
                .Lines(GivenXls.File([Formula(0, 0, resultKind: 3, code: 0, tokens), Number(0, 1, 1)]))[0]
                .Cells[0]
                .Text;
    }

    [Fact]
    public void Formats_merges_and_what_is_hidden_are_read_as_in_xlsx()
    {
        var file = GivenXls.File(
            [HiddenRow(1), Text(0, 0, "a"), Number(0, 1, 0.5, isFormatted: true), Text(1, 0, "b"), Merge(0, 1, 1, 2)],
            format: "0.0\"%\"",
            isHidden: true
        );
        var lines = GivenWorkbook.Lines(file);
        Assert.True(GivenWorkbook.Sheets(file)[0].IsHidden);
        Assert.Equal([false, true], lines.Select(line => line.IsHidden));
        Assert.Equal(new("0.5%", 0.005) { IsMergedDown = true }, lines[1].Cells[1]);
        Assert.True(lines[1].Cells[2].IsMergedAcross);
    }

    [Fact]
    public void A_sound_workbook_raises_no_note()
    {
        var file = GivenXls.File([Text(0, 0, "id"), Text(0, 1, "npv"), Text(1, 0, "A"), Number(1, 1, 5)]);
        Assert.DoesNotContain(StudyReader.Read([file]).Notes, note => note.Contains("#REF!"));
    }
}
