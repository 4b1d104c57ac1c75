using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Pages.Runs;

/// <summary>A portfolio's figures beside their sampling ranges, unless all are exact.</summary>
internal static class TrustTable
{
    public static string Label(SimulatedScenario scenario) =>
        Exactness.IsAllExact(scenario) ? "Exact figures" : "Sampling ranges";

    public static TextTable Of(SimulatedScenario scenario, PortfolioProfile profile, Money money)
    {
        List<string[]> rows =
        [
            Row("Expected NPV", profile.ExpectedNpv, money.Amount),
            Row(scenario.Choices.RiskMeasure().Title, profile.Deviation, money.Amount),
            Row("Low case (P10)", profile.P10, money.Amount),
            Row("Middle (P50)", profile.P50, money.Amount),
            Row("High case (P90)", profile.P90, money.Amount),
            Row("Chance of a loss", profile.ChanceOfLoss, Words.Chance),
        ];
        if (Exactness.IsAllExact(scenario))
            return new(["Figure", "Exact value"], rows.ConvertAll(row => row[..2]));
        return new(["Figure", scenario.HasExactRisk ? "Value" : "From the trials", "Likely range"], rows);

        static string[] Row(string name, Estimate estimate, Func<double, string> write) =>
            [
                name,
                write(estimate.Value),
                estimate.Low == estimate.High
                    ? "no sampling error"
                    : $"{write(estimate.Low)} to {write(estimate.High)}",
            ];
    }
}
