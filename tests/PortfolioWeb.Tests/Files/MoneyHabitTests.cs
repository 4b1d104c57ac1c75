using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>The ways in which real lists write money. Expected figures are worked out by hand.</summary>
public class MoneyHabitTests
{
    [Theory]
    [InlineData("Investment", "Year 1 CF,Year 2 CF")]
    [InlineData("Capex", "Cash flow 1,Cash flow 2")]
    [InlineData("Anschaffungskosten", "CF1,CF2")]
    public void An_outlay_beside_flows_that_lack_it_is_asked_about(string outlay, string flows)
    {
        var reading = Reading.OfFlows($"id,{outlay},{flows}\nA,100,110,121", $"{outlay},,500");

        Assert.Equal([100], reading.Answer("subtract").Npvs);
        Assert.Equal([100], reading.Answer("subtract").Use(outlay));
        Assert.Equal([220], reading.Answer("included").Npvs);
    }

    [Fact]
    public void Cost_beside_cash_flow_keeps_its_documented_meaning_with_a_warning()
    {
        var reading = Reading.OfFlows("id,cost,cash flow 1,cash flow 2\nA,100,110,121", "cost,,500");

        Assert.Equal([220], reading.Npvs);
        Assert.Contains("Should it be subtracted", Assert.Single(reading.Inspection.Warnings));
        Assert.Equal([100], reading.Answer("subtract", isOpen: false).Npvs);
    }

    [Fact]
    public void An_outlay_by_period_is_subtracted_in_each_of_its_periods()
    {
        var reading = Reading.OfFlows("id,Investment 2027,Investment 2028,CF 2028,CF 2029\nA,100,55,110,121");

        Assert.Equal([50], reading.Answer("subtract").Npvs);
    }

    [Fact]
    public void A_column_that_may_hold_the_later_years_is_asked_about()
    {
        var reading = Reading.Of("id,npv,cost 2027,Future funding need\nA,9,1,20", "cost,,30");

        Assert.Equal([21], reading.Answer("counts").Use("cost"));
        Assert.Equal([1], reading.Answer("apart").Use("cost"));
    }

    [Fact]
    public void Savings_by_year_are_cash_flows_and_several_outlays_can_be_subtracted()
    {
        var reading = Reading.OfFlows(
            "id,Equipment,Installation,Yr 1 savings,Yr 2 savings\nA,70,30,110,121",
            "Equipment,,99"
        );

        Assert.Equal([130], reading.Answer("subtract").Npvs);
        Assert.Equal([100], reading.Answer("subtract all").Npvs);
    }

    [Fact]
    public void A_limit_in_millions_holds_costs_in_thousands() =>
        Assert.Equal(2_000, Reading.Of("id,npv,cost ($k)\nA,1,5", "cost ($M),,2").Study.Limits[0].Max);

    [Fact]
    public void Flows_that_show_their_outlay_raise_nothing() =>
        Assert.Equal([0], Reading.OfFlows("id,Capex,CF0,CF1\nA,100,-100,110", "capex,,500").WithNoQuestion().Npvs);

    [Theory]
    [InlineData("Initial cost,CF0,CF1")]
    [InlineData("Initial investment,2027 cash flow,2028 cash flow")]
    public void An_outlay_that_is_repeated_as_the_first_flow_counts_once(string header) =>
        Assert.Equal([100], Reading.OfFlows($"id,{header}\nA,100,-100,220").WithNoQuestion().Npvs);

    [Fact]
    public void A_first_flow_that_is_nearly_the_outlay_is_asked_about()
    {
        var reading = Reading.OfFlows("id,Initial cost,CF0,CF1\nA,100,-90,220");

        Assert.Equal([110], reading.Answer("once").Npvs);
        Assert.Equal([10], reading.Answer("both").Npvs);
    }

    [Fact]
    public void Negative_costs_are_asked_about_only_when_a_whole_column_is()
    {
        var reading = Reading.Of("id,npv,Capex\nA,1,(700)\nB,2,-500", "Capex,,1000");

        Assert.Equal([700, 500], reading.Answer("spent").Use("capex"));
        Assert.Equal([-700, -500], reading.Answer("comes back").Use("capex"));
        Reading.Of("id,npv,Capex\nA,1,700\nB,2,-500", "Capex,,1000").WithNoQuestion();
        Reading.Of("id,npv,emissions\nA,1,-7\nB,2,-5", "emissions,,-6").WithNoQuestion();
    }

