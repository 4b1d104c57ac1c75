using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Pages.Runs;

internal static class MeasureTable
{
    public static TextTable Of(PortfolioAnalyst analyst, Plan plan, Money money) =>
        new(
            ["Measure", "What it means", money.Heading("Risk")],
            [
                .. analyst
                    .Risks(plan)
                    .Select(one =>
                        new[]
                        {
                            one.Measure.Title,
                            one.Measure.Explanation,
                            money.Number(one.Measure.ToMoney(one.Risk)),
                        }
                    ),
            ]
        )
        {
            TextColumns = 2,
        };
}
