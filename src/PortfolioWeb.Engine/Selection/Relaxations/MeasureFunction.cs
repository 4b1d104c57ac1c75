using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// A smooth picture of any measure of risk, to rank the local search's moves. It proves nothing. A measure in money is
/// about k × sd, less the mean for some, and the Hessian of that is about k / sd times the covariance.
/// </summary>
/// <param name="covariance">By variable.</param>
internal sealed class MeasureFunction(TrialRisk risk, Curvature covariance, Effort effort) : IQuadraticModel
{
    public Curvature Curvature => covariance;

    public double CurvatureScale { get; private set; }

    public double ValueAt(double[] point)
    {
        effort.Scalar(risk.Work / 2);
        return risk.Of(point);
    }

    public Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient)
    {
        effort.Scalar(2 * risk.Work);
        var outcomes = risk.Payoffs.OutcomesOf(point);
        var value = risk.Measure.Of(outcomes);
        var byTrial = new double[outcomes.Deviations.Length];
        var perMean = risk.Measure.ConvexGuide().At(outcomes, byTrial).PerMean;
        var valuePerLevel = risk.Scale.IsSquared ? 2 * Math.Sqrt(value) : 1;
        Array.Clear(gradient);
        Kernels.AddScaled(gradient, valuePerLevel, risk.Payoffs.SlopesOf(byTrial, perMean));

        // The subgradient's part along the deviations is k × sd.
        var dispersion = Kernels.Dot(byTrial, outcomes.Deviations);
        Kernels.Multiply(outcomes.Deviations, outcomes.Weights, byTrial);
        var variance = Kernels.Dot(byTrial, outcomes.Deviations);
        CurvatureScale = valuePerLevel * (variance > 0 ? Math.Max(0, dispersion) / variance : 1 / risk.Scale.Unit);
        return new(point, value, gradient, value, 1, double.PositiveInfinity);
    }
}
