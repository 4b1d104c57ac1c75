using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.Studies;

/// <summary>The sum that gives a project's expected NPV, written out for a planner to check by hand.</summary>
internal sealed class WorkedValue : IValueVisitor<string>
{
    private const int MostTerms = 6;

    public static string Of(ProjectValue value) => value.Accept(new WorkedValue());

    public string Visit(CertainValue value) => $"The NPV is {Show(value.Npv)}, as given.";

    public string Visit(NormalValue value) => Given(value.Npv, value.Sd);

    public string Visit(LognormalValue value) => Given(value.Npv, value.Sd);

    public string Visit(TriangularValue value) =>
        $"The three estimates average ({Show(value.Min)} + {Show(value.Mode)} + {Show(value.Max)}) ÷ 3 = "
        + $"{Show(value.Mean())}.";

    public string Visit(PertValue value) =>
        $"PERT counts the likeliest estimate four times: ({Show(value.Min)} + 4 × {Show(value.Mode)} + "
        + $"{Show(value.Max)}) ÷ 6 = {Show(value.Mean())}.";

    public string Visit(PercentileValue value) =>
        $"A curve through the low case of {Show(value.Low)}, the middle of {Show(value.Middle)} and the high case of "
        + $"{Show(value.High)} averages {Show(value.Mean())}.";

    public string Visit(CashFlowValue value)
    {
        var flows = value.Flows.Where(flow => flow.Amount != 0).OrderBy(flow => flow.Time).ToList();
        List<string> terms = [.. flows.Select(flow => Term(flow, value.Rate))];
        if (terms.Count > MostTerms)
            terms = [.. terms.Take(MostTerms - 2), "+ …", terms[^1]];
        if (value.InitialCost != 0)
            terms.Insert(0, $"− {Show(value.InitialCost)}");
        var sum = terms.Count == 0 ? "0" : string.Join(' ', terms).TrimStart('+', ' ');
        var withRates =
            value.RateUncertainty > 0 ? $" With the rate's uncertainty it averages {Show(value.Mean())}." : "";
        return $"Discounted at {Show(100 * value.Rate)}% a period: {sum} = {Show(value.OnAverages())}.{withRates}";
    }

    public string Visit(OilAndGasValue value) =>
        $"Production of {Show(value.Production.Sum())} at the expected prices, less costs of "
        + $"{Show(value.Costs.Sum())}, "
        + $"discounted at {Show(100 * value.Rate)}% a period, comes to {Show(value.Mean())}.";

    public string Visit(ChanceValue value) =>
        $"{value.OnSuccess.Accept(this)} That is on success. With the chance of failure: {Show(100 * value.Chance)}% × "
        + $"{Show(value.OnSuccess.Mean())} + {Show(100 * (1 - value.Chance))}% × {Show(value.FailureNpv)} = "
        + $"{Show(value.Mean())}.";

    public string Visit(UploadedValue value) => $"Its {value.Trials.Length:N0} trials average {Show(value.Npv)}.";

    public string Visit(YearlyValue value)
    {
        var net = value.Cost == 0 ? Show(value.Benefit) : $"({Show(value.Benefit)} − {Show(value.Cost)})";
        var investment = Show(Outlay.Discounted(value.Outlays, value.Rate));
        return $"The benefit comes {value.Life} times, from year {value.FirstBenefit()}, where now is year 0. "
            + "Discounted at "
            + $"{Show(100 * value.Rate)}%, 1 in each of those years is worth {Show(value.AnnuityFactor())}, and the "
            + $"investment {investment}: {net} × {Show(value.AnnuityFactor())} − {investment} = {Show(value.Mean())}.";
    }

    public string Visit(RatioValue value) =>
        $"The ratio less 1, times the {(value.Rate is null ? "" : "discounted ")}investment: "
        + $"({Show(value.Ratio)} − 1) × {Show(value.Investment)} = {Show(value.Mean())}.";

    public string Visit(RatedValue value) =>
        $"{value.Estimate.Accept(this)} Rated {value.Rating.Name}, "
        + "its benefit and its investment are each off by a factor. On average: "
        + $"{Show(value.Benefit())} × {Show(value.Rating.BenefitFactor().Mean())} − {Show(value.Investment)} × "
        + $"{Show(value.Rating.CostFactor().Mean())} = {Show(value.Mean())}.";

    private static string Given(double npv, double sd) =>
        $"The expected NPV is {Show(npv)}, as given, with a standard deviation of {Show(sd)}.";

    private static string Term(CashFlow flow, double rate)
    {
        var amount = $"{(flow.Amount < 0 ? "−" : "+")} {Show(Math.Abs(flow.Amount))}";
        if (flow.Time == 0)
            return amount;
        var power = flow.Time == 1 ? "" : string.Concat($"{flow.Time}".Select(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
        return $"{amount} ÷ {Show(1 + rate)}{power}";
    }

    private static string Show(double figure) => Figures.Rounded(figure);
}