    [Theory]
    [InlineData("cost FY27,cost FY28,cost FY29,cost FY27-29")]
    [InlineData("cost 2027,cost 2028,cost 2029,cost 2027-2029")]
    [InlineData("cost 2027,cost 2028,cost 2029,Cost")]
    [InlineData("cost 2027 Q1,cost 2027 Q2,cost 2027 Q3,cost 2027")]
    [InlineData("FY27,FY28,FY29,FY27-29")]
    [InlineData("2027,2028,2029,cost")]
    [InlineData("Cost (2027),Cost (2028),Cost (2029),Cost (total)")]
    public void A_total_column_is_not_one_more_period(string header) =>
        Assert.Equal([6], Reading.Of($"id,npv,{header}\nA,9,1,2,3,6", "cost,,10").WithNoQuestion().Use("cost"));

    [Fact]
    public void A_span_that_does_not_add_up_is_asked_about_and_financial_years_are_not_spans()
    {
        var reading = Reading.Of("id,npv,cost FY27,cost FY28,cost FY27-29\nA,9,1,2,7", "cost,,10");

        Assert.Equal([3], reading.Answer("total").Use("cost"));
        Assert.Equal([10], reading.Answer("on top").Use("cost"));
        Assert.Equal(
            [2],
            Reading.Of("id,npv,cost 2027-28,cost 2028-29\nA,9,1,1", "cost,,9").WithNoQuestion().Use("cost")
        );
    }

    [Fact]
    public void A_total_of_the_cash_flows_is_not_one_more_flow() =>
        Assert.Equal([100], Reading.OfFlows("id,cash flow 0,cash flow 1,cash flow total\nA,-100,220,120").Npvs);

    [Theory]
    [InlineData("Capex P10,Capex P50,Capex P90", "P50")]
    [InlineData("P10 capex,P50 capex,P90 capex", "P50")]
    [InlineData("Capex low,Capex likely,Capex high", "likely")]
    public void Estimates_of_one_cost_are_not_added_up(string header, string middle)
    {
        var reading = Reading.Of($"id,npv,{header}\nA,9,20,25,33", "capex,,100");

        Assert.Equal([25], reading.Answer(middle).Use("capex"));
    }

    [Fact]
    public void A_limit_on_one_percentile_needs_no_question() =>
        Reading.Of("id,npv,Capex P10,Capex P50,Capex P90\nA,9,20,25,33", "capex,P90,100").WithNoQuestion();

    [Theory]
    [InlineData("cost Future")]
    [InlineData("Cost, later years")]
    [InlineData("Thereafter")]
    [InlineData("cost 2029+")]
    [InlineData("Cost FY29-FY33")]
    [InlineData("Beyond FY28 cost")]
    [InlineData("cost 2029-33")]
    public void Later_years_count_in_the_total_and_in_no_single_year(string header)
    {
        var reading = Reading.Of($"id,npv,cost FY27,cost FY28,\"{header}\"\nA,9,1,2,20", "cost,,30\ncost,each,5");

        Assert.Equal([23], reading.WithNoQuestion().Use("cost"));
        Assert.Equal(["FY27", "FY28"], reading.Study.PeriodsOf("cost"));
    }

    [Fact]
    public void A_blank_cost_is_warned_of_and_one_to_be_determined_is_asked_about()
    {
        var blank = Reading.Of("id,npv,cost\nA,1,5\nCulvert,8,", "cost,,10");
        var pending = Reading.Of("id,npv,cost\nA,1,5\nB,1,5\nCulvert,8,TBD", "cost,,10");

        Assert.Matches("priced.*Culvert", Assert.Single(blank.Inspection.Warnings));
        Assert.Equal(["A", "Culvert"], blank.Ids);
        Assert.Equal(["A"], blank.Answer("leave out", isOpen: false).Ids);
        Assert.Equal([5, 5, 0], pending.Answer("free").Use("cost"));
        Reading.Of("id,npv,cost\nA,1,5\nB,8,0", "cost,,10").WithNoQuestion();
    }

    [Theory]
    [InlineData("Initial cost ($M),Cash flow 1 ($k)\nA,2,3300")]
    [InlineData("Initial cost (EUR m),Cash flow 1 (k€)\nA,2,3300")]
    [InlineData("Initial cost,Cash flow 1\n,$M,$000\nA,2,3300")]
    public void Different_multiples_of_money_are_never_added_as_they_stand(string rest)
    {
        var reading = Reading.OfFlows($"id,{rest}");

        Assert.Equal([1], reading.Answer("convert").Npvs);
        Assert.Equal([2998], reading.Answer("same").Npvs);
    }

