using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Staged;

/// <summary>
/// A staged study with its stages written out as actions, and its terms as arrays by resource and state.
/// </summary>
internal sealed class FullStudy
{
    public FullStudy(StagedStudy study)
    {
        Study = study;
        Tree = new(study.States);
        var (actions, prerequisites) = Stage.Expand(study.Stages, Tree);
        Actions = [.. actions, .. study.Actions];
        Prerequisites = [.. prerequisites, .. study.Prerequisites];
        Places = Actions.Index().ToDictionary(pair => pair.Item.Id, pair => pair.Index);
        Resources = [.. study.Resources.Select(terms => terms.Resource).Distinct()];
        Decisions =
        [
            .. Actions
                .Where(action => action.Decision is not null)
                .GroupBy(action => (action.Project, action.Decision, action.State, action.After))
                .Select(decision => decision.ToArray()),
        ];
        Followers = Actions.Where(action => action.After is not null).ToLookup(action => action.After!);
        Most = new double[Actions.Count];
        foreach (var (k, action) in Actions.Index())
            Most[k] = action.After is null ? action.Most : Most[Places[action.After]];

        var terms = study.Resources.ToDictionary(one => (one.Resource, one.State));
        Rates = Table(one => one.TransferRate, 1.0);
        Prices = Table(one => one.Price, 0.0);
        Borrows = Table(one => one.Borrow, false);

        var named = Resources.FindIndex(name => Names.Key(name) is "money" or "cash");
        var firstPriced = Array.FindIndex(Prices, prices => Tree.Leaves.Any(s => prices[s] != 0));
        Money = named >= 0 ? named : Math.Max(0, firstPriced);

        // A state's own term comes first, then the resource's plain one, then the default.
        T[][] Table<T>(Func<ResourceTerms, T?> of, T otherwise)
            where T : struct
        {
            return [.. Resources.Select(RowOf)];

            T[] RowOf(string resource) =>
                [.. study.States.Select(state => Given(resource, state.Id) ?? Given(resource, null) ?? otherwise)];

            T? Given(string resource, string? state) =>
                terms.TryGetValue((resource, state), out var given) ? of(given) : null;
        }
    }

    public StagedStudy Study { get; }

    public StateTree Tree { get; }

    public List<StagedAction> Actions { get; }

    public Dictionary<string, int> Places { get; }

    /// <summary>The most that each action can be taken.</summary>
    public double[] Most { get; }

    public List<StagedAction[]> Decisions { get; }

    public ILookup<string, StagedAction> Followers { get; }

    public List<Prerequisite> Prerequisites { get; }

    public List<string> Resources { get; }

    public double[][] Rates { get; }

    public double[][] Prices { get; }

    public bool[][] Borrows { get; }

    /// <summary>
    /// The resource whose transfer rates are the risk-free rate: the one called money or cash, or else the first with a
    /// price.
    /// </summary>
    public int Money { get; }

    /// <summary>Every action is a yes or no in a decision, and there are no interactions.</summary>
    public bool IsPlain =>
        Study.Interactions.Count == 0
        && Actions.TrueForAll(action => action is { Decision: not null, IsContinuous: false, Most: 1 });

    /// <summary>It spends nothing, brings nothing and leads nowhere.</summary>
    public bool IsStop(StagedAction action) =>
        action.Decision is not null && action.Flows.All(flow => flow.Value == 0) && !Followers.Contains(action.Id);
}
