using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class StudyReaderTests
{
    private const string Clean = "id,npv,cost,requires\nCafé,1200.5,800,Süd\nSüd,-250,0,";
    private const string Two =
        "projects.csv\nid,group,npv,sd,capex 2027,capex 2028\nKestrel,Birds,5,1,1,2\nOsprey,Birds,6,1,3,";

    [Theory]
    [InlineData("\uFEFFid,npv,cost,requires\r\nCafé,1200.5,800,Süd\r\nSüd,-250,0,\r\n")]
    [InlineData("id,npv,cost,requires\rCafé,1200.5,800,Süd\rSüd,-250,,")]
    [InlineData("Plan, 2027\nDraft, v2\n\nID;NPV (k€);Cost;Requires\nCafé;1.200,50;800,00;süd\nSüd;-250,00;-;")]
    [InlineData("sep=|\nid|npv|cost|requires\nCafé|1200.5|800|Süd\nSüd|-250|0|")]
    [InlineData(
        "\t\t\n\tProject\t NPV \tCOST\trequires\t\n\t\t$k\t$k\n\tCafé\t1200.5\t800\t Su\u0308d \n\n\tSüd\t-250\t0\tnone"
    )]
    [InlineData(
        "id,npv,cost,requires\nCafé,\"$1,200.50\",$800,Süd\nSüd,($250.00),$-,\nTotal,$950.50,$800,\n\nSource: finance"
    )]
    public void A_file_as_people_save_it_reads_like_the_clean_one(string text) =>
        AssertClean(Given.Study($"plan.csv\n{text}"));

    [Theory]
    [InlineData(1200, true)]
    [InlineData(1201, true)]
    [InlineData(1200, false)]
    [InlineData(1252, false)]
    public void Encodings_are_detected(int codePage, bool withMark)
    {
        var encoding = codePage == 1252 ? TextEncoding.Western : Encoding.GetEncoding(codePage);
        var (study, notes) = StudyReader.Read([
            InputFile.Of("plan.csv", [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]),
        ]);
        AssertClean(study);
        Assert.Equal(codePage == 1252, notes.Any(note => note.Contains("Western European")));
    }

    [Theory]
    [InlineData("projects.csv\nid,npv\nA,1\na,2", 3, "id", "already the id of row 2")]
    [InlineData("projects.csv\nid,npv\nA,#REF!", 2, "npv", "#REF!")]
    [InlineData("projects.csv\nid,npv\nA,", 2, "npv", "has no value")]
    [InlineData("projects.csv\nid;npv\nA;1.234", 2, "npv", "could be 1.234 or 1234")]
    [InlineData("projects.csv\nid,npv,cost\nA,1,200,5", 2, "D", "no header")]
    [InlineData("projects.csv\nid,name,npv\nA,\"open,1\nB,x,2", 2, "B", "quotation mark")]
    [InlineData("projects.csv\nid,npv,sd\nA,1,-1", 2, "sd", "negative")]
    [InlineData("projects.csv\nid,npv,sd\nA,10,30%", 2, "sd", "0.3 or a share of the npv, 3")]
    [InlineData("projects.csv\nid,npv\nA,$10\nB,£8", 3, "npv", "not converted")]
    [InlineData("projects.csv\nid,min,mode,max\nA,5,1,9", 2, "mode", "in order")]
    [InlineData("projects.csv\nid,P10,P50,P90\nA,1,2,3\nB,9,5,1\nC,2,4,6", 3, "P10", "same way round")]
    [InlineData("projects.csv\nid,cash flow 1,discount rate\nA,5,8", 2, "discount rate", "800%")]
    [InlineData("projects.csv\nid,cash flow 1,discount rate\nA,5,\nB,6,", 2, "discount rate", "need a discount rate")]
    [InlineData("projects.csv\nid,npv,cash flow 1,discount rate\nA,9,5,0", 2, "npv", "described twice")]
    [InlineData("projects.csv\nid,npv,chance\nA,5,30", 2, "chance", "% sign")]
    [InlineData("projects.csv\nid,npv,mandatory\nA,5,maybe", 2, "mandatory", "neither yes nor no")]
    [InlineData("projects.csv\nid,npv,requires\nKestrel,1,\nB,1,Kestral", 3, "requires", "Did you mean \"Kestrel\"")]
    [InlineData("projects.csv\nid,npv\nA,1\nB,2\nTotal,9", 4, "id", "not the sum")]
    [InlineData("projects.csv\nid,npv,max share\nA,1,50", 2, "max share", "from 0 to 1")]
    [InlineData("projects.csv\nid,npv,min share,max share\nA,1,0.6,0.5", 2, "min share", "above the max")]
    [InlineData("projects.csv\nid,npv,cost sd\nA,1,5", 1, "cost sd", "no resource")]
    [InlineData("projects.csv\nid,npv,cost,cost sd\nA,1,5,-1", 2, "cost sd", "negative")]
    [InlineData("projects.csv\nid,npv ($M),sd ($k)\nA,1,5", 1, "sd ($k)", "same unit")]
    [InlineData("limits.csv\nresource,max\ncapx,1", 2, "resource", "Did you mean \"capex\"")]
    [InlineData("limits.csv\nresource,period,max\ncapex,2031,1", 2, "period", "2027 to 2028")]
    [InlineData("limits.csv\nresource,min,max\ncapex,5,1", 2, "max", "above the max")]
    [InlineData("limits.csv\nresource,max,lowest\ncapex,5,1", 1, "lowest", "no such column")]
    [InlineData("rules.csv\nrule,projects,value\nat most,*,1.5", 2, "value", "whole number")]
    [InlineData("rules.csv\nrule,projects,value\nat most,group:Bird,1", 2, "projects", "Did you mean \"Birds\"")]
    [InlineData("rules.csv\nrule,projects,value\ntotal share,Kestrel;Osprey,", 2, "value", "add up to")]
    [InlineData("rules.csv\nrule,projects,value\nsynergy,Kestrel;Osprey,", 2, "value", "needs the NPV")]
    [InlineData("rules.csv\nrule,projects,value\nsynergy,Kestrel,4", 2, "projects", "at least two")]
    [InlineData("trials.csv\nKestrel,Osprey\n1,2\n3,\n5,", 3, "Osprey", "1 values for 3 trials")]
    [InlineData("trials.csv\nKestrel,weight\n1,2\n3,-1", 3, "weight", "negative")]
    [InlineData("correlations.csv\na,b,correlation\nKestrel,Osprey,1.2", 2, "correlation", "-1 to 1")]
    [InlineData("correlations.csv\n,Kestrel,Osprey\nKestrel,1,0.5\nOsprey,0.4,1", 3, "Kestrel", "Make them the same")]
    [InlineData("settings.csv\nsetting,value\ntrails,100", 2, "setting", "Did you mean \"trials\"")]
    public void A_problem_says_where_it_is_and_how_to_mend_it(string file, int row, string column, string words)
    {
        var problem = Assert.Single(
            file.StartsWith("projects", StringComparison.Ordinal) ? Given.Problems(file) : Given.Problems(Two, file)
        );
        Assert.Equal((file.Split('\n')[0], row, column), (problem.Source, problem.Row, problem.Column));
        Assert.Contains(words, problem.Message);
    }

    [Fact]
    public void All_problems_are_reported_at_once() =>
        Assert.Equal(
            [("projects.csv", 2), ("projects.csv", 3), ("limits.csv", 2), ("rules.csv", 2)],
            Given
                .Problems(
                    "projects.csv\nid,npv,cost\nA,x,1\nB,1,y",
                    "limits.csv\nresource,max\ncost,z",
                    "rules.csv\nrule,projects\ntogether,A;Q"
                )
                .Select(p => (p.Source, p.Row.Value))
        );

    [Fact]
    public void Limits_rules_and_matrices_are_resolved()
    {
        var study = Given.Study(
            Two,
            "Limit.csv\nresource,period,min,max\nCAPEX,Each,,4\ncapex_2028,,1,\ncapex,,,5",
            "rules.csv\nrule,projects,value\nAt_Most,group:birds,1",
            "correlations.csv\nid,Kestrel,Osprey\nKestrel,1,\nOsprey,30%,1"
        );
        Assert.Equal(
            [
                new("capex", "2027", null, 4),
                new("capex", "2028", null, 4),
                new("capex", "2028", 1, null),
                new Limit("capex", null, null, 5),
            ],
            study.LimitsByPeriod()
        );
        Assert.Equal(["Kestrel", "Osprey"], Assert.Single(study.Rules).Projects);
        Assert.Equal(new("Osprey", "Kestrel", 0.3), Assert.Single(study.Correlations.Entries));
    }

    [Fact]
    public void Groups_that_differ_only_in_punctuation_are_noted() =>
        Assert.Contains(
            "different groups",
            Assert.Single(
                StudyReader.Read(Given.Files("projects.csv\nid,npv,group\nA,1,Heavy oil\nB,1,Heavy-oil.")).Notes
            )
        );

    [Fact]
    public void A_total_column_is_not_counted_twice() =>
        Assert.Equal([1, 2], Given.Study("projects.csv\nid,npv,cost 1,cost 2,cost\nA,5,1,2,3").Projects[0].Use);

    [Fact]
    public void A_row_of_units_is_not_a_trial_or_a_limit()
    {
        var study = Given.Study(
            Two,
            "trials.csv\nKestrel,Osprey\n-,-\n1,2\n3,4",
            "limits.csv\nresource,period,max\n,year,$k\ncapex,2027.0,5"
        );
        Assert.Equal([2, 3], study.Projects.Select(project => project.Value.Mean()));
        Assert.Equal([new Limit("capex", "2027", null, 5)], study.Limits);
    }

    [Fact]
    public void The_decimal_mark_setting_settles_an_ambiguous_file() =>
        Assert.Equal(
            1234,
            Given
                .Study("projects.csv\nid;npv\nA;1.234", "settings.csv\nsetting;value\ndecimal mark;comma")
                .Projects[0]
                .Value.Mean()
        );

    [Fact]
    public void Whatever_is_left_out_is_noted()
    {
        var notes = StudyReader
            .Read(
                Given.Files(
                    "projects.csv\nid,npv,owner,staff\nA,1,Operations,3",
                    "trials.csv\ntrial,A\n1,5\n2,7",
                    "minutes.csv\nhello",
                    "photo.jpg\nx"
                )
            )
            .Notes;
        Assert.All(["owner", "staff", "\"trial\"", "minutes.csv", "photo.jpg", "trials of A"], word =>
            Assert.Contains(notes, note => note.Contains(word))
        );
    }

    [Fact]
    public void The_template_is_a_valid_study_alone_or_zipped()
    {
        using var buffer = new MemoryStream();
        using (var zip = new ZipArchive(buffer, ZipArchiveMode.Create))
        using (var entry = zip.CreateEntry("folder/plan.xlsx").Open())
            entry.Write(Template.Workbook());
        Assert.All([Template.Workbook(), buffer.ToArray()], content =>
        {
            var study = StudyReader.Read([InputFile.Of("upload", content)]).Study;
            Assert.Equal(
                (6, 2, 1, 2, "$M"),
                (
                    study.Projects.Count,
                    study.Limits.Count,
                    study.Rules.Count,
                    study.Correlations.Entries.Count,
                    study.Settings.Currency
                )
            );
        });
    }

    [Fact]
    public void Workbook_cells_that_only_look_blank_are_problems()
    {
        var problems = Assert
            .Throws<BadInputException>(() =>
                ReadWorkbook(sheet =>
                {
                    sheet.Cell("C2").Value = XLError.CellReference;
                    sheet.Cell("C3").FormulaA1 = "B3*2";
                })
            )
            .Problems;
        Assert.Equal([(2, "cost"), (3, "cost")], problems.Select(problem => (problem.Row.Value, problem.Column)));
    }

    [Fact]
    public void A_merged_label_covers_all_its_rows() =>
        Assert.Equal(
            ["Site", "Site"],
            ReadWorkbook(sheet => sheet.Range("D2:D3").Merge().FirstCell().Value = "Site")
                .Projects.Select(project => project.ExclusiveGroup)
        );

    [Fact]
    public void Damaged_files_are_refused_and_never_crash()
    {
        var random = new Random(3);
        byte[][] originals = [Template.Workbook(), Encoding.UTF8.GetBytes(Clean)];
        for (var k = 0; k < 400; k++)
        {
            byte[] content = [.. originals[k % 2]];
            for (var hit = 0; hit < 3; hit++)
            {
                content[random.Next(content.Length)] = (byte)(
                    k % 4 == 1 ? "\",;\n(-%"[random.Next(7)] : random.Next(256)
                );
            }
            var failure = Record.Exception(() =>
                StudyReader.Read([InputFile.Of("plan", k % 5 == 0 ? content[..random.Next(content.Length)] : content)])
            );
            Assert.True(failure is null or BadInputException, failure?.ToString());
        }
    }

    private static Study ReadWorkbook(Action<IXLWorksheet> change)
    {
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet("Sheet1");
        sheet
            .Cell("A1")
            .InsertData(new object[][] { ["id", "npv", "cost", "exclusive group"], ["A", 1, 2], ["B", 3, 4] });
        change(sheet);
        using var buffer = new MemoryStream();
        workbook.SaveAs(buffer);
        return StudyReader.Read([InputFile.Of("plan.xlsx", buffer.ToArray())]).Study;
    }

    private static void AssertClean(Study study) =>
        Assert.Equal(
            [("Café", 1200.5, 800, "Süd"), ("Süd", -250, 0, "")],
            study.Projects.Select(project =>
                (project.Id, project.Value.Mean(), (int)project.Use.Single(), string.Concat(project.Requires))
            )
        );
}
