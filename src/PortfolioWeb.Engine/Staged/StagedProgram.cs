using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Staged;

/// <summary>A sum that must not be below 0, in the user's words.</summary>
internal sealed record Demand(string Description, Sum Sum, (int Resource, int State)? Cell = null);

/// <summary>
/// A staged study as a linear program. It has half the paper's variables: one action of each decision is what the others
/// leave, and a resource's position is a sum over the path to its state.
/// </summary>
internal sealed class StagedProgram
{
    private readonly FullStudy study;
    private readonly StagedChoices choices;
    private readonly List<Variable> variables = [];
    private readonly List<Sum> definitions = [];
    private readonly Dictionary<string, int> variableOf = [];
    private readonly Dictionary<string, string?> leaders;
    private readonly Sum[] amounts;
    private readonly Sum[] values;
    private readonly Sum mean = new();

    /// <param name="leaders">From <see cref="FixedPlan.Leaders"/>, for a plan that cannot react.</param>
    public StagedProgram(FullStudy study, StagedChoices choices, Dictionary<string, string?>? leaders = null)
    {
        this.study = study;
        this.choices = choices;
        this.leaders = leaders ?? [];
        amounts = new Sum[study.Actions.Count];
        foreach (var action in study.Actions.Where(action => action.Decision is null))
            amounts[study.Places[action.Id]] = VariableOf(action);
        study.Decisions.ForEach(Decide);

        var tree = study.Tree;
        Sum[][] positions = [.. study.Resources.Select(_ => tree.All.Select(_ => new Sum()).ToArray())];
        var flows = study
            .Study.Endowments.Select(flow => (Flow: flow, Times: new Sum { Constant = 1 }))
            .Concat(study.Actions.SelectMany((action, k) => action.Flows.Select(flow => (flow, amounts[k]))))
            .Concat(
                study
                    .Study.Interactions.GroupBy(both => (both.Action, both.With))
                    .Select(pair => (Pair: pair, Times: Product(pair.Key.Action, pair.Key.With)))
                    .SelectMany(one => one.Pair, (one, both) => (both.Flow, one.Times))
            );
        foreach (var (flow, times) in flows)
            positions[study.Resources.IndexOf(flow.Resource)][tree.Places[flow.State]].Add(times, flow.Value);
        foreach (var (r, s) in study.Resources.SelectMany((_, r) => tree.All.Select(s => (r, s))))
        {
            // Where nothing can be spent and nothing was owed, nothing can be overdrawn.
            var own = positions[r][s];
            var canFall =
                own.Constant < 0
                || own.Terms.Values.Any(value => value < 0)
                || (s > 0 && study.Borrows[r][tree.Parents[s]]);
            if (s > 0)
                own.Add(positions[r][tree.Parents[s]], study.Rates[r][s]);
            if (canFall && !study.Borrows[r][s])
                Demands.Add(new($"{study.Resources[r]} is not overdrawn in {tree.States[s].Id}", own, (r, s)));
        }

        Demands.AddRange(
            study.Prerequisites.Select(need => new Demand(
                $"{need.Action} requires {need.Requires}",
                new Sum()
                    .Add(AmountOf(need.Requires), study.Most[study.Places[need.Action]])
                    .Add(AmountOf(need.Action), -1)
            ))
        );
        values = Array.ConvertAll(tree.Leaves, s =>
            study
                .Resources.Select((_, r) => r)
                .Aggregate(new Sum(), (value, r) => value.Add(positions[r][s], study.Prices[r][s]))
        );
        foreach (var (k, value) in values.Index())
            mean.Add(value, tree.Chances[tree.Leaves[k]]);
        var sizes = values.Select(value => value.Largest()).Where(size => size > 0).Order().ToList();
        Unit = sizes.Count == 0 ? 1 : Math.ScaleB(1, Math.ILogB(sizes[sizes.Count / 2]) - 6);
    }

    public List<Demand> Demands { get; } = [];

    /// <summary>The money that one unit of the program's cost stands for.</summary>
    public double Unit { get; }

    public int ActionVariables => variables.Count;

    /// <summary>The projects' first decisions. Null unless every action is a plain yes or no in a decision, with no interactions.</summary>
    public Fork[]? Forks()
    {
        var following = study
            .Decisions.Where(Leads)
            .ToLookup(decision => decision[0].After is { } after ? LeaderOf(after) : null);
        return study.IsPlain ? After(null) : null;

        Fork[] After(string? parent) =>
            [
                .. following[parent]
                    .Select(decision => new Fork(
                        Array.ConvertAll(decision, action =>
                            (variableOf.GetValueOrDefault(action.Id, -1), After(action.Id))
                        )
                    )),
            ];
    }

    /// <summary>What makes a plan do the same in every state.</summary>
    public List<Demand> Fixing() =>
        [
            .. FixedPlan
                .Steps(study)
                .SelectMany(step =>
                    step.Same.Select(
                        (action, k) =>
                            new Demand(
                                "",
                                new Sum()
                                    .Add(step.IsBarred ? new() : AmountOf(step.Same[(k + 1) % step.Same.Length].Id))
                                    .Add(AmountOf(action.Id), -1)
                            )
                    )
                ),
        ];

