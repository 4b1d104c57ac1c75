using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Staged;

/// <summary>
/// Follows a strategy through the states, in the user's units. It shares no model with the solver on purpose.
/// </summary>
internal sealed class Ledger
{
    // Fractions come out of a linear program, and have fewer good digits than a sum of whole amounts.
    private const double RoundingOfFractions = 1e-8;

    private readonly FullStudy study;
    private readonly IReadOnlyDictionary<string, double> amounts;

    // By resource and state, the sum of the flows' absolute values, which a position's rounding is relative to.
    private readonly double[][] sizes;

    public Ledger(FullStudy study, IReadOnlyDictionary<string, double> amounts)
    {
        this.study = study;
        this.amounts = amounts;
        var tree = study.Tree;
        Positions = [.. study.Resources.Select(_ => new double[tree.States.Count])];
        sizes = [.. study.Resources.Select(_ => new double[tree.States.Count])];
        foreach (var (flow, times) in Flows())
        {
            var r = study.Resources.IndexOf(flow.Resource);
            var s = tree.Places[flow.State];
            Positions[r][s] += times * flow.Value;
            sizes[r][s] += Math.Abs(times * flow.Value);
        }

        foreach (var (r, s) in Cells.Where(cell => cell.State > 0))
        {
            Positions[r][s] += study.Rates[r][s] * Positions[r][tree.Parents[s]];
            sizes[r][s] += study.Rates[r][s] * sizes[r][tree.Parents[s]];
        }

        Values = Array.ConvertAll(tree.Leaves, s =>
            study.Resources.Select((_, r) => study.Prices[r][s] * Positions[r][s]).Sum()
        );
        var chances = Array.ConvertAll(tree.Leaves, s => tree.Chances[s]);
        var mean = Kernels.Dot(Values, chances);
        Outcomes = new(mean, Array.ConvertAll(Values, value => value - mean), chances);
    }

    /// <summary>What is left, by resource and state.</summary>
    public double[][] Positions { get; }

    /// <summary>For each of the tree's leaves.</summary>
    public double[] Values { get; }

    public Outcomes Outcomes { get; }

    private IEnumerable<(int Resource, int State)> Cells =>
        study.Resources.SelectMany((_, r) => study.Tree.All.Select(s => (r, s)));

    private double Rounding =>
        amounts.Values.All(amount => amount == Math.Round(amount)) ? Tolerances.DotProduct : RoundingOfFractions;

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
    public List<string> Breaches(bool relaxed)
    {
        var breaches = new List<string>();
        foreach (var (resource, state) in Overdrawn())
            breaches.Add($"{study.Resources[resource]} is overdrawn in {study.Tree.States[state].Id}");

        foreach (var action in study.Actions)
        {
            var amount = AmountOf(action.Id);
            var isOutOfRange = amount < 0 || (action.Decision is null && amount > action.Most);
            var mustBeWhole = !relaxed && !action.IsContinuous;
            if (isOutOfRange || (mustBeWhole && amount != Math.Round(amount)))
                breaches.Add($"{action.Id} cannot be taken {Figures.Rounded(amount)} times");
        }

        foreach (var decision in study.Decisions)
        {
            var first = decision[0];
            var timesArisen = first.After is { } parent ? AmountOf(parent) : first.Most;
            var timesDecided = decision.Sum(action => AmountOf(action.Id));
            if (Math.Abs(timesDecided - timesArisen) > Tolerances.Negligible)
                breaches.Add($"{first.Decision} of {first.Project} is not decided once each time that it arises");
        }

        foreach (var need in study.Prerequisites)
        {
            var allowed = study.Most[study.Places[need.Action]] * AmountOf(need.Requires);
            if (AmountOf(need.Action) > allowed + Tolerances.Negligible)
                breaches.Add($"{need.Action} requires {need.Requires}");
        }

        return breaches;
    }

    /// <summary>
    /// What the certainty equivalent has over leaving the endowments alone, discounted at money's transfer rates; and
    /// the one rate a period that would discount the expected value as far. Null where they mean nothing.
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

        double? npv = null;
        if (worth > 0)
        {
            var doingNothing = new Ledger(study, new Dictionary<string, double>());
            npv = (certaintyEquivalent - doingNothing.Outcomes.Mean) / worth;
        }

        double? rate = null;
        if (growth > 0 && certaintyEquivalent > 0 && tree.LastPeriod > 0)
            rate = Math.Pow(growth * Outcomes.Mean / certaintyEquivalent, 1.0 / tree.LastPeriod) - 1;
        return (npv, rate);
    }

    /// <summary>Every flow that the strategy brings about, and how many times.</summary>
    private IEnumerable<(Amount Flow, double Times)> Flows()
    {
        foreach (var endowment in study.Study.Endowments)
            yield return (endowment, 1);
        foreach (var action in study.Actions.Where(action => amounts.ContainsKey(action.Id)))
        {
            foreach (var flow in action.Flows)
                yield return (flow, amounts[action.Id]);
        }

        foreach (var interaction in study.Study.Interactions)
            yield return (interaction.Flow, AmountOf(interaction.Action) * AmountOf(interaction.With));
    }

    private double AmountOf(string action) => amounts.GetValueOrDefault(action);
}
