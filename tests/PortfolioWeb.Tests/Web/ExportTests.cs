using AngleSharp.Html.Parser;
using ClosedXML.Excel;
using nietras.SeparatedValues;
using PortfolioWeb.Commands;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Library;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

/// <summary>Exports are read back by libraries that had no part in writing them.</summary>
public sealed class ExportTests : IDisposable
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    private static readonly string[] Tables =
    [
        $"projects.csv\nid,name,npv,sd,cost\n=1+1,{Markup},10,2,5\nB;=2,@SUM(A1),20,6,5\nC,\"Say \"\"hi\"\"\",1,9,5",
        "limits.csv\nresource,max\ncost,10",
        "settings.csv\nsetting,value\ncurrency,<b>k</b>",
    ];

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public ExportTests()
    {
        Directory.CreateDirectory(Study);
        foreach (var parts in Tables.Select(table => table.Split('\n', 2)))
            File.WriteAllText(Path.Combine(Study, parts[0]), parts[1]);
    }

    private string Study => Path.Combine(folder, "study");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void The_workbook_holds_figures_as_numbers_and_text_as_text()
    {
        var path = Written("result.xlsx");
        using var workbook = new XLWorkbook(path);
        Assert.DoesNotContain(workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell => cell.HasFormula);
        var plan = workbook.Worksheet("plan");
        Assert.Equal(
            ("=1+1", "@SUM(A1)", true),
            (plan.Cell("A2").GetText(), plan.Cell("B3").GetText(), plan.Cell("A2").Style.IncludeQuotePrefix)
        );
        Assert.Equal(
            30,
            workbook
                .Worksheet("summary")
                .Rows()
                .Single(row => row.Cell(1).GetString() == "Expected NPV")
                .Cell(2)
                .GetDouble()
        );
        Assert.Equal(["=1+1", "B;=2"], PlanFile.Read(InputFile.At(path), Given.Study(Tables)).Plan.Shares.Keys);
    }

    [Fact]
    public void The_board_pack_is_one_file_with_charts_and_no_markup_of_the_users()
    {
        var page = new HtmlParser().ParseDocument(File.ReadAllText(Written("pack.html", "--risk", "variance")));
        Assert.Empty(page.QuerySelectorAll("script, img, link, b, [src], [href]"));
        Assert.Equal(2, page.QuerySelectorAll("svg").Length);
        Assert.Contains(Markup, page.Body.TextContent);
        Assert.Contains($"Standard deviation{Math.Sqrt(40):0.00}", page.QuerySelector(".headline").TextContent);
    }

    [Fact]
    public async Task The_command_and_the_server_write_the_same_table()
    {
        var path = Written("result.csv");
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        Assert.Equal(
            await File.ReadAllBytesAsync(path),
            await api.Http.GetByteArrayAsync($"api/runs/{(await api.SolveAsync(Tables))["id"]}/export.csv")
        );
        Assert.Equal([(0, "no"), (10, "no"), (20, "no"), (30, "yes")], Rows(path));

        static List<(double, string)> Rows(string path)
        {
            using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);
            Assert.Contains("share B;'=2", reader.Header.ColNames);
            return [.. reader.Enumerate(row => (row["expected npv"].Parse<double>(), row["chosen"].ToString()))];
        }
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" -2;+3\t@x\n=y", "' -2;'+3\t'@x\n'=y")]
    [InlineData("A-1 = B", "A-1 = B")]
    public void No_cell_of_a_csv_can_begin_a_formula(string text, string written) =>
        Assert.Equal(written, FormulaText.Defused(text));

    [Theory]
    [InlineData("result.pdf", "Use .xlsx, .csv or .html")]
    [InlineData("nowhere/result.csv", "cannot be written")]
    [InlineData("study/projects.csv", "would be overwritten")]
    public void A_file_that_cannot_be_written_is_refused_before_the_search(string name, string words)
    {
        var output = new StringWriter();
        var errors = new StringWriter();
        Assert.Equal(
            (2, ""),
            (
                CommandLine.Run(["solve", Study, "--out", Path.Combine(folder, name)], output, errors, default),
                output.ToString()
            )
        );
        Assert.Contains(words, errors.ToString());
        Assert.Equal(3, Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public void A_comparison_lists_exactly_the_inputs_that_differ()
    {
        var march = Given.Study(
            "projects.csv\nid,npv,sd,cost\nA,10,2,5\nB,20,6,5\nC,1,1,1",
            "limits.csv\nresource,max\ncost,10",
            "rules.csv\nrule,projects,value\nat most,A;B,1",
            "correlations.csv\na,b,correlation\nA,B,0.5"
        );
        var june = Given.Study(
            "projects.csv\nid,cost,npv,sd\nb,5,20,6\nA,5,10,3\nD,1,1,1",
            "limits.csv\nresource,max\ncost,10",
            "rules.csv\nrule,projects,value\nat most,A;B,1",
            "correlations.csv\na,b,correlation\nB,A,0.5"
        );
        Assert.Equal(
            [
                "Forced in: none, A",
                "Limit on cost: at most 10, at most 8",
                "A: sd: 2, 3",
                "Project C: in the study, not in the study",
                "Project D: not in the study, in the study",
            ],
            InputDifferences
                .Between([
                    (march, new() { Seed = 1 }),
                    (june, new() { ForceIn = ["a"], Limits = [new("cost", null, null, 8)] }),
                ])
                .Select(one => $"{one.Input}: {string.Join(", ", one.Values)}")
        );
    }

    private string Written(string name, params string[] flags)
    {
        var path = Path.Combine(folder, name);
        Assert.Equal(
            0,
            CommandLine.Run(["solve", Study, "--out", path, .. flags], TextWriter.Null, TextWriter.Null, default)
        );
        return path;
    }
}
