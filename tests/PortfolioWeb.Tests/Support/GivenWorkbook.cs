using System.IO.Compression;
using System.Security;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Tests.Support;

/// <summary>
/// An .xlsx file, written as a script would write it:
/// <c>new GivenWorkbook().Sheet("projects", "id,npv\nA,1\nB,2").HideRows(3).Merge("B2:B3").File()</c>.
/// </summary>
internal sealed class GivenWorkbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Package = "http://schemas.openxmlformats.org/package/2006";
    private const string Types = "application/vnd.openxmlformats-officedocument.spreadsheetml";

    private readonly List<Tab> tabs = [];
    private readonly List<string> formats = [];

    /// <summary>Elements of the workbook other than its sheets, such as calcPr.</summary>
    public string Settings { get; init; } = "";

    /// <summary>The si elements.</summary>
    public string SharedStrings { get; init; } = "";

    /// <summary>The rows of a file's first sheet that are not blank.</summary>
    public static List<Line> Lines(InputFile file) => TableLoader.Head(Sheets(file)[0], new(), int.MaxValue);

    public static List<Sheet> Sheets(InputFile file)
    {
        var report = new Report();
        var sheets = SheetFinder.In([file], report);
        Assert.Empty(report.Problems());
        return sheets;
    }

    /// <param name="table">
    /// Cells between commas. A number is stored as one, "=B2*2" is a formula with no result, and "=B2*2=>8" has one.
    /// </param>
    public GivenWorkbook Sheet(string name, string table)
    {
        tabs.Add(new(name, table));
        return this;
    }

    /// <param name="content">Everything inside the worksheet element.</param>
    public GivenWorkbook RawSheet(string name, string content)
    {
        tabs.Add(new(name, "") { Raw = content });
        return this;
    }

    /// <summary>This and the next three apply to the sheet that was added last.</summary>
    public GivenWorkbook HideSheet(string state = "hidden")
    {
        tabs[^1] = tabs[^1] with { State = state };
        return this;
    }

    public GivenWorkbook HideRows(params int[] rows)
    {
        tabs[^1].HiddenRows.AddRange(rows);
        return this;
    }

    public GivenWorkbook Merge(params string[] ranges)
    {
        tabs[^1].Merges.AddRange(ranges);
        return this;
    }

    public GivenWorkbook Format(string code, params string[] cells)
    {
        formats.Add(code);
        foreach (var cell in cells)
            tabs[^1].Styles[cell] = formats.Count;
        return this;
    }

    /// <param name="change">Changes the package's parts, by their paths, before they are packed.</param>
    public InputFile File(string name = "plan.xlsx", Action<Dictionary<string, string>> change = null)
    {
        var parts = Parts();
        change?.Invoke(parts);
        using var buffer = new MemoryStream();
        using (var zip = new ZipArchive(buffer, ZipArchiveMode.Create))
        {
            foreach (var (path, content) in parts)
            {
                using var writer = new StreamWriter(zip.CreateEntry(path).Open());
                writer.Write(content);
            }
        }

        return InputFile.Of(name, buffer.ToArray());
    }

    private static string Each<T>(IEnumerable<T> items, Func<T, int, string> xml) =>
        string.Concat(items.Select((item, k) => xml(item, k + 1)));

    private static string Link(string id, string type, string target) =>
        $"<Relationship Id='{id}' Type='{Links}/{type}' Target='{target}'/>";

    private static string LinksPart(string links) =>
        $"<Relationships xmlns='{Package}/relationships'>{links}</Relationships>";

    private static string TypeOf(string path, string type) =>
        $"<Override PartName='/xl/{path}.xml' ContentType='{Types}.{type}+xml'/>";

    private Dictionary<string, string> Parts()
    {
        var sheets = Each(tabs, (tab, k) =>
            $"<sheet name='{SecurityElement.Escape(tab.Name)}' sheetId='{k}' state='{tab.State}' r:id='s{k}'/>"
        );
        var codes = Each(formats, (code, k) =>
            $"<numFmt numFmtId='{163 + k}' formatCode='{SecurityElement.Escape(code)}'/>"
        );
        var styles = Each(formats, (_, k) => $"<xf numFmtId='{163 + k}'/>");
        var parts = new Dictionary<string, string>
        {
            ["[Content_Types].xml"] =
                $"<Types xmlns='{Package}/content-types'>"
                + "<Default Extension='rels' ContentType='application/vnd.openxmlformats-package.relationships+xml'/>"
                + TypeOf("workbook", "sheet.main")
                + TypeOf("styles", "styles")
                + TypeOf("sharedStrings", "sharedStrings")
                + Each(tabs, (_, k) => TypeOf($"worksheets/sheet{k}", "worksheet"))
                + "</Types>",
            ["_rels/.rels"] = LinksPart(Link("book", "officeDocument", "xl/workbook.xml")),
            ["xl/_rels/workbook.xml.rels"] = LinksPart(
                Each(tabs, (_, k) => Link($"s{k}", "worksheet", $"worksheets/sheet{k}.xml"))
                    + Link("styles", "styles", "styles.xml")
                    + Link("strings", "sharedStrings", "sharedStrings.xml")
            ),
            ["xl/workbook.xml"] =
                $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>{sheets}</sheets>{Settings}</workbook>",
            ["xl/styles.xml"] =
                $"<styleSheet xmlns='{Main}'><numFmts>{codes}</numFmts><cellXfs><xf/>{styles}</cellXfs></styleSheet>",
            ["xl/sharedStrings.xml"] = $"<sst xmlns='{Main}'>{SharedStrings}</sst>",
        };
        foreach (var (k, tab) in tabs.Index())
            parts[$"xl/worksheets/sheet{k + 1}.xml"] = $"<worksheet xmlns='{Main}'>{tab.Raw ?? tab.Xml()}</worksheet>";
        return parts;
    }

    private sealed record Tab(string Name, string Text)
    {
        public string Raw { get; init; }

        public string State { get; init; } = "visible";

        public List<int> HiddenRows { get; } = [];

        public List<string> Merges { get; } = [];

        public Dictionary<string, int> Styles { get; } = [];

        public string Xml()
        {
            var merges = Each(Merges, (range, _) => $"<mergeCell ref='{range}'/>");
            var rows = $"<sheetData>{Each(Text.Split('\n'), Row)}</sheetData>";
            return merges.Length == 0 ? rows : $"{rows}<mergeCells>{merges}</mergeCells>";
        }

        private string Row(string line, int row)
        {
            var cells = Each(line.Split(','), (text, column) => Cell(text, $"{Table.Letter(column - 1)}{row}"));
            return $"<row r='{row}' hidden='{(HiddenRows.Contains(row) ? 1 : 0)}'>{cells}</row>";
        }

        private string Cell(string text, string reference)
        {
            var start = $"<c r='{reference}' s='{Styles.GetValueOrDefault(reference)}'";
            return text.Split("=>") switch
            {
                [""] => "",
                [['=', .. var formula], var result] =>
                    $"{start}><f>{SecurityElement.Escape(formula)}</f><v>{result}</v></c>",
                [['=', .. var formula]] => $"{start}><f>{SecurityElement.Escape(formula)}</f></c>",
                _ when NumberText.TryParsePlain(text, DecimalMark.Point, out _) => $"{start}><v>{text}</v></c>",
                _ => $"{start} t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            };
        }
    }
}
