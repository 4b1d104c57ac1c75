using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// A convex function of the variables that must not be above 0. The relaxations know it only by its tangent planes,
/// which are cuts like any other. Shared between threads.
/// </summary>
internal abstract class ConvexConstraint
{
    /// <summary>The size of a typical value, which its tolerances are relative to.</summary>
    public abstract double Unit { get; }

    /// <summary>What a plane costs, in the units of <see cref="Effort"/>.</summary>
    public abstract long Work { get; }

    /// <summary>At a portfolio, the plane has the function's own value.</summary>
    public abstract Plane PlaneAt(double[] x);

    public virtual bool Admits(double[] x) => PlaneAt(x).At(x) <= Tolerances.DotProduct * Unit;

    public ConvexConstraint After(Substitution substitution) => new Substituted(this, substitution);

    private sealed class Substituted(ConvexConstraint original, Substitution substitution) : ConvexConstraint
    {
        public override double Unit => original.Unit;

        public override long Work => original.Work;

        public override bool Admits(double[] x) => original.Admits(substitution.Expand(x));

        public override Plane PlaneAt(double[] x)
        {
            var plane = original.PlaneAt(substitution.Expand(x));
            return plane with { Slopes = substitution.Combine(plane.Slopes) };
        }
    }
}
