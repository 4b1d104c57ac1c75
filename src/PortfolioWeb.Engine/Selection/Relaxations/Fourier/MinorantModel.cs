using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// For the local search: the exact risk, with the slopes of the relaxation's latest minorant to rank moves by.
/// </summary>
internal sealed class MinorantModel(ExactRisk risk, Effort effort) : IQuadraticModel
{
    /// <summary>The relaxation sets it at every node.</summary>
    public Minorant Latest { get; set; } = null!;

    public Curvature Curvature => Latest.Curvature;

    public double ValueAt(double[] point)
    {
        effort.Scalar(risk.Work);
        return risk.Of(point);
    }

    public Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient)
    {
        Latest.Slopes.CopyTo(gradient, 0);
        var value = ValueAt(point);
        return new(point, value, gradient, value, 1, double.PositiveInfinity);
    }
}
