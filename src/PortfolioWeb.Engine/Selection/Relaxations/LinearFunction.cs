using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>slopes · x: minus the objective, or a second total.</summary>
internal sealed class LinearFunction(double[] slopes) : IQuadraticModel
{
    public Curvature Curvature { get; } = Curvature.Faint(slopes);

    public double ValueAt(double[] point) => ExactSum.Dot(slopes, point);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient)
    {
        ExactSum value = default;
        for (var i = 0; i < point.Length; i++)
            value.Add(slopes[i] * point[i]);
        slopes.CopyTo(gradient, 0);
        return new(point, value.Value, gradient, value.Value, 1, 8 * Tolerances.UnitRoundoff * value.Size);
    }
}
