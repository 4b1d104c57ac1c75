namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// The greatest value with each limit held at a confidence. Null where no portfolio was found.
/// </summary>
internal sealed record ConfidencePoint(double Confidence, double? Value, bool IsProven)
{
    private static readonly double[] Levels = [0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99];

    /// <summary>Rising in confidence, with the scenario's own among them, as they are worked out.</summary>
    public static IEnumerable<ConfidencePoint> Curve(Adviser adviser, double? tolerance, CancellationToken cancel)
    {
        var own = adviser.Scenario.Seen.Confidence ?? 0.5;
        foreach (var level in Levels.Union([own]).Order())
        {
            var best = adviser.Best(adviser.Scenario.Choices with { Confidence = level }, tolerance, cancel);
            yield return new(level, best.Points.SingleOrDefault()?.Value(), !best.Stopped);
        }
    }
}
