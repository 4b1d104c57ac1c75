using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Engine.Insight;

/// <summary>One portfolio's exact distribution of NPV, in the forms that pages and exports show.</summary>
internal sealed class ExactNpv(double mean, Deviation deviation)
{
    // Charts leave out this much of the probability at each end.
    private const double Tail = 0.0005;
    private const int GridCells = 1_000;

    // Chances are worked out to about this many decimals, so further ones would be noise.
    private const int ChanceDecimals = 8;

    public double ChanceBelow(double npv) => Math.Round(deviation.ChanceBelow(npv - mean), ChanceDecimals);

    /// <summary>The NPVs that a chart runs between. They are equal only for a certain NPV.</summary>
    public (double Low, double High) Span()
    {
        var low = deviation.Quantile(Tail);
        var high = deviation.Quantile(1 - Tail);

        // All of the spread may come from outcomes that are rarer still.
        if (high - low < Tolerances.Negligible * Math.Sqrt(deviation.Variance))
        {
            return (
                mean + deviation.Quantile(Tolerances.SameFigure),
                mean + deviation.Quantile(1 - Tolerances.SameFigure)
            );
        }
        return (mean + low, mean + high);
    }

    public PortfolioProfile Profile(double risk, IReadOnlyList<LimitUse> uses) =>
        new(
            Estimate.Exact(mean),
            Estimate.Exact(risk),
            Percentile(0.1),
            Percentile(0.5),
            Percentile(0.9),
            Estimate.Exact(ChanceBelow(0)),
            Histogram.Of(this),
            uses
        );

    /// <summary>Evenly spaced NPVs, each with the probability that is nearest to it.</summary>
    public Outcomes OnGrid()
    {
        var (low, high) = Span();
        var width = (high - low) / GridCells;
        var deviations = new double[GridCells + 1];
        var weights = new double[GridCells + 1];
        var below = 0.0;
        for (var k = 0; k <= GridCells; k++)
        {
            deviations[k] = low + (k * width) - mean;
            var upTo = k == GridCells ? 1 : Math.Max(below, deviation.ChanceBelow(deviations[k] + (width / 2)));
            weights[k] = upTo - below;
            below = upTo;
        }

        return new(mean, deviations, weights);
    }

    private Estimate Percentile(double chance) => Estimate.Exact(mean + deviation.Quantile(chance));
}
