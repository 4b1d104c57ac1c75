using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Pages.Charts;

internal static class CumulativeFigure
{
    private static readonly double[] Chances =
    [
        .. Enumerable.Range(0, 201).Select(step => Math.Clamp(step / 200.0, 0.001, 0.999)),
    ];

    /// <param name="portfolios">A null keeps its colour unused.</param>
    /// <param name="reaching">
    /// Draws the chance of doing at least as well, in place of the chance of doing worse.
    /// </param>
    public static Figure Of(
        Money money,
        IReadOnlyList<(string Name, Outcomes? Outcomes)> portfolios,
        bool reaching = false
    )
    {
        var figure = new OverlayFigure(money.Heading("NPV"), reaching ? "Chance of reaching it" : "Chance of less");
        figure.Layout.YAxis[0].TickFormat = ".0%";
        foreach (var (k, (name, outcomes)) in portfolios.Index())
        {
            if (outcomes is null)
                continue;
            var points = outcomes.Percentiles(Chances).Zip(Chances, (npv, below) => Point(name, npv, below));
            figure.Curve(name, [.. points], ChartColours.Series[k], k);
        }

        return figure.Done();

        (double Npv, double? Chance, string Hover) Point(string name, double npv, double below)
        {
            var chance = reaching ? 1 - below : below;
            var direction = reaching ? "more" : "less";
            var hover = $"{name}: {Words.Chance(chance)} chance of {money.Amount(npv)} or {direction}";
            return (npv, chance, Figure.Text(hover));
        }
    }
}
