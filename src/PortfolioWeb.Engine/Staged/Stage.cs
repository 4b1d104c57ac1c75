namespace PortfolioWeb.Engine.Staged;

/// <summary>A choice to go on or stop, which arises in every state of its period if the project's last stage went ahead.</summary>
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
        var below = tree
            .Leaves.SelectMany(tree.Path, (leaf, s) => (leaf, s))
            .ToLookup(pair => pair.s, pair => pair.leaf);
        foreach (var (stage, before) in projects.SelectMany(project => project.Zip(project.Prepend(null))))
        {
            var payoffs = stage.Payoffs.ToDictionary(payoff => tree.Places[payoff.State]);
            foreach (var s in byPeriod[stage.Period])
            {
                var state = tree.States[s].Id;
                var flows = stage
                    .Costs.Select(cost => new Amount(cost.Key, state, -cost.Value))
                    .Concat(
                        below[s]
                            .SelectMany(
                                leaf => tree.Path(leaf).Where(payoffs.ContainsKey).Take(1),
                                (leaf, at) => payoffs[at] with { State = tree.States[leaf].Id }
                            )
                    );
                var go = new StagedAction(
                    GoId(stage, s),
                    stage.Project,
                    $"{stage.Name} in {state}?",
                    state,
                    before is null ? null : GoId(before, s)
                )
                {
                    Most = stage.Copies,
                };
                actions.Add(go with { Step = stage.Name, Flows = [.. flows.Where(flow => flow.Value != 0)] });
                actions.Add(
                    go with
                    {
                        Id = $"{stage.Project}: no {stage.Name} in {state}",
                        Step = before is null ? "do not start" : "stop",
                    }
                );
                prerequisites.AddRange(
                    stage.Requires.Select(other => new Prerequisite(
                        go.Id,
                        GoId(projects[other].Last(one => one.Period <= stage.Period), s)
                    ))
                );
            }
        }

        return (actions, prerequisites);

        string GoId(Stage stage, int from) =>
            $"{stage.Project}: {stage.Name} in {tree.States[tree.Path(from).First(s => tree.Periods[s] == stage.Period)].Id}";
    }
}
