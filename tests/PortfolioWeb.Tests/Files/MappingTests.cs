using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.SipMath;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class MappingTests
{
    private const string Foreign = """
        liste.csv
        Investitionen
        Hanke;Nykyarvo;Streuung;Kosten 27;Rang;Notiz
        Werk;1.200;300;900;1;x
        Lager;400;100;250;2;y
        """;

    private const string Mapping = """
        {
          "sheets": {
            "liste": {
              "headerRow": 2,
              "decimalMark": "comma",
              "columns": {
                "Hanke": "id", "Nykyarvo": "npv", "Streuung": "sd",
                "Kosten 27": "resource:capex 2027", "Rang": "label", "Notiz": "ignore"
              }
            }
          },
          "settings": { "default correlation": 0.25 },
          "budgets": { "capex": "1,000" },
          "distributions": { "Lager": "lognormal" }
        }
        """;

    [Fact]
    public void A_mapping_makes_a_study_of_foreign_columns()
    {
        Assert.Contains("\"Hanke\"", Assert.Single(Given.Problems(Foreign)).Message);
        var study = StudyReader
            .Read(Given.Files(Foreign), ImportMapping.Parse(ImportMapping.Parse(Mapping).ToJson()))
            .Study;
        Assert.Equal(
            [new NormalValue(1200, 300), new LognormalValue(400, 100)],
            study.Projects.Select(project => project.Value)
        );
        Assert.Equal([new ResourceColumn("capex", "2027")], study.Resources);
        Assert.Equal([new Limit("capex", null, null, 1000)], study.Limits);
        Assert.Equal(("Rang", 0.25), (Assert.Single(study.Projects[0].Attributes).Key, study.Correlations.Default));
    }

    [Theory]
    [InlineData("\"Streuung\": \"sd\"", "\"Risiko\": \"sd\"", "\"Risiko\", which this header lacks")]
    [InlineData("\"Lager\": ", "\"Lagr\": ", "Did you mean \"Lager\"")]
    [InlineData("\"capex\": ", "\"opex\": ", "No project column is called \"opex\"")]
    [InlineData("\"headerRow\"", "\"header\"", "cannot be read")]
    [InlineData("\"headerRow\": 2", "\"encoding\": \"klingon\"", "not an encoding")]
    public void No_part_of_a_mapping_is_silently_ignored(string right, string wrong, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<BadInputException>(() =>
                    StudyReader.Read(Given.Files(Foreign), ImportMapping.Parse(Mapping.Replace(right, wrong)))
                )
                .Message
        );

    [Fact]
    public void Common_names_are_understood_and_noted()
    {
        var (study, notes) = StudyReader.Read(
            Given.Files(
                """
                projects.csv
                Project Name,Worst case,Most likely,Best case,Probability of success,FY27 Capex
                Dam,0,30,90,50%,7
                """,
                "limits.csv\nResource,Year,Budget\ncapex,2027,5"
            )
        );
        Assert.Equal(new ChanceValue(0.5, new TriangularValue(0, 30, 90), 0), study.Projects[0].Value);
        Assert.Equal([new Limit("capex", "fy27", null, 5)], study.Limits);
        Assert.Contains(notes, note => note.Contains("\"Worst case\" as min"));
    }

    [Fact]
    public void A_chosen_code_page_is_used()
    {
        var bytes = PortfolioWeb.Files.Sheets.TextEncoding.Named("windows-1250").GetBytes("id,npv\nŁódź,1");
        var mapping = new ImportMapping { Sheets = { ["plan"] = new() { Encoding = "windows-1250" } } };
        var study = StudyReader.Read([InputFile.Of("plan.csv", bytes)], mapping).Study;
        Assert.Equal("Łódź", study.Projects[0].Id);
    }

    [Theory]
    [InlineData(
        "library.xml\n<SLURP name='x'><SIP name='A' count='3' type='CSV'> 1,2,6 </SIP>"
            + "<SIP name='B' count='3' type='CSV'>8e-01,0.2,0.5</SIP></SLURP>"
    )]
    [InlineData("library.csv\nA,B\n1,0.8\n2,0.2\n6,0.5")]
    public void A_library_of_trials_joins_its_projects(string library) =>
        Assert.Equal(
            [3, 0.5],
            Given.Study("projects.csv\nid,cost\nA,1\nB,2", library).Projects.Select(project => project.Value.Mean()),
            (a, b) => Math.Abs(a - b) < 1e-12
        );

    [Fact]
    public void A_library_that_miscounts_its_trials_is_refused() =>
        Assert.Contains(
            "has 2",
            Assert.Single(Given.Problems("library.xml\n<SLURP><SIP name='A' count='3'>1,2</SIP></SLURP>")).Message
        );

    [Fact]
    public void A_library_of_recipes_gives_their_distributions_and_correlation()
    {
        const string Library = """
            plan.SIPmath
            {
              "libraryType": "SIPmath_3_0",
              "globalVariables": [
                { "name": "m",
                  "value": { "columns": ["A", "B"], "matrix": [ { "row": "B", "col": "A", "value": 0.8 } ] } }
              ],
              "U01": {
                "rng": [
                  { "name": "r1", "function": "HDR_2_0", "arguments": { "varId": 1 } },
                  { "name": "r2", "function": "HDR_2_0", "arguments": { "varId": 2 } }
                ],
                "copula": [
                  { "name": "g", "function": "GaussianCopula", "copulaLayer": ["c1", "c2"],
                    "arguments": { "correlationMatrix": { "value": "m" }, "rng": ["r1", "r2"] } }
                ]
              },
              "sips": [
                { "name": "A", "function": "Metalog_1_0",
                  "ref": { "source": "copula", "name": "g", "copulaLayer": "c1" },
                  "arguments": { "aCoefficients": [10, 2] } },
                { "name": "B", "function": "Metalog_1_0",
                  "ref": { "source": "copula", "name": "g", "copulaLayer": "c2" },
                  "arguments": { "aCoefficients": [0, 1], "lowerBound": 4, "upperBound": 6 } }
              ]
            }
            """;
        var values = Given.Values(Given.Study(Library));

        // Two terms are a logistic distribution, and between bounds these two are a uniform one.
        Assert.Equal(
            2 * Math.PI / Math.Sqrt(3),
            MathNet.Numerics.Statistics.Statistics.StandardDeviation(values[0]),
            0.3
        );
        Assert.Equal(4.5, MathNet.Numerics.Statistics.Statistics.Quantile(values[1], 0.25), 0.09);
        Assert.Equal(0.786, MathNet.Numerics.Statistics.Correlation.Spearman(values[0], values[1]), 0.04);
    }

    [Fact]
    public void The_metalogs_terms_come_in_keelins_order()
    {
        var logit = Math.Log(0.8 / 0.2);
        var centred = 0.3;
        double[] wanted = [1, logit, centred * logit, centred, 0.09, 0.09 * logit, 0.027, 0.027 * logit];
        Assert.Equal(
            wanted,
            wanted.Select((_, k) => SipRecipes.Metalog([.. new double[k], 1], 0.8, null, null)),
            (a, b) => Math.Abs(a - b) < 1e-12
        );
    }
}