    [Fact]
    public void Two_currencies_are_refused_and_two_spellings_of_one_unit_are_not()
    {
        var mixed = Reading.OfFlows("id,Initial cost,Cash flow 1\nA,€2,$3");

        Assert.Contains("currencies are not converted", Assert.Single(mixed.Inspection.Problems).Message);
        Assert.Equal(
            [3],
            Reading.Of("id,npv,cost 1 ($k),cost 2 ($000)\nA,1,1,2", "cost,,5").WithNoQuestion().Use("cost")
        );
    }

    [Theory]
    [InlineData("Cost", "$1.2M", 1_200_000)]
    [InlineData("Cost", "450k", 450_000)]
    [InlineData("Cost", "\"1,5 Mio. €\"", 1_500_000)]
    [InlineData("Cost", "2 bn", 2e9)]
    [InlineData("Cost ($k)", "1.2M", 1_200)]
    public void Amounts_may_end_in_their_multiple(string header, string amount, double expected)
    {
        var mark = amount.Contains(',') ? """{"settings": {"decimal mark": "comma"}}""" : "{}";
        var reading = Reading.Of($"id,npv,{header},Room\nA,1,{amount},2B", "cost,,3M", mark).WithNoQuestion();

        Assert.Equal([expected], reading.Use("cost"));
        Assert.Equal(header == "Cost" ? 3e6 : 3e3, reading.Study.Limits[0].Max);
        Assert.Equal("2B", reading.Study.Projects[0].Attributes["Room"]);
    }

    [Fact]
    public void A_bare_number_among_millions_is_asked_about() =>
        Assert.Equal(
            [1.2e6, 8e5],
            Reading.Of("id,npv,cost\nA,1,1.2M\nB,1,800", "cost,,9").Answer("thousands").Use("cost")
        );

    [Theory]
    [InlineData("Expected NPV")]
    [InlineData("Risked NPV")]
    [InlineData("eNPV ($M)")]
    public void An_expected_npv_is_not_risked_again_unasked(string header)
    {
        var reading = Reading.Of($"id,{header},Probability of success,failure npv\nA,60,20%,-10");

        Assert.Equal([60], reading.Answer("risked").Npvs);
        Assert.Equal([4], reading.Answer("on success").Npvs);
    }

    [Theory]
    [InlineData("Cash flow 2-3")]
    [InlineData("Years 2-3")]
    [InlineData("CF years 2 to 3")]
    [InlineData("Cash flow (years 2–3)")]
    public void A_span_of_cash_flows_counts_for_each_of_its_years(string header)
    {
        var reading = Reading.OfFlows($"id,Initial cost,Cash flow 1,{header}\nA,100,110,1331");

        Assert.Equal([2100], reading.Answer("each year").Npvs);
        Assert.Equal([1050], reading.Answer("in all").Npvs);
    }

    [Theory]
    [InlineData("Probability of success (%)")]
    [InlineData("Chance %")]
    [InlineData("Chance（％）")]
    [InlineData("Erfolgswahrscheinlichkeit in %")]
    public void A_percent_sign_in_the_header_applies_to_its_numbers(string header) =>
        Assert.Equal([30, 2], Reading.Of($"id,npv,{header}\nA,200,15\nB,200,1").WithNoQuestion().Npvs);

    [Fact]
    public void A_column_of_probabilities_under_another_name_is_warned_of()
    {
        var reading = Reading.Of("id,npv,Likelihood of failure\nA,200,25");

        Assert.Equal([200], reading.Npvs);
        Assert.Equal([150], reading.Answer("failure", isOpen: false).Npvs);
    }

    [Fact]
    public void An_sd_in_percent_is_asked_about()
    {
        var study = Reading.Of("id,npv,sd (%)\nA,200,10").Answer("share").Study;

        Assert.Equal(400, study.Projects[0].Value.Variance());
    }

    [Fact]
    public void A_benefit_may_be_before_or_after_the_cost()
    {
        var reading = Reading.Of("name,cost,benefit\nSchool,12,20\nRoad,20,31", "cost,,25");

        Assert.Single(reading.Inspection.Problems);
        Assert.Equal([20, 31], reading.Answer("net").Npvs);
        Assert.Equal([8, 11], reading.Answer("gross").Npvs);
    }

    [Fact]
    public void Years_alone_belong_to_the_resource_that_the_limits_lack_or_are_asked_about()
    {
        const string List = "id,npv,2027,2028\nA,9,1,2";

        Assert.Equal([2], Reading.Of(List, "capex,each,5").WithNoQuestion().Use("capex", "2028"));
        Assert.Equal([100], Reading.OfFlows("id,2027,2028\nA,-100,220").Answer("cash flow").Npvs);
    }
}