    /// <summary>Its cost is minus the certainty equivalent, in <see cref="Unit"/>s. With no aversion given, it only asks whether the demands can be met.</summary>
    /// <param name="margins">By how much of their size some demands must be exceeded.</param>
    public MixedProgram Build(
        double? aversion,
        IEnumerable<Demand> demands,
        IReadOnlyDictionary<Demand, double>? margins = null
    )
    {
        var program = new MixedProgram { Offset = aversion is null ? 0 : -mean.Constant / Unit };
        program.Variables.AddRange(
            variables.Select(
                (variable, k) => variable with { Cost = aversion is null ? 0 : -mean.Terms.GetValueOrDefault(k) / Unit }
            )
        );
        definitions.ForEach(sum => Require(sum, 0));
        program.OwnRows = program.Rows.Count;
        foreach (var demand in demands)
            Require(demand.Sum, margins?.GetValueOrDefault(demand) ?? 0);
        if (aversion is not > 0)
            return program;

        // A variable for the mean keeps each shortfall's row to its own path.
        var level = new Sum { Constant = choices.Threshold ?? mean.Constant };
        if (choices.Threshold is null)
        {
            var reach = mean.Terms.Sum(term => Math.Abs(term.Value) * variables[term.Key].High) / Unit;
            Require(new Sum().Add(level.Add(Sum.Of(program.Add(new(-reach, reach)), Unit))).Add(mean, -1), 0);
        }

        foreach (var (k, value) in values.Index())
        {
            var excess = new Sum().Add(value).Add(level, -1);
            var deepest =
                Math.Abs(excess.Constant)
                + excess.Terms.Sum(term => Math.Abs(term.Value) * program.Variables[term.Key].High);
            Require(
                excess.Add(
                    Sum.Of(
                        program.Add(new(0, deepest / Unit, aversion.Value * study.Tree.Chances[study.Tree.Leaves[k]])),
                        Unit
                    )
                ),
                0
            );
        }

        return program;

        void Require(Sum sum, double margin)
        {
            var terms = sum.Terms.Where(term => term.Value != 0).ToList();
            var scale = sum.Largest() > 0 ? Math.ScaleB(1, -Math.ILogB(sum.Largest())) : 1;
            var limit = sum.Constant * scale;
            if (terms.Count > 0 || limit < 0)
            {
                program.Rows.Add(
                    new(
                        [.. terms.Select(term => term.Key)],
                        [.. terms.Select(term => -term.Value * scale)],
                        terms.Count == 0 ? -1 : limit - (margin * (1 + Math.Abs(limit)))
                    )
                );
            }
        }
    }

    /// <summary>By action, with what is whole or within rounding of it made exactly so.</summary>
    public Dictionary<string, double> AmountsOf(double[] solution)
    {
        double[] rounded =
        [
            .. variables.Select(
                (variable, k) =>
                    variable.Whole ? Math.Round(solution[k]) : Math.Clamp(solution[k], variable.Low, variable.High)
            ),
        ];
        return study
            .Actions.Select((action, k) => (action.Id, Amount: amounts[k].At(rounded)))
            .Select(one =>
                (
                    one.Id,
                    Amount: Math.Abs(one.Amount - Math.Round(one.Amount)) < 1e-9 ? Math.Round(one.Amount) : one.Amount
                )
            )
            .Where(one => one.Amount > 0)
            .ToDictionary();
    }

    private Sum AmountOf(string action) => amounts[study.Places[action]];

    private string? LeaderOf(string action) => leaders.GetValueOrDefault(action, action);

    private bool Leads(StagedAction[] decision) =>
        Array.TrueForAll(decision, action => LeaderOf(action.Id) == action.Id);

    private Sum VariableOf(StagedAction action)
    {
        if (LeaderOf(action.Id) is not { } leader)
            return new();
        if (variableOf.TryAdd(leader, variables.Count))
            variables.Add(new(0, study.Most[study.Places[action.Id]], Whole: !choices.Relax && !action.IsContinuous));
        return Sum.Of(variableOf[leader]);
    }

    // The action left out must be free to take whatever is left: a continuous one if there is any. Nothing follows a stop, so it is the best.
    private void Decide(StagedAction[] decision)
    {
        var rest = decision[0].After is { } parent
            ? new Sum().Add(AmountOf(parent))
            : new() { Constant = decision[0].Most };
        var implied = decision.MaxBy(action => (action.IsContinuous, study.IsStop(action)))!;
        foreach (var action in decision.Where(action => !ReferenceEquals(action, implied)))
            rest.Add(amounts[study.Places[action.Id]] = VariableOf(action), -1);
        if (!implied.IsContinuous && decision[0].After is { } after && study.Actions[study.Places[after]].IsContinuous)
            definitions.Add(new Sum().Add(amounts[study.Places[implied.Id]] = VariableOf(implied)).Add(rest, -1));
        definitions.Add(
            amounts[study.Places[implied.Id]] is { } own
                ? new Sum().Add(rest).Add(own, -1)
                : amounts[study.Places[implied.Id]] = rest
        );
        if (!Leads(decision))
            definitions.RemoveAt(definitions.Count - 1);
    }

    // McCormick's four planes, which are exact when either amount is 0 or 1.
    private Sum Product(string first, string second)
    {
        var a = AmountOf(first);
        var b = AmountOf(second);
        var mostA = study.Most[study.Places[first]];
        var mostB = study.Most[study.Places[second]];
        variables.Add(new(0, mostA * mostB));
        var both = Sum.Of(variables.Count - 1);
        definitions.AddRange([
            new Sum().Add(a, mostB).Add(both, -1),
            new Sum().Add(b, mostA).Add(both, -1),
            new Sum { Constant = mostA * mostB }
                .Add(both)
                .Add(a, -mostB)
                .Add(b, -mostA),
        ]);
        return both;
    }
}
