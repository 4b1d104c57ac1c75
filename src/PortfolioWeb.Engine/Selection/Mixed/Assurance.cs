using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>The NPV must reach a goal with some chance, taking it as normal: mean − Z × sd ≥ Goal.</summary>
/// <param name="Mirrored">The study's <see cref="VarianceBasis"/>.</param>
internal sealed record Assurance(double Goal, double Z, Trials Mirrored)
{
    public Term AsTerm(Options options)
    {
        var model = new MixedModel(options, options.Expand(Mirrored), Measure.Default, []);
        var most = Math.Abs(Goal) + model.Npv.Total + (Z * model.Reach);
        return new(Shortfall, -most, 0, Math.Max(Math.Abs(Goal), model.Unit), 2L * model.Columns * Mirrored.Count);

        Plane Shortfall(double[] x) =>
            new(
                model.All,
                [.. model.PlaneOf(Measure.Default, x).Slopes.Select((slope, i) => (Z * slope) - model.Trials.Means[i])],
                Goal
            );
    }
}
