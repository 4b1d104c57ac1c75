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
    /// <param name="reaching">Draws the chance of doing at least as well, in place of the chance of doing worse.</param>
    public static Figure Of(
        Money money,
        IReadOnlyList<(string Name, Outcomes? Outcomes)> portfolios,
        bool reaching = false
    )
    {
        var figure = new OverlayFigure(
            money,
            money.Heading("NPV"),
            reaching ? "Chance of reaching it" : "Chance of less"
        );
        figure.Layout.YAxis[0].TickFormat = ".0%";
        foreach (
            var (k, (name, outcomes)) in portfolios.Index().Where(portfolio => portfolio.Item.Outcomes is not null)
        )
        {
            var points = outcomes!
                .Percentiles(Chances)
                .Zip(Chances, (npv, below) => (Npv: npv, Chance: reaching ? 1 - below : below));
            figure.Curve(
                name,
                [
                    .. points.Select(point =>
                        (
                            point.Npv,
                            (double?)point.Chance,
                            Figure.Text(
                                $"{name}: {Words.Chance(point.Chance)} chance of {money.Amount(point.Npv)} or {(reaching ? "more" : "less")}"
                            )
                        )
                    ),
                ],
                ChartColours.Series[k],
                k
            );
        }

        return figure.Done();
    }
}
