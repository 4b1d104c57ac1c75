using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Pages.Runs;

internal static class MeasureTable
{
    public static TextTable Of(PortfolioAnalyst analyst, Plan plan, Money money)
    {
        var rows = new List<string[]>();
        foreach (var (_, measure, risk) in analyst.Risks(plan))
            rows.Add([measure.Title, measure.Explanation, money.Number(measure.ToMoney(risk))]);
        return new(["Measure", "What it means", money.Heading("Risk")], rows) { TextColumns = 2 };
    }
}
