namespace PortfolioWeb.Engine.Staged;

/// <summary>
/// A choice to go on or stop, which arises in every state of its period if the project's last stage went ahead.
/// </summary>
/// <param name="Costs">By resource, paid at once.</param>
/// <param name="Payoffs">In the final states that follow from each one's state. The most specific wins.</param>
internal sealed record Stage(
    string Project,
    string Name,
    int Period,
    IReadOnlyDictionary<string, double> Costs,
    IReadOnlyList<Amount> Payoffs
)
{
    public int Copies { get; init; } = 1;

    /// <summary>Projects whose latest stage, at or before this period, must have gone ahead.</summary>
    public IReadOnlyList<string> Requires { get; init; } = [];

    /// <summary>Stages are in order within each project.</summary>
    public static (List<StagedAction> Actions, List<Prerequisite> Prerequisites) Expand(
        IReadOnlyList<Stage> stages,
        StateTree tree
    )
    {
        var actions = new List<StagedAction>();
        var prerequisites = new List<Prerequisite>();
        var projects = stages.ToLookup(stage => stage.Project);
        var byPeriod = tree.All.ToLookup(s => tree.Periods[s]);
        var leavesBelow = tree
            .Leaves.SelectMany(tree.Path, (leaf, s) => (leaf, s))
            .ToLookup(pair => pair.s, pair => pair.leaf);
        foreach (var (stage, before) in projects.SelectMany(project => project.Zip(project.Prepend(null))))
        {
            var payoffs = stage.Payoffs.ToDictionary(payoff => tree.Places[payoff.State]);
            foreach (var s in byPeriod[stage.Period])
            {
                var state = tree.States[s].Id;
                var costs = stage.Costs.Select(cost => new Amount(cost.Key, state, -cost.Value));
                var flows = costs.Concat(leavesBelow[s].SelectMany(leaf => PayoffIn(leaf, payoffs)));
                var after = before is null ? null : GoId(before, s);
                var go = new StagedAction(GoId(stage, s), stage.Project, $"{stage.Name} in {state}?", state, after)
                {
                    Most = stage.Copies,
                };
                var stop = go with
                {
                    Id = $"{stage.Project}: no {stage.Name} in {state}",
                    Step = before is null ? "do not start" : "stop",
                };
                actions.Add(go with { Step = stage.Name, Flows = [.. flows.Where(flow => flow.Value != 0)] });
                actions.Add(stop);
                foreach (var other in stage.Requires)
                {
                    var latest = projects[other].Last(one => one.Period <= stage.Period);
                    prerequisites.Add(new(go.Id, GoId(latest, s)));
                }
            }
        }

        return (actions, prerequisites);

        // A final state takes the payoff of the nearest state on its path that has one, if any does.
        IEnumerable<Amount> PayoffIn(int leaf, Dictionary<int, Amount> payoffs) =>
            tree.Path(leaf)
                .Where(payoffs.ContainsKey)
                .Take(1)
                .Select(s => payoffs[s] with { State = tree.States[leaf].Id });

        string GoId(Stage stage, int from)
        {
            var decidedIn = tree.Path(from).First(s => tree.Periods[s] == stage.Period);
            return $"{stage.Project}: {stage.Name} in {tree.States[decidedIn].Id}";
        }
    }
}
