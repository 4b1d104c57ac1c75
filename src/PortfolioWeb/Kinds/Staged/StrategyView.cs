using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Staged;

/// <summary>One strategy of a result, state by state.</summary>
internal sealed class StrategyView
{
    public const string FixedFocus = "fixed";

    private readonly ILookup<string, StagedAction> taken;

    /// <param name="focus">The place of a frontier's strategy from 1, or <see cref="FixedFocus"/>; otherwise the best is shown.</param>
    public StrategyView(StagedStudy study, StagedResult result, string? focus)
    {
        (Strategy, Focus) =
            focus == FixedFocus && result.Fixed is { } rigid ? (rigid, focus)
            : int.TryParse(focus, out var place) && result.Frontier.ElementAtOrDefault(place - 1) is { } point
                ? (point, $"{place}")
            : (result.Best, "best");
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

    /// <summary>The actions taken in a state that spend, bring or lead to something, or else those that do not.</summary>
    public List<string> Steps(int state, bool stops) =>
        [.. Taken(state).Where(action => Study.IsStop(action) == stops).Select(Describe)];

    public IEnumerable<StagedAction> Taken(int state) => taken[Tree.States[state].Id];

    /// <summary>Those that were begun, and end here.</summary>
    public List<string> Stopped(int state, bool begun) =>
        [
            .. Taken(state)
                .Where(action => Study.IsStop(action) && action.After is not null == begun)
                .Select(action => action.Project + Times(action)),
        ];

    /// <summary>Rounding can leave what is used up a hair below 0.</summary>
    public string Left(int resource, int state) =>
        (resource == Study.Money ? Money : new(null, Ledger.Positions[resource].Max(Math.Abs))).Amount(
            Ledger.Positions[resource][state]
        );

    /// <summary>Of the final value, once a state has happened.</summary>
    public (double Mean, double Low, double High) Outlook(int state)
    {
        var below = Tree
            .Leaves.Index()
            .Where(leaf => Tree.Path(leaf.Item).Contains(state))
            .Select(leaf =>
                (
                    Value: Ledger.Values[leaf.Index],
                    Chance: Tree.Path(leaf.Item)
                        .TakeWhile(s => s != state)
                        .Aggregate(1.0, (chance, s) => chance * Tree.States[s].Probability)
                )
            )
            .ToList();
        return (below.Sum(one => one.Value * one.Chance), below.Min(one => one.Value), below.Max(one => one.Value));
    }

    private string Describe(StagedAction action) =>
        (action.Step is null ? action.Id : $"{action.Project}: {action.Step}") + Times(action);

    private string Times(StagedAction action) =>
        Strategy.Amounts[action.Id] is var amount && amount == 1 && Study.Most[Study.Places[action.Id]] == 1
            ? ""
            : $" × {Figures.Rounded(amount)}";
}
