using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class WorkbookReadingTests
{
    private const string Links = "xl/_rels/workbook.xml.rels";
    private const string Types = "[Content_Types].xml";
    private const string FirstSheet = "xl/worksheets/sheet1.xml";

    [Theory]
    [InlineData("General", "0.1", "0.1", 0.1)]
    [InlineData("0.0%", "0.075", "7.5%", 0.075)]
    [InlineData("0.0\"%\"", "0.5", "0.5%", 0.005)]
    [InlineData("0.0\\%", "1.1", "1.1%", 0.011)]
    [InlineData("0.0\" % a year\";[Red]-0.0\" % a year\"", "-8", "-8%", -0.08)]
    [InlineData("#,##0_%", "8", "8", 8.0)]
    [InlineData("[$¥-411]#,##0", "40", "¥40", 40.0)]
    [InlineData("[$CHF-807]\\ #,##0.00", "40", "CHF 40", 40.0)]
    [InlineData("#,##0 CHF", "40", "CHF 40", 40.0)]
    [InlineData("#,##0\\ \"kEUR\"", "40", "EUR 40", 40.0)]
    [InlineData("#,##0.00\\ \"€\"", "-40", "-€40", -40.0)]
    [InlineData("#,##0\\ [$kr.-406]", "40", "kr 40", 40.0)]
    [InlineData("\"R$\"\\ #,##0", "40", "R$40", 40.0)]
    [InlineData("_(\"$\"* #,##0_);_(\"$\"* \\(#,##0\\);_(\"$\"* \"-\"_);_(@_)", "0", "$0", 0.0)]
    [InlineData("_-* #,##0\\ _€_-;\\-* #,##0\\ _€_-", "40", "40", 40.0)]
    [InlineData("[$-409]#,##0", "40", "40", 40.0)]
    [InlineData("0.0 \"FTE\"", "4", "4", 4.0)]
    [InlineData("0 \"days\"", "4", "4", 4.0)]
    [InlineData("[Red]General", "4", "4", 4.0)]
    [InlineData("#,##0,\"k\"", "450000", "450000", 450_000.0)]
    [InlineData("$0.0,,\"M\"", "1200000", "$1200000", 1_200_000.0)]
    [InlineData("[$-409]mmm\\-yy;@", "45000", "2023-03-15", null)]
    [InlineData("dd/mm/yyyy hh:mm", "45000.75", "2023-03-15 18:00", null)]
    [InlineData("yyyy-mm-dd;0", "45000", "2023-03-15", null)]
    [InlineData("h:mm AM/PM", "0.75", "18:00:00", null)]
    [InlineData("mm:ss.00", "0.5", "12:00:00", null)]
    [InlineData("[h]:mm", "1.5", "1.12:00:00", null)]
    [InlineData("yyyy-mm-dd", "1", "1900-01-01", null)]
    [InlineData("yyyy-mm-dd", "1e9", "1000000000", 1e9)]
    public void A_format_says_what_a_number_means(string format, string value, string text, double? stored)
    {
        var cell = GivenWorkbook.Lines(new GivenWorkbook().Sheet("s", value).Format(format, "A1").File())[0].Cells[0];
        Assert.Equal((text, stored), (cell.Text, cell.Stored));
    }

    [Fact]
    public void Two_currencies_that_only_formats_show_are_refused()
    {
        var book = new GivenWorkbook()
            .Sheet("projects", "id,npv\nA,1\nB,2")
            .Format("$0", "B2")
            .Format("[$£-809]0", "B3");
        Assert.Contains(
            "not converted",
            Assert.Throws<BadInputException>(() => StudyReader.Read([book.File()])).Message
        );
    }

    [Theory]
    [InlineData("1", "2023-03-15")]
    [InlineData("true", "2023-03-15")]
    [InlineData("false", "2019-03-14")]
    public void Dates_may_count_from_1904(string flag, string date)
    {
        var book = new GivenWorkbook { Settings = $"<workbookPr date1904='{flag}'/>" };
        book.Sheet("s", "43538,0.25").Format("d-mmm-yy", "A1").Format("h:mm", "B1");
        Assert.Equal([$"{date}|06:00:00"], Texts(book.File()));
    }

    [Theory]
    [InlineData("<c t='s'><v>0</v></c>", "Tokyo plant")]
    [InlineData("<c t='s'><v>2</v></c>", "a\rb_x000D_")]
    [InlineData(
        "<c t='inlineStr'><is><r><t>a</t></r><r><t xml:space='preserve'> </t></r><r><t>b</t></r></is></c>",
        "a b"
    )]
    [InlineData("<c t='inlineStr'><is><t>R<![CDATA[&]]>D</t></is></c>", "R&D")]
    [InlineData("<c t='inlineStr'><v>007</v></c>", "007")]
    [InlineData("<c t='str'><f>A9</f><v>text</v></c>", "text")]
    [InlineData("<c t='str'><f>A9</f><v></v></c>", "")]
    [InlineData("<c t='str'><f>A9</f></c>", "#UNCALCULATED")]
    [InlineData("<c><f>A9</f><v/></c>", "#UNCALCULATED")]
    [InlineData("<c t='b'><v>1</v></c>", "TRUE")]
    [InlineData("<c t='b'><v>0</v></c>", "FALSE")]
    [InlineData("<c t='e'><f>1/0</f><v>#DIV/0!</v></c>", "#DIV/0!")]
    [InlineData("<c t='d'><v>2024-02-29</v></c>", "2024-02-29")]
    [InlineData("<c t='d'><v>2024-02-29T08:29:59.99999997Z</v></c>", "2024-02-29 08:30")]
    [InlineData("<c t='d'><v>08:30:00</v></c>", "08:30:00")]
    [InlineData("<c><v>n/a</v></c>", "n/a")]
    [InlineData("<c s='99'><v> 1.5E2 </v></c>", "150")]
    [InlineData("<c s='0'/>", "")]
    public void Every_type_of_cell_is_read(string cell, string text)
    {
        var book = new GivenWorkbook
        {
            SharedStrings =
                "<si><r><t>Tokyo</t></r><r><rPr><b/></rPr><t xml:space='preserve'> plant</t></r>"
                + "<rPh sb='0' eb='2'><t>tou-kyou</t></rPh></si><si/><si><t>a_x000D_b_x005F_x000D_</t></si>",
        };
        book.RawSheet("s", $"<sheetData><row>{cell}<c><v>1</v></c></row></sheetData>");
        Assert.Equal([$"{text}|1"], Texts(book.File()));
    }

    [Fact]
    public void Rows_and_cells_need_not_say_where_they_are_nor_columns_how_wide()
    {
        var book = new GivenWorkbook().RawSheet(
            "s",
            "<dimension ref='A1'/><cols><col min='1' max='3' style='0'/></cols><sheetData>"
                + "<row><c r='B1'><v>1</v></c><c><v>2</v></c></row><row r='5'/><row><c><v>3</v></c></row></sheetData>"
        );
        Assert.Equal(["|1|2", "3||"], Texts(book.File()));
        Assert.Equal([1, 6], GivenWorkbook.Lines(book.File()).Select(line => line.Row));
    }

    [Fact]
    public void Empty_sheets_and_charts_are_passed_over()
    {
        var book = new GivenWorkbook().Sheet("Chart1", "x").Sheet("Sheet1", "id").RawSheet("Sheet2", "<sheetData/>");
        var file = book.File("limits.xlsx", parts =>
        {
            parts[Links] = parts[Links]
                .Replace("worksheet' Target='worksheets/sheet1", "chartsheet' Target='worksheets/sheet1");
            parts[Types] = parts[Types]
                .Replace(
                    "worksheet+xml'/><Override PartName='/xl/worksheets/sheet2",
                    "chartsheet+xml'/><Override PartName='/xl/worksheets/sheet2"
                );
        });
        Assert.Equal("limits", Assert.Single(GivenWorkbook.Sheets(file)).Name);
    }

    [Fact]
    public void Hidden_rows_and_sheets_are_marked()
    {
        var book = new GivenWorkbook().Sheet("a", "1\n2\n3").HideRows(2);
        book.Sheet("b", "1").HideSheet().Sheet("c", "1").HideSheet("veryHidden");
        Assert.Equal([false, true, true], GivenWorkbook.Sheets(book.File()).Select(sheet => sheet.IsHidden));
        Assert.Equal([false, true, false], GivenWorkbook.Lines(book.File()).Select(line => line.IsHidden));
    }

    [Fact]
    public void A_merge_carries_its_content_down_but_not_across()
    {
        var book = new GivenWorkbook().Sheet("s", "a,7,x\nb\nc\n\nd").Merge("B1:B2", "C1:D2", "A3:A4");
        var lines = GivenWorkbook.Lines(book.File());
        Assert.Equal(["a|7|x|", "b|7|x|", "c||", "d||"], Texts(book.File()));
        Assert.Equal(7, lines[1].Cells[1].Stored);
        Assert.Equal([false, true, true, false], lines[1].Cells.Select(cell => cell.IsMergedDown));
        Assert.All(lines[..2], line =>
            Assert.Equal([false, false, false, true], line.Cells.Select(cell => cell.IsMergedAcross))
        );
        Assert.DoesNotContain(lines[0].Cells, cell => cell.IsMergedDown);
    }

    [Fact]
    public void A_value_under_a_merge_is_kept() =>
        Assert.Equal(["1", "2"], Texts(new GivenWorkbook().Sheet("s", "1\n2").Merge("A1:A2").File()));

    [Theory]
    [InlineData("strict")]
    [InlineData("macros")]
    [InlineData("indented")]
    [InlineData("no content types")]
    [InlineData("plain content types")]
    [InlineData("no root links")]
    [InlineData("unlinked strings")]
    [InlineData("link to nothing")]
    [InlineData("links from the root")]
    [InlineData("bad hyperlink")]
    [InlineData("backslashes")]
    [InlineData("capitals")]
    public void Packages_of_other_makes_read_the_same(string make)
    {
        var book = new GivenWorkbook { SharedStrings = "<si><t>id</t></si>", Settings = "<workbookPr date1904='1'/>" };
        book.RawSheet("s", "<sheetData><row><c t='s'><v>0</v></c><c s='1'><v>43538</v></c></row></sheetData>");
        book.Format("yyyy-mm-dd");
        Assert.Equal(["id|2023-03-15"], Texts(book.File(change: parts => Remake(parts, make))));
    }

    [Theory]
    [InlineData("<sheetData><row><c><v>1</v></row></sheetData>")]
    [InlineData("<sheetData><row><c t='s'><v>7</v></c></row></sheetData>")]
    [InlineData(null)]
    public void A_damaged_or_missing_sheet_is_refused(string content)
    {
        var book = new GivenWorkbook().RawSheet("budget", content).Sheet("projects", "id,npv\nA,1");
        var file = book.File(change: parts => parts.Remove(content is null ? FirstSheet : ""));
        Assert.Contains("damaged", Assert.Throws<BadInputException>(() => StudyReader.Read([file])).Message);
    }

    [Fact]
    public void A_binary_workbook_is_refused_with_the_way_out()
    {
        var file = new GivenWorkbook().File("plan.xlsb", parts =>
        {
            parts.Remove("xl/workbook.xml");
            parts["xl/workbook.bin"] = "";
        });
        Assert.Contains("Save it as .xlsx", Assert.Throws<BadInputException>(() => StudyReader.Read([file])).Message);
    }

    private static IEnumerable<string> Texts(InputFile file) =>
        GivenWorkbook.Lines(file).Select(line => string.Join('|', line.Cells.Select(cell => cell.Text)));

    private static void Remake(Dictionary<string, string> parts, string make)
    {
        switch (make)
        {
            case "strict":
                Replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml");
                Replace("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument");
                break;
            case "macros":
                Replace("openxmlformats-officedocument.spreadsheetml.sheet.main", "ms-excel.sheet.macroEnabled.main");
                break;
            case "indented":
                Replace("><", ">\n  <!-- next -->\n  <");
                break;
            case "no content types":
                parts.Remove(Types);
                break;
            case "plain content types":
                Replace("vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml", "xml");
                break;
            case "no root links":
                parts.Remove("_rels/.rels");
                break;
            case "unlinked strings":
                Replace("/sharedStrings' Target", "/other' Target");
                break;
            case "link to nothing":
                parts[Links] = parts[Links].Replace("</Relationships>", Link("theme", "Target='theme/theme1.xml'"));
                break;
            case "links from the root":
                parts[Links] = parts[Links].Replace("Target='", "Target='/xl/");
                break;
            case "bad hyperlink":
                var start = parts[Links][..(parts[Links].IndexOf('>') + 1)];
                var link = Link("hyperlink", "Target='mailto:a b@@' TargetMode='External'");
                parts["xl/worksheets/_rels/sheet1.xml.rels"] = start + link;
                break;
            case "backslashes":
                Rename(path => path.Replace('/', '\\'));
                break;
            case "capitals":
                Rename(path => path.Replace("sharedStrings", "SharedStrings").Replace("workbook", "Workbook"));
                break;
        }

        static string Link(string type, string target) =>
            $"<Relationship Id='odd' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{type}' "
            + $"{target}/></Relationships>";

        void Replace(string old, string replacement)
        {
            foreach (var (path, content) in parts.ToList())
                parts[path] = content.Replace(old, replacement);
        }

        void Rename(Func<string, string> rename)
        {
            foreach (var (path, content) in parts.ToList())
            {
                parts.Remove(path);
                parts[rename(path)] = content;
            }
        }
    }
}
