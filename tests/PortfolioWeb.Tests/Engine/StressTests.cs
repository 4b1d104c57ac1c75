using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>A stress must give what typing the moved figures into the list would.</summary>
public class StressTests
{
    private const string Ratings =
        "ratings.csv\nrating,cost low,cost high,benefit low,benefit high\nHigh,-10%,50%,-40%,10%";

    public static TheoryData<string, double, double, double, double> Moves =>
        new()
        {
            { "costs=1.25", 1.25, 1, 0.07, 1 },
            { "benefits=-10%", 1, 0.9, 0.07, 1 },
            { "discount rate=+3%", 1, 1, 0.10, 1 },
            { "price=0.8", 1, 1, 0.07, 0.8 },
            { "costs=+25%;benefits=1.1;discount rate=-2%", 1.25, 1.1, 0.05, 1 },
        };

    [Theory]
    [MemberData(nameof(Moves))]
    public void Worked_out_values_move_as_if_the_list_had_been_changed(
        string stresses,
        double cost,
        double benefit,
        double rate,
        double price
    )
    {
        var stressed = Stressed(List(1, 1, 0.07, 1), stresses.Split(';'));

        var retyped = List(cost, benefit, rate, price);

        var exposure = new Exposure(stressed);
        foreach (var (moved, typed) in stressed.Projects.Zip(retyped.Projects))
        {
            Assert.Equal(typed.Value.Mean(), exposure.ExpectedNpv(moved), 1e-9);
            Assert.Equal(typed.Value.Variance() ?? 0, moved.Value.Variance() ?? 0, 1e-7);
            Assert.Equal(typed.Use.Take(2), moved.Use.Take(2));
        }
    }

