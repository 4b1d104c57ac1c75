using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Staged;

/// <summary>One strategy of a result, state by state.</summary>
internal sealed class StrategyView
{
    public const string BestFocus = "best";
    public const string FixedFocus = "fixed";

    private readonly ILookup<string, StagedAction> taken;

    /// <param name="focus">
    /// The place of a frontier's strategy from 1, or <see cref="FixedFocus"/>; otherwise the best is shown.
    /// </param>
    public StrategyView(StagedStudy study, StagedResult result, string? focus)
    {
        (Strategy, Focus) = Choose(result, focus);
        Study = new(study);
        Ledger = new(Study, Strategy.Amounts);
        taken = Study.Actions.Where(action => Strategy.Amounts.ContainsKey(action.Id)).ToLookup(action => action.State);
        Money = new(study.Currency, Ledger.Values.Max(Math.Abs));
    }

    public string Focus { get; }

    public Strategy Strategy { get; }

    public FullStudy Study { get; }

    public Ledger Ledger { get; }

    public Money Money { get; }

    public StateTree Tree => Study.Tree;

    /// <summary>
    /// The actions taken in a state: either the stops, which spend, bring and lead to nothing, or all the others.
    /// </summary>
    public List<string> Steps(int state, bool stops) =>
        [.. Taken(state).Where(action => Study.IsStop(action) == stops).Select(Describe)];

    public IEnumerable<StagedAction> Taken(int state) => taken[Tree.States[state].Id];

    /// <summary>The projects that end in a state: either those that were begun, or those that never were.</summary>
    public List<string> Stopped(int state, bool begun) =>
        [
            .. Taken(state)
                .Where(action => Study.IsStop(action) && (action.After is not null) == begun)
                .Select(action => action.Project + Times(action)),
        ];

    /// <summary>
    /// How much of a resource is left in a state. It is rounded, since what is used up can come out a hair below 0.
    /// </summary>
    public string Left(int resource, int state)
    {
        var positions = Ledger.Positions[resource];
        var scale = resource == Study.Money ? Money : new(null, positions.Max(Math.Abs));
        return scale.Amount(positions[state]);
    }

    /// <summary>The mean and the range of the final value, once a state has happened.</summary>
    public (double Mean, double Low, double High) Outlook(int state)
    {
        var ends = Tree
            .Leaves.Index()
            .Where(leaf => Tree.Path(leaf.Item).Contains(state))
            .Select(leaf => (Value: Ledger.Values[leaf.Index], Chance: ChanceOfReaching(leaf.Item, state)))
            .ToList();
        return (ends.Sum(end => end.Value * end.Chance), ends.Min(end => end.Value), ends.Max(end => end.Value));
    }

    private static (Strategy Strategy, string Focus) Choose(StagedResult result, string? focus)
    {
        if (focus == FixedFocus && result.Fixed is { } fixedPlan)
            return (fixedPlan, FixedFocus);
        if (int.TryParse(focus, out var place) && result.Frontier.ElementAtOrDefault(place - 1) is { } point)
            return (point, $"{place}");
        return (result.Best, BestFocus);
    }

    private double ChanceOfReaching(int leaf, int from) =>
        Tree.Path(leaf).TakeWhile(s => s != from).Aggregate(1.0, (chance, s) => chance * Tree.States[s].Probability);

    private string Describe(StagedAction action) =>
        (action.Step is null ? action.Id : $"{action.Project}: {action.Step}") + Times(action);

    /// <summary>Blank for an action that is taken once and can be taken no more often.</summary>
    private string Times(StagedAction action)
    {
        var amount = Strategy.Amounts[action.Id];
        var most = Study.Most[Study.Places[action.Id]];
        return amount == 1 && most == 1 ? "" : $" × {Figures.Rounded(amount)}";
    }
}
