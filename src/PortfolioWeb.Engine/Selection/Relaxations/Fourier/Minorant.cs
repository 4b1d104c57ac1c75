using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// Constant + Slopes · x, which is at most the risk of every portfolio of a node that reaches a target and has no more
/// risk than a ceiling. It says nothing of the others. Immutable.
/// </summary>
/// <param name="Error">About how far under the risk it lies.</param>
/// <param name="MostVariance">No such portfolio has more.</param>
internal sealed record Minorant(double[] Slopes, double Constant, double Error, double MostVariance) : IQuadraticModel
{
    public double Target { get; init; } = double.NegativeInfinity;

    public double Ceiling { get; init; } = double.PositiveInfinity;

    /// <summary>How many variables were free when it was made.</summary>
    public int FreeVariables { get; init; }

    /// <summary>An earlier one that holds for a lower target, to go back to.</summary>
    public Minorant? Wider { get; init; }

    public Curvature Curvature { get; } = Curvature.Faint(Slopes);

    public double ValueAt(double[] point) => Constant + Kernels.Dot(Slopes, point);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient)
    {
        var value = ValueAt(point);
        Slopes.CopyTo(gradient, 0);
        return new(point, value, gradient, value, 1, Tolerances.DotProduct * (Math.Abs(Constant) + Math.Abs(value)));
    }
}
