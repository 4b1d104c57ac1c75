using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// What a frontier trades the objective against, as a function of the variables. Lower is better. It is a measure of
/// risk or a second total, and the search calls either one the risk. Shared between threads.
/// </summary>
internal abstract class SecondAxis
{
    public abstract RiskScale Scale { get; }

    /// <summary>By variable: about how far it can move the level.</summary>
    public abstract double[] Spreads { get; }

    /// <summary>No portfolio's level is further from 0.</summary>
    public abstract double Reach { get; }

    /// <summary>What a value costs, in the units of <see cref="Effort"/>.</summary>
    public abstract long Work { get; }

    public virtual long PlaneWork => Work;

    /// <summary>The risk of a portfolio.</summary>
    public abstract double Of(double[] x);

    /// <summary>A tangent plane of the level.</summary>
    public abstract Plane PlaneAt(double[] x);

    /// <summary>Whether a variable leaves every portfolio's risk as it is.</summary>
    public virtual bool Ignores(int column) => Spreads[column] == 0;

    public abstract SecondAxis After(Substitution substitution);
}

/// <summary>A second vector over the variables, such as a total of emissions, or minus a total score.</summary>
internal sealed class LinearTotal(double[] amounts, RiskScale scale) : SecondAxis
{
    public LinearTotal(double[] amounts, bool isDiscrete)
        : this(amounts, ScaleOf(amounts, isDiscrete)) { }

    public double[] Amounts => amounts;

    public override RiskScale Scale => scale;

    public override double[] Spreads { get; } = Array.ConvertAll(amounts, Math.Abs);

    public override double Reach => Spreads.Sum();

    public override long Work => 4L * amounts.Length;

    /// <summary>For a search that cares only about the objective.</summary>
    public static LinearTotal None(int columns) => new(new double[columns], isDiscrete: true);

    public override double Of(double[] x) => ExactSum.Dot(amounts, x);

    public override Plane PlaneAt(double[] x) => new(amounts, 0);

    public override SecondAxis After(Substitution substitution) =>
        new LinearTotal(substitution.Combine(amounts), scale);

    private static RiskScale ScaleOf(double[] amounts, bool isDiscrete)
    {
        var floor = (1 + Tolerances.Rounding) * amounts.Sum(amount => Math.Min(0, amount));
        var scale = RiskScale.Of(amounts.Select(Math.Abs), 1, isDiscrete) with { Floor = floor };
        if (isDiscrete)
            return scale with { Grid = Grid.Of(amounts) };

        // A switch may carry only a token share, and no bound on a total of 0 is as fine as a millionth of that.
        return scale with
        {
            Smallest = Math.Max(scale.Smallest, Tolerances.Negligible * amounts.Sum(Math.Abs)),
        };
    }
}
