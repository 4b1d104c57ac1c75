using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Pages.Runs;

/// <summary>A portfolio's figures beside their sampling ranges.</summary>
internal static class TrustTable
{
    public static TextTable Of(PortfolioProfile profile, Money money, string risk)
    {
        return new(
            ["Figure", "From the trials", "Likely range"],
            [
                Row("Expected NPV", profile.ExpectedNpv, money.Amount),
                Row(risk, profile.Deviation, money.Amount),
                Row("Low case (P10)", profile.P10, money.Amount),
                Row("Middle (P50)", profile.P50, money.Amount),
                Row("High case (P90)", profile.P90, money.Amount),
                Row("Chance of a loss", profile.ChanceOfLoss, Words.Chance),
            ]
        );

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
