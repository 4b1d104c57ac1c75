namespace PortfolioWeb.Engine.Distributions;

/// <summary>How fast a figure rises with each project's stake.</summary>
/// <param name="Errors">By project: no slope of a convex figure is further from the one given than this.</param>
internal sealed record StakeSlopes(double[] ByProject, double[] Errors);

/// <summary>
/// A study's projects, where their descriptions give every portfolio's distribution with no sampling. A stake is how
/// much of a project's value a portfolio holds: its share, discounted if it starts late. Safe to share between threads.
/// </summary>
internal abstract class ExactValues
{
    /// <summary>
    /// The relative step of a finite difference. Its rounding and its curvature are then both about this size or less.
    /// </summary>
    public const double DifferenceStep = 1e-6;

    /// <summary>By project.</summary>
    public abstract double[] Variances { get; }

    /// <summary>Every portfolio's NPV is normal.</summary>
    public abstract bool IsNormal { get; }

    /// <param name="stakes">By project.</param>
    public abstract Deviation Of(double[] stakes);

    public abstract StakeSlopes SlopesOf(double[] stakes, Func<Deviation, double> figure);

    public abstract double Covariance(int first, int second);
}
