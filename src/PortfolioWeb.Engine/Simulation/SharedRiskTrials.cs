using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>Draws each shared risk once, and takes its losses off every project that it hits.</summary>
internal static class SharedRiskTrials
{
    // Each event doubles the outcomes. This many give about as many as the usual number of trials.
    private const int MostEnumerated = 12;

    /// <summary>
    /// One trial for each combination of events, weighted by its chance, so that every measure is exact on them. Null
    /// unless a few shared risks are all that is uncertain.
    /// </summary>
    public static Trials? EveryOutcome(Study study, double[] means)
    {
        var risks = study.UncertainRisks();
        if (risks.Count is 0 or > MostEnumerated || study.Projects.Any(project => project.Value.Varies()))
            return null;

        var count = 1 << risks.Count;
        var weights = Enumerable.Repeat(1.0, count).ToArray();
        var deviations = Array.ConvertAll(means, _ => new double[count]);
        var positions = study.Positions();
        foreach (var (k, risk) in risks.Index())
        {
            var beyondChance = new double[count];
            for (var outcome = 0; outcome < count; outcome++)
            {
                var happens = (outcome >> k) & 1;
                weights[outcome] *= happens == 1 ? risk.Chance : 1 - risk.Chance;
                beyondChance[outcome] = happens - risk.Chance;
            }

            foreach (var (id, loss) in risk.LossByProject())
                Kernels.AddScaled(deviations[positions[id]], -loss, beyondChance);
        }

        return new(means, deviations, weights);
    }

    /// <param name="deviations">
    /// By project. A column is replaced and not changed, since certain values share one.
    /// </param>
    public static void AddTo(double[][] deviations, Study study, Strata strata, double[] weights)
    {
        var risks = study.UncertainRisks();
        if (risks.Count == 0)
            return;

        var positions = study.Positions();
        foreach (var id in risks.SelectMany(risk => risk.LossByProject().Keys).Distinct())
            deviations[positions[id]] = [.. deviations[positions[id]]];
        foreach (var risk in risks)
        {
            var name = $"\trisk {Names.Key(risk.Name)}";
            var happens = strata.Normals(name);
            var oneOrNothing = new ChanceValue(risk.Chance, new CertainValue(1), 0);
            new Marginals(name, strata, weights).ScoresToDeviations(oneOrNothing, happens);
            foreach (var (id, loss) in risk.LossByProject())
                Kernels.AddScaled(deviations[positions[id]], -loss, happens);
        }
    }
}
