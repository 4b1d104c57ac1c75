using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Risk;

/// <summary>
/// A measure in money at one portfolio, on exact values, with how fast it rises with the mean and with each stake.
/// </summary>
/// <param name="PerMeanError">How far the true slope may be from <paramref name="PerMean"/>.</param>
internal sealed record ExactSlope(double Level, double PerMean, double PerMeanError, StakeSlopes ByStake)
{
    public static ExactSlope Of(ExactValues values, Measure measure, double mean, double[] stakes)
    {
        var deviation = values.Of(stakes);
        var level = LevelAt(mean, deviation);
        var byStake = values.SlopesOf(stakes, changed => LevelAt(mean, changed));

        // A tail figure falls one for one with the mean, and a figure about the mean ignores it.
        if (measure.Threshold is not { } threshold)
            return new(level, measure.DependsOnMean ? -1 : 0, 0, byStake);
        var scale = Math.Sqrt(deviation.Variance) + Math.Abs(mean - threshold);
        var step = (ExactValues.DifferenceStep * scale) + (Tolerances.Rounding * Math.Max(Math.Abs(mean), 1));
        var forward = (LevelAt(mean + step, deviation) - level) / step;
        var backward = (level - LevelAt(mean - step, deviation)) / step;

        // With no deviation the figure is a hinge, and the slope on its lower side is exact.
        if (deviation.Variance == 0)
            return new(level, level > 0 ? -1 : 0, 0, byStake);
        return new(level, (forward + backward) / 2, Math.Abs(forward - backward) / 2, byStake);

        double LevelAt(double itsMean, Deviation itsDeviation) =>
            measure.ToMoney(measure.OfExact(itsMean, itsDeviation)!.Value);
    }
}
