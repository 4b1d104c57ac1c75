using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>The NPV is to reach a goal with the chance whose normal quantile is Z.</summary>
/// <param name="Mirrored">The study's <see cref="VarianceBasis"/>.</param>
internal sealed record NpvGoal(double Npv, double Z, Trials Mirrored);

/// <summary>Takes the NPV as normal, which makes an <see cref="NpvGoal"/> into goal + z × sd − mean ≤ 0.</summary>
internal sealed class NpvChanceConstraint(NpvGoal goal, DecisionVariables variables) : ConvexConstraint
{
    private readonly TrialRisk spread = new(variables.PayoffsOn(goal.Mirrored), Measure.Default, isDiscrete: false);

    public override double Unit => Math.Max(Math.Abs(goal.Npv), spread.Scale.Unit);

    public override long Work => spread.Work;

    public override Plane PlaneAt(double[] x)
    {
        var slopes = spread.PlaneAt(x).Slopes;
        for (var i = 0; i < slopes.Length; i++)
            slopes[i] = (goal.Z * slopes[i]) - spread.Payoffs.Means[i];
        return new(slopes, goal.Npv);
    }
}
