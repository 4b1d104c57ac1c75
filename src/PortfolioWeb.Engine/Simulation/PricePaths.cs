using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>One price path for each trial, shared by all oil and gas projects.</summary>
internal sealed class PricePaths
{
    private readonly double[][] prices;
    private readonly Strata strata;
    private readonly double[] weights;

    public PricePaths(PriceModel model, int periods, Strata strata, double[] weights)
    {
        this.strata = strata;
        this.weights = weights;
        prices = new double[periods][];
        var logs = new double[strata.Count];
        var kept = Math.Exp(-model.Reversion);
        var sd = model.StepSd();
        for (var time = 0; time < periods; time++)
        {
            if (time > 0)
            {
                var shocks = strata.Normals($"\tprice {time}");
                for (var j = 0; j < logs.Length; j++)
                    logs[j] = (kept * logs[j]) + (sd * shocks[j]);
            }

            // Scaling gives each period's prices exactly their expected value.
            var path = Array.ConvertAll(logs, Math.Exp);
            var scale = model.Expected(time) / Kernels.Dot(path, weights);
            prices[time] = Array.ConvertAll(path, price => price * scale);
        }
    }

    /// <summary>Replaces a project's normal scores, which rank its production factor, with its deviations.</summary>
    public void ScoresToDeviations(ProjectValue value, string name, double[] column)
    {
        var risky = value as ChanceValue;
        var field = (OilAndGasValue)value.IfSuccessful();
        var marginals = new Marginals(name, strata, weights);
        marginals.ScoresToDeviations(field.Factor.Min < field.Factor.Max ? field.Factor : new CertainValue(0), column);
        var succeeds = strata.Normals($"{name}\tsuccess");
        ProjectValue success = risky is null
            ? new CertainValue(1)
            : new ChanceValue(risky.Chance, new CertainValue(1), 0);
        marginals.ScoresToDeviations(success, succeeds);

        var revenue = new double[column.Length];
        Kernels.AddColumns(
            revenue,
            prices,
            [.. Enumerable.Range(0, field.Production.Count)],
            [.. field.Production.Select((amount, time) => amount * field.Discount(time))]
        );
        var chance = risky?.Chance ?? 1;
        var factor = field.Factor.Mean();
        for (var j = 0; j < column.Length; j++)
            revenue[j] *= (factor + column[j]) * (chance + succeeds[j]);

        // Price, factor and success each have their exact mean, but their product is off by a little sampling error.
        var expected = chance * field.ExpectedRevenue();
        var sampled = Kernels.Dot(revenue, weights);
        var stake = field.Mean() - field.ExpectedRevenue() - (risky?.FailureNpv ?? 0);
        for (var j = 0; j < column.Length; j++)
        {
            var revenueDeviation = sampled == 0 ? 0 : (revenue[j] * expected / sampled) - expected;
            column[j] = revenueDeviation + (succeeds[j] * stake);
        }
    }
}
