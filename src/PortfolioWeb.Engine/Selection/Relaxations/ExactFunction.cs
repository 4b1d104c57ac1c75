using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// An exact risk as a convex function of fractions, from its own planes. Its tangents prove bounds for a squared
/// measure, and rank the local search's moves for any.
/// </summary>
/// <param name="covariance">By variable.</param>
internal sealed class ExactFunction(ExactRisk risk, Curvature covariance, Effort effort) : IQuadraticModel
{
    public Curvature Curvature => covariance;

    public double CurvatureScale { get; private set; } = 1;

    public bool IsCostly => true;

    public double LevelOf(double value) => risk.Scale.LevelOf(value);

    public double ValueOf(double level) => risk.Scale.RiskOf(level);

    public double ValueAt(double[] point)
    {
        effort.Scalar(risk.Work);
        return risk.Of(point);
    }

    public Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient)
    {
        effort.Scalar(risk.PlaneWork);
        var plane = risk.PlaneAt(point);
        var value = risk.Of(point);
        var level = LevelOf(value);
        var valuePerLevel = risk.Scale.IsSquared ? 2 * level : 1;
        Array.Clear(gradient);
        Kernels.AddScaled(gradient, valuePerLevel, plane.Slopes);
        var error = Math.Max(0, level - plane.At(point)) + plane.Error();

        // A measure in money is a small multiple of the sd, whose Hessian is about the covariance over the sd.
        if (!risk.Scale.IsSquared)
        {
            CurvatureScale =
                (risk.Measure.TakesAlpha ? 2 : 0.4)
                / Math.Max(Math.Sqrt(risk.DeviationOf(point).Variance), risk.Scale.Unit);
        }
        return new(point, value, gradient, level, valuePerLevel > 0 ? 1 / valuePerLevel : 0, error);
    }
}
