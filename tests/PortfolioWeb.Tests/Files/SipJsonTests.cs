using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.SipMath;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class SipJsonTests
{
    private const string Logistic = """ "function": "Metalog_1_0", "arguments": {"aCoefficients": [0, 3]} """;
    private const string Generalised = """
        "function": "GeneralizedMetalog",
        "arguments": {
          "aCoefficients": {"type": "globalVariables", "value": "table"},
          "dims": [{"type": "parameter", "name": "seven"}]
        }
        """;

    [Fact]
    public void The_standards_first_library_gives_its_calibration_trials()
    {
        const string Sip = """
            "function": "Metalog_1_0",
            "arguments": {"aCoefficients": [
              -0.44366710027334577, 0.31428823046335125, -0.46025990428473268, 0.52556291243339126, 2.11565238380833565
            ]}
            """;
        Assert.Equal(
            [0.108155020321771, 0.422196005333154, -0.0278776878964113],
            Trials(Library(Sip, seeds: """ "entity": 1, "varId": 1, "seed3": 2, "seed4": 2 """))[..3],
            (a, b) => Math.Abs(a - b) < 1e-12
        );
    }

    [Theory]
    [InlineData(""" "varId": "7" """)]
    [InlineData(""" "varId": {"type": "globalVariables", "value": "seven"} """)]
    [InlineData(""" "varId": {"type": "parameter", "name": "seven"} """)]
    public void A_seed_may_be_given_by_name(string seeds) =>
        Assert.Equal(Trials(Library(Logistic)), Trials(Library(Logistic, seeds)));

    [Fact]
    public void A_generalised_metalog_takes_the_row_that_its_parameters_choose() =>
        Assert.Equal(Trials(Library(Logistic)), Trials(Library(Generalised)));

    [Fact]
    public void A_lookup_table_is_of_cumulative_probabilities() =>
        Assert.Equal(
            Enumerable.Range(1, 1_000).Select(trial => SipUniforms.Hdr(trial, 7, 0, 0, 0) <= 0.3 ? -5.0 : 8),
            Trials(Library(""" "function": "Lookup_Table", "arguments": {"value": [[0.3, -5], [1, 8]]} """))
        );

    [Theory]
    [InlineData("", 1.5, -2.2)]
    [InlineData("nearest", 2, -2)]
    [InlineData("up", 2, -3)]
    [InlineData("down", 1, -2)]
    public void An_array_gives_its_own_trials_rounded_as_asked(string rounding, double first, double second)
    {
        var sip = $$""" "function": "SIP_Array", "rounding": "{{rounding}}", "arguments": {"value": [1.5, -2.2]} """;
        Assert.Equal([first, second], Trials(Library(sip).Replace("HDR_2_0", "Index")));
    }

    [Fact]
    public void The_librarys_count_holds_and_a_tools_own_version_of_a_sip_is_passed_over()
    {
        const string Both = $$"""{{Logistic}} }, {"name": "A", "environment": "Excel", "function": "RiskNormal" """;
        Assert.Equal(
            Trials(Library(Logistic))[..50],
            Trials(Library(Both).Replace("\"sips\"", "\"PM_Trials\": 50, \"sips\""))
        );
    }

    [Theory]
    [InlineData(Logistic, """ "seed3": {"type": "parameter", "name": "mine"} """, "parameter \"mine\"")]
    [InlineData(Logistic, """ "counter": 5 """, "counter is 5")]
    [InlineData(
        """ "function": "SIP_Array", "arguments": {"url": "a.csv", "value": "A"} """,
        "",
        "another file, a.csv"
    )]
    [InlineData(""" "function": "SIP_Array", "arguments": {"value": [1, 2]} """, "", "drawn from by HDR_2_0")]
    [InlineData(""" "function": "Lookup_Table", "arguments": {"value": [[0.6, 1], [0.4, 2]]} """, "", "Lookup_Table")]
    [InlineData(""" "function": "Metalog_2_0", "arguments": {"aCoefficients": [1,1,0,0,0,0,1]} """, "", "7 terms")]
    [InlineData(""" "function": "PsiNormal" """, "", "PsiNormal")]
    public void What_cannot_be_read_is_refused_by_name(string sip, string seeds, string words) =>
        Assert.Contains(words, Assert.Single(Given.Problems(Library(sip, seeds))).Message);

    private static string Library(string sip, string seeds = """ "varId": 7 """) =>
        $$"""
            plan.SIPmath
            {
              "globalVariables": [
                {"name": "seven", "value": 7},
                {"name": "table", "value": [
                  {"seven": 6, "aCoefficients": [1, 1]}, {"seven": 7, "aCoefficients": [0, 3]}
                ]}
              ],
              "U01": {"rng": [{"name": "r", "function": "HDR_2_0", "arguments": { {{seeds}} } }]},
              "sips": [{"name": "A", "ref": {"source": "rng", "name": "r"}, {{sip}} }]
            }
            """;

    private static double[] Trials(string library) =>
        ((UploadedValue)Assert.Single(Given.Study(library).Projects).Value).Trials.ToArray();
}
