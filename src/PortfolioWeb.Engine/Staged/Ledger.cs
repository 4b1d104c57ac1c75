using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Staged;

/// <summary>Follows a strategy through the states, in the user's units. It shares no model with the solver on purpose.</summary>
internal sealed class Ledger
{
    private readonly FullStudy study;
    private readonly IReadOnlyDictionary<string, double> amounts;
    private readonly double[][] sizes;

    public Ledger(FullStudy study, IReadOnlyDictionary<string, double> amounts)
    {
        this.study = study;
        this.amounts = amounts;
        var tree = study.Tree;
        Positions = [.. study.Resources.Select(_ => new double[tree.States.Count])];
        sizes = [.. study.Resources.Select(_ => new double[tree.States.Count])];
        var flows = study
            .Study.Endowments.Select(flow => (Flow: flow, Times: 1.0))
            .Concat(
                study
                    .Actions.Where(action => amounts.ContainsKey(action.Id))
                    .SelectMany(action => action.Flows, (action, flow) => (flow, amounts[action.Id]))
            )
            .Concat(study.Study.Interactions.Select(both => (both.Flow, AmountOf(both.Action) * AmountOf(both.With))));
        foreach (var (flow, times) in flows)
        {
            var r = study.Resources.IndexOf(flow.Resource);
            var s = tree.Places[flow.State];
            Positions[r][s] = Positions[r][s] + (times * flow.Value);
            sizes[r][s] = sizes[r][s] + Math.Abs(times * flow.Value);
        }

        foreach (var (r, s) in Cells.Where(cell => cell.State > 0))
        {
            Positions[r][s] = Positions[r][s] + (study.Rates[r][s] * Positions[r][tree.Parents[s]]);
            sizes[r][s] = sizes[r][s] + (study.Rates[r][s] * sizes[r][tree.Parents[s]]);
        }
        Values = Array.ConvertAll(tree.Leaves, s =>
            study.Resources.Select((_, r) => study.Prices[r][s] * Positions[r][s]).Sum()
        );
        var chances = Array.ConvertAll(tree.Leaves, s => tree.Chances[s]);
        var mean = Numerics.Kernels.Dot(Values, chances);
        Outcomes = new(mean, Array.ConvertAll(Values, value => value - mean), chances);
    }

    /// <summary>What is left, by resource and state.</summary>
    public double[][] Positions { get; }

    /// <summary>For each of the tree's leaves.</summary>
    public double[] Values { get; }

    public Outcomes Outcomes { get; }

    private IEnumerable<(int Resource, int State)> Cells =>
        study.Resources.SelectMany((_, r) => study.Tree.All.Select(s => (r, s)));

    // Fractions come out of a linear program, and have fewer good digits than a sum.
    private double Rounding => amounts.Values.All(amount => amount == Math.Round(amount)) ? 1e-13 : 1e-8;

    public Strategy Score(StagedChoices choices, double aversion) =>
        new(
            amounts,
            aversion,
            Outcomes.Mean,
            new Risk.Measures.MeanShortfall { Threshold = choices.Threshold }.Of(Outcomes) + 0.0
        );

    /// <summary>Where more is used than there is.</summary>
    public List<(int Resource, int State)> Overdrawn() =>
        [
            .. Cells.Where(cell =>
                !study.Borrows[cell.Resource][cell.State]
                && Positions[cell.Resource][cell.State] < -Rounding * sizes[cell.Resource][cell.State]
            ),
        ];

    /// <summary>Everything that the strategy breaks, in words.</summary>
    public List<string> Breaches(bool relaxed) =>
        [
            .. Overdrawn()
                .Select(cell => $"{study.Resources[cell.Resource]} is overdrawn in {study.Tree.States[cell.State].Id}"),
            .. study
                .Actions.Where(action =>
                    AmountOf(action.Id) is var amount
                    && (
                        amount < 0
                        || (action.Decision is null && amount > action.Most)
                        || (!relaxed && !action.IsContinuous && amount != Math.Round(amount))
                    )
                )
                .Select(action => $"{action.Id} cannot be taken {Figures.Rounded(AmountOf(action.Id))} times"),
            .. study
                .Decisions.Where(decision =>
                    Math.Abs(
                        decision.Sum(action => AmountOf(action.Id))
                            - (decision[0].After is { } parent ? AmountOf(parent) : decision[0].Most)
                    ) > 1e-6
                )
                .Select(decision =>
                    $"{decision[0].Decision} of {decision[0].Project} is not decided once each time that it arises"
                ),
            .. study
                .Prerequisites.Where(need =>
                    AmountOf(need.Action) > (study.Most[study.Places[need.Action]] * AmountOf(need.Requires)) + 1e-6
                )
                .Select(need => $"{need.Action} requires {need.Requires}"),
        ];

    /// <summary>
    /// What the certainty equivalent has over leaving the endowments alone, discounted at money's transfer rates; and the
    /// one rate a period that would discount the expected value as far. Null where they mean nothing.
    /// </summary>
    public (double? Npv, double? RiskAdjustedRate) Present(double certaintyEquivalent)
    {
        var tree = study.Tree;
        var money = study.Money;
        var growths = Array.ConvertAll(tree.Leaves, leaf =>
            tree.Chances[leaf]
            * tree.Path(leaf).Where(s => s > 0).Aggregate(1.0, (grown, s) => grown * study.Rates[money][s])
        );
        var growth = growths.Sum();
        var worth = growths.Select((grown, k) => grown * study.Prices[money][tree.Leaves[k]]).Sum();
        return (
            worth > 0
                ? (certaintyEquivalent - new Ledger(study, new Dictionary<string, double>()).Outcomes.Mean) / worth
                : null,
            growth > 0 && certaintyEquivalent > 0 && tree.LastPeriod > 0
                ? Math.Pow(growth * Outcomes.Mean / certaintyEquivalent, 1.0 / tree.LastPeriod) - 1
                : null
        );
    }

    private double AmountOf(string action) => amounts.GetValueOrDefault(action);
}