    [Theory]
    [InlineData("npv", "30")]
    [InlineData("npv,sd", "30,8")]
    [InlineData("npv,sd,distribution", "30,8,lognormal")]
    [InlineData("min,mode,max", "5,20,80")]
    [InlineData("min,mode,max,distribution", "5,20,80,pert")]
    [InlineData("p10,p50,p90", "5,20,60")]
    public void A_given_npv_falls_by_the_extra_cost_and_grows_with_its_benefit(string columns, string cells)
    {
        var study = Given.Study(
            $"projects.csv\nid,unit,capex 2027,capex 2029,{columns}\nA,X,100,121,{cells}\nB,Y,100,121,{cells}",
            "settings.csv\nsetting,value\ndiscount rate,10%"
        );
        var given = study.Projects[0].Value;

        // The investment is worth 100 + 121 / 1.1² = 200 now.
        var dearer = Stressed(study, "use:capex=1.1@unit:X");
        Assert.Equal([given.Mean() - 20, given.Mean()], Totals.AmountsOf(dearer, "npv"), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(given.Variance(), dearer.Projects[0].Value.Variance());
        Assert.Equal([110, 133.1], dearer.Projects[0].Use);

        var richer = Stressed(study, "benefits=1.5");
        Assert.Equal((1.5 * (given.Mean() + 200)) - 200, Totals.AmountsOf(richer, "npv")[0], 1e-9);
        Assert.Equal(2.25 * given.Variance().Value, richer.Projects[0].Value.Variance().Value, 1e-7);
    }

    [Theory]
    [InlineData("lognormal", "")]
    [InlineData("lognormal", "0.7")]
    [InlineData("normal", "0.7")]
    public void Less_benefit_moves_each_successful_trial_and_no_failure(string shape, string chance)
    {
        var failure = chance.Length == 0 ? "" : "-500";
        var study = Given.Study(
            $"projects.csv\nid,cost,npv,sd,distribution,chance,failure npv\nA,100,30,8,{shape},{chance},{failure}"
        );

        var moved = Given.Values(Stressed(study, "benefits=0.6"))[0];

        var expected = Given.Values(study)[0].Select(npv => npv < -400 ? npv : (0.6 * (npv + 100)) - 100);
        Assert.Equal(expected, moved, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory]
    [InlineData("")]
    [InlineData("\nfirst period,2028")]
    public void A_field_follows_its_production_and_its_running_costs(string now)
    {
        var stressed = Stressed(Field(4, 30), "production=1.5", "opex=+20%");

        Assert.Equal(
            new Scenario().ApplyTo(Field(6, 36)).Projects[0].Value.Mean(),
            stressed.Projects[0].Value.Mean(),
            1e-9
        );

        Study Field(double production, double opex) =>
            Given.Study(
                $"projects.csv\nid,capex 2027,production 2029,opex 2029,chance\nA,100,{production},{opex},0.6",
                $"settings.csv\nsetting,value\ndiscount rate,10%\nprice,70{now}"
            );
    }

    [Fact]
    public void A_groups_correlation_and_a_risks_chance_reach_the_figures()
    {
        var study = Given.Study(
            "projects.csv\nid,unit,npv,sd\nA,X,10,3\nB,X,10,4\nC,Y,10,5",
            "risks.csv\nrisk,chance,projects,loss\nFlood,0,C,20"
        );
        var all = Plan.Of(["A", "B", "C"]);

        Assert.Equal((30, 50 + (2 * 0.5 * 3 * 4)), Figures("correlation=0.5@unit:X"));
        Assert.Equal((30, 50 + (2 * 0.5 * (12 + 15 + 20))), Figures("correlation=0.5"));
        Assert.Equal((25, 50 + (400 * 0.25 * 0.75)), Figures("chance:flood=25%"));

        (double, double) Figures(string stress)
        {
            var choices = new Scenario { Risk = "variance" }.Stressed(StressText.Read(stress, ""));
            var scored = new PortfolioWeb.Engine.Insight.PortfolioAnalyst(SimulatedScenario.Of(study, choices)).Score(
                all
            );
            return (Math.Round(scored.ExpectedNpv, 6), Math.Round(scored.Risk, 6));
        }
    }

    [Theory]
    [InlineData("benefit=1.1", "Did you mean")]
    [InlineData("cost=+10%", "Put them in one unit")]
    [InlineData("discount rate=9%", "with its sign")]
    [InlineData("discount rate=+2%", "Move the benefits instead")]
    [InlineData("price=0.9", "Move the benefits instead")]
    [InlineData("benefits=-150%", "Give a factor")]
    [InlineData("correlation=0.3", "at least two projects")]
    [InlineData("benefits=0.9@unit:Z", "No project has the unit")]
    [InlineData("benefits", "is not DRIVER=LEVEL")]
    public void A_stress_that_cannot_move_anything_is_refused(string stress, string mend)
    {
        var study = Given.Study("projects.csv\nid,unit,npv ($M),cost ($k)\nA,X,3,900\nB,Y,2,400");

        Assert.Contains(mend, Assert.Throws<BadInputException>(() => Stressed(study, stress)).Problems[0].Message);
    }

    private static Study Stressed(Study study, params string[] stresses) =>
        new Scenario().Stressed([.. stresses.Select(text => StressText.Read(text, ""))]).ApplyTo(study);

    // A yearly benefit, a ratio, each of those rated, and a field. A ratio's benefit stays when its cost moves.
    private static Study List(double cost, double benefit, double rate, double price)
    {
        var capex = $"{100 * cost},{60 * cost}";
        return Given.Study(
            $"""
            projects.csv
            id,capex 2027,capex 2028,production 2028,annual benefit,annual cost,life,benefit cost ratio,risk rating
            A,{capex},,{50 * benefit},5,6,,
            B,{capex},,,,,{1.8 * benefit / cost},
            C,{capex},,{50 * benefit},5,6,,High
            D,{capex},,,,,{1.8 * benefit / cost},High
            E,{capex},{4 * benefit},,,,,
            """,
            Ratings,
            $"settings.csv\nsetting,value\ndiscount rate,{rate}\nprice,{70 * price}\nprice volatility,20%"
        );
    }
}
