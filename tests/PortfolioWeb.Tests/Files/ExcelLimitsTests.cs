using ClosedXML.Excel;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class ExcelLimitsTests
{
    [Fact]
    public void Sheets_get_names_that_Excel_allows()
    {
        var tooLong = new string('x', 40);
        string[] wanted = ["a/b: [c]?", "plan", "PLAN", "'quoted'", "", "History", tooLong, tooLong];
        using var workbook = new XLWorkbook(Written([.. wanted.Select(name => new MemoryTable(name, []))]).Open());
        Assert.Equal(
            ["a b   c", "plan", "PLAN 2", "quoted", "sheet", "History 2", tooLong[..31], $"{tooLong[..29]} 2"],
            workbook.Worksheets.Select(sheet => sheet.Name)
        );
    }

    [Fact]
    public void A_long_text_is_cut_to_fit_and_reads_back_whole()
    {
        string[] texts = [new('a', 32_767), "b" + string.Concat(Enumerable.Repeat("🙂  _x0041_", 9_000))];
        var file = Written(
            new MemoryTable(
                "notes",
                [
                    ["short", "long"],
                    texts,
                ]
            )
        );
        using var workbook = new XLWorkbook(file.Open());
        Assert.Equal(["notes", "long texts"], workbook.Worksheets.Select(sheet => sheet.Name));
        Assert.All(workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell =>
            Assert.InRange(cell.GetString().Length, 1, 32_767)
        );
        Assert.Single(GivenWorkbook.Sheets(file));
        Assert.Equal(texts, GivenWorkbook.Lines(file)[1].Cells.Select(cell => cell.Text));
    }

    [Fact]
    public void A_rule_that_names_very_many_projects_imports_again()
    {
        var ids = Enumerable.Range(0, 400).Select(i => $"{new string('p', 100)}{i}").ToList();
        var study = Given.Study(
            $"projects.csv\nid,npv\n{Given.Lines(ids.Count, i => $"{ids[i]},1")}",
            $"rules.csv\nrule,projects,value\nat most,{string.Join("; ", ids)},3"
        );
        var again = StudyReader.Read([Written([.. StudyTables.Of(study)])]).Study;
        Assert.Equal(ids, Assert.Single(again.Rules).Projects);
    }

    [Theory]
    [InlineData(16_384, 1)]
    [InlineData(16_385, 2)]
    [InlineData(32_768, 3)]
    public void A_wide_table_goes_on_in_further_sheets_and_reads_back_whole(int width, int sheets)
    {
        object[] row = [.. Enumerable.Range(0, width).Select(object (k) => (double)k)];
        var table = new MemoryTable("wide", [row]);
        Assert.Equal(sheets, SheetFitter.Fit([table]).Count(sheet => sheet.Rows.Single().Count <= 16_384));
        Assert.Equal(row, GivenWorkbook.Lines(Written(table))[0].Cells.Select(object (cell) => cell.Stored));
    }

    [Fact]
    public void Parts_of_a_wide_table_that_were_sorted_apart_are_refused()
    {
        var book = new GivenWorkbook()
            .Sheet("projects", "id,npv\nA,1\nB,2")
            .Sheet("projects (columns 2)", "id,sd\nB,1\nA,2");
        Assert.Contains("same order", Assert.Throws<BadInputException>(() => StudyReader.Read([book.File()])).Message);
    }

    [Fact]
    public void A_long_table_goes_on_under_the_same_header()
    {
        var rows = Enumerable.Repeat<object[]>([1.0], 1_048_575).Prepend(["header"]).Append(["last"]);
        var sheets = SheetFitter.Fit([new("weights", rows)]).ToList();
        Assert.Equal(["weights", "weights (rows 2)"], sheets.Select(sheet => sheet.Name));
        Assert.Equal(1_048_576, sheets[0].Rows.Count());
        Assert.Equal(["header", "last"], sheets[1].Rows.Select(row => row[0]));
    }

    [Fact]
    public void Correlations_read_back_from_a_matrix()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,sd\nA,1,1\nB,1,1\nC,1,1",
            "correlations.csv\n,A,B,C\nA,1,0.1,0.2\nB,0.1,1,0.3\nC,0.2,0.3,1"
        );
        var file = Written(StudyTables.Of(study)[0], CorrelationsTable.Matrix(study.Correlations.Entries));
        Assert.Equal(study.Correlations.Entries, StudyReader.Read([file]).Study.Correlations.Entries);
    }

    [Fact]
    public void What_Excel_has_no_value_for_is_written_as_text()
    {
        var file = Written(
            new MemoryTable(
                "odd",
                [
                    [double.PositiveInfinity, "half \uD83D a pair"],
                ]
            )
        );
        Assert.Equal([new("Infinity"), new("half \uD83D a pair")], GivenWorkbook.Lines(file)[0].Cells);
    }

    private static InputFile Written(params MemoryTable[] tables)
    {
        using var stream = new MemoryStream();
        WorkbookWriter.Write(stream, tables);
        return InputFile.Of("study.xlsx", stream.ToArray());
    }
}
