using System.Globalization;
using System.Text;
using ClosedXML.Excel;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class RoundTripTests
{
    private static readonly Study Everything = Given.Study(
        "projects.csv\nid,name,group,npv,sd,min,mode,max,P90,P50,P10,chance,failure npv,distribution,"
            + "cash flow 2027,cash flow 2029,cash flow 2029 sd,discount rate,"
            + "production min,production max,initial cost,capex 2027 ($M),production 2028,"
            + "mandatory,requires,exclusive group,rank (label),owner\n"
            + "007,=1+1,G,0.1,,,,,,,,,,,,,,,,,,1,,yes,,,1,\"Ops, <b>\"\n"
            + "B,\u0001_x0041_,G,2,0.30000000000000004,,,,,,,35%,-1,lognormal,,,,,,,,2,,,007,X,2,\n"
            + "C,,,,,1,2,4,,,,,,PERT,,,,,,,,,,,,X,,\n"
            + "D,,,,,,,,1,2,7,,,,,,,,,,,,,,,,,\n"
            + "E,,,,,,,,,,,,,,-5,9,2,7%,,,3,,,,,,,\n"
            + "F,,,,,,,,,,,50%,,,,,,,0.5,1.2,,4,2,,,,,\n"
            + "T,,,,,,,,,,,,,,,,,,,,,,,,,,,",
        "trials.csv\nT,weight\n0.1,1\n-7.123456789012345,3",
        "limits.csv\nresource,period,min,max\ncapex,each,1,9\ncapex,2027,,8\ninitial cost,,,5",
        "rules.csv\nrule,projects,value\nat least,group:G,1\nat most,*,5\nrequires,C;D,",
        "correlations.csv\na,b,correlation\nC,D,0.5\ngroup:G,group:G,0.1",
        """
        settings.csv
        setting,value
        seed,9
        currency,€
        discount rate,8%
        cash flow uncertainty,5%
        price,70
        price volatility,20%
        default correlation,0.05
        """
    );

    [Fact]
    public void An_exported_study_imports_again_unchanged()
    {
        var again = StudyReader.Read([InputFile.Of("study.xlsx", Export(Everything))]).Study;
        Assert.Equal(Documents.Write(Everything), Documents.Write(again));
        Assert.Equal(Given.Values(Everything), Given.Values(again));
        Assert.Equal(Documents.Write(Everything), Documents.Write(Documents.Read<Study>(Documents.Write(Everything))));
    }

    [Fact]
    public async Task Shares_and_uncertain_limits_survive_an_export_and_an_edit()
    {
        var study = Given.Study(
            """
            projects.csv
            id,npv,capex 2027 ($M),capex 2027 sd,min share,max share
            A,1,5,0.5,20%,
            B,2,4,,,0.7
            C,3,1,,,
            """,
            "limits.csv\nresource,max,sd\ncapex,8,1",
            "rules.csv\nrule,projects,value\ntotal share,A;B,0.9"
        );
        Assert.Equal([new(0.2, 1), new(0, 0.7), null], study.Projects.Select(project => project.Share));
        Assert.Equal(
            Documents.Write(study),
            Documents.Write(StudyReader.Read([InputFile.Of("study.xlsx", Export(study))]).Study)
        );
        Assert.Equal(Documents.Write(study), Documents.Write((await new StudyEdit(study).ReadAsync()).Result().Study));
        Assert.Equal(
            study.Limits,
            new PortfolioWeb.Pages.Scenarios.ScenarioForm(study, new()).Read().ApplyTo(study).Limits
        );
    }

    [Fact]
    public void Another_library_opens_the_export_and_finds_no_formula()
    {
        using var workbook = new XLWorkbook(new MemoryStream(Export(Everything)));
        Assert.Equal("=1+1", workbook.Worksheet("projects").Cell("B2").GetText());
        Assert.DoesNotContain(workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell => cell.HasFormula);
    }

    [Fact]
    public async Task An_untouched_grid_changes_nothing() =>
        Assert.Equal(
            Documents.Write(Everything),
            Documents.Write((await new StudyEdit(Everything).ReadAsync()).Result().Study)
        );

    [Fact]
    public async Task Pasting_grows_the_grid_and_settles_decimal_commas()
    {
        var edit = new StudyEdit(Given.Study("projects.csv\nid,npv\nA,1"));
        Assert.Contains("commas", edit.Tables[0].Paste(2, 0, "1.1\t1.200\r\nC\t2,5\r\n"));
        Assert.Equal(
            [("A", 1), ("1.1", 1200), ("C", 2.5)],
            (await edit.ReadAsync()).Result().Study.Projects.Select(project => (project.Id, project.Value.Mean()))
        );
        Assert.Contains("read as 1.2,", edit.Tables[0].Paste(1, 1, "1.200\n"));
    }

    [Fact]
    public void However_a_table_is_saved_it_reads_as_what_was_written()
    {
        var random = new Random(4);
        for (var turn = 0; turn < 300; turn++)
        {
            var culture = CultureInfo.GetCultureInfo(random.GetItems(["en-US", "de-DE", "fr-FR", "de-CH"], 1)[0]);
            var separator = random.GetItems([",", ";", "\t"], 1)[0];
            var format = random.GetItems(["F2", "N2", "C2", "#,0.00;(#,0.00);-"], 1)[0];
            var indent = random.Next(2);
            var projects = Enumerable
                .Range(0, random.Next(2, 7))
                .Select(i =>
                    (
                        Id: $"{random.GetItems(["Süd", "a, b", "5\" pipe", "x;y"], 1)[0]} {i}",
                        Npv: random.Next(-999_999, 9_999_999) / 100m,
                        Cost: random.Next(3) * 750.25m
                    )
                )
                .ToList();
            var rows = new List<string[]>();
            if (random.Next(2) != 0)
            {
                rows.Add(["Capital plan"]);
                rows.Add([]);
            }

            rows.Add(["ID", "NPV (k)", "Cost"]);
            foreach (var (id, npv, cost) in projects)
                rows.Add([id, npv.ToString(format, culture), cost.ToString(format, culture)]);
            if (random.Next(2) != 0)
            {
                rows.Add([]);
                rows.Add(["Total", projects.Sum(project => project.Npv).ToString(format, culture), ""]);
            }

            var lines = rows.Select(row => Line([.. Enumerable.Repeat("", indent), .. row], separator));
            var text = string.Join(random.GetItems(["\n", "\r\n", "\r"], 1)[0], lines);
            var encoding = random.GetItems([Encoding.UTF8, new UTF8Encoding(false), Encoding.Unicode], 1)[0];
            var study = StudyReader
                .Read([InputFile.Of("plan.csv", [.. encoding.GetPreamble(), .. encoding.GetBytes(text)])])
                .Study;
            Assert.Equal(
                projects.Select(project => (project.Id, (double)project.Npv, (double)project.Cost)),
                study.Projects.Select(project => (project.Id, project.Value.Mean(), project.Use[0]))
            );
        }
    }

    [Theory]
    [InlineData("1.5.2")]
    [InlineData("1-2")]
    [InlineData("1e")]
    [InlineData("--4e")]
    [InlineData("1e999")]
    [InlineData(".")]
    public void The_quick_way_through_trials_forgives_nothing(string cell) =>
        Assert.Equal(
            (3, "B"),
            Given
                .Problems("projects.csv\nid\nA\nB", $"trials.csv\nA,B\n1.5,2\n3,{cell}")
                .Select(problem => (problem.Row.Value, problem.Column))
                .Single()
        );

    [Fact]
    public void Studies_beyond_the_limits_are_refused()
    {
        var projects = "projects.csv\nid,npv\n" + Given.Lines(5_001, i => $"P{i},1");
        Assert.Contains("5,000 projects", Assert.Single(Given.Problems(projects)).Message);
        var trials = "trials.csv\nA\n" + Given.Lines(100_001, j => $"{j}");
        Assert.Contains("100,000 trials", Assert.Single(Given.Problems("projects.csv\nid\nA", trials)).Message);
    }

    [Fact]
    public void A_workbook_that_unpacks_to_too_much_is_refused_unopened()
    {
        var content = Template.Workbook();
        var directory = content.AsSpan().IndexOf("PK\u0001\u0002"u8);
        BitConverter.TryWriteBytes(content.AsSpan(directory + 24), 4_000_000_000u);
        Assert.Contains(
            "unpacks to more than",
            Assert.Throws<BadInputException>(() => StudyReader.Read([InputFile.Of("plan.xlsx", content)])).Message
        );
    }

    private static string Line(string[] cells, string separator)
    {
        return string.Join(separator, cells.Select(Quoted));

        string Quoted(string cell) =>
            cell.Contains(separator) || cell.Contains('"') ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
    }

    private static byte[] Export(Study study)
    {
        using var stream = new MemoryStream();
        WorkbookWriter.Write(stream, StudyTables.Of(study));
        return stream.ToArray();
    }
}
