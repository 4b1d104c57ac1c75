using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Staged;

/// <summary>A constraint that a sum is 0 or more, with a description in the user's words.</summary>
/// <param name="Cell">The position that it keeps from being overdrawn, if it is about one.</param>
internal sealed record Demand(string Description, Sum Sum, (int Resource, int State)? Cell = null);

/// <summary>
/// A staged study as a linear program. It has half the variables of Gustafsson and Salo's model: one action of each
/// decision is what the others leave, and a resource's position is a sum over the path to its state.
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
        var positions = FlowsByState();
        CarryForward(positions);
        foreach (var need in study.Prerequisites)
        {
            var most = study.Most[study.Places[need.Action]];
            var slack = new Sum().Add(AmountOf(need.Requires), most).Add(AmountOf(need.Action), -1);
            Demands.Add(new($"{need.Action} requires {need.Requires}", slack));
        }

        values = Array.ConvertAll(tree.Leaves, leaf => FinalValue(positions, leaf));
        foreach (var (k, value) in values.Index())
            mean.Add(value, tree.Chances[tree.Leaves[k]]);

        // A power of two scales without rounding. This one makes a typical coefficient 64 to 128.
        var sizes = values.Select(value => value.Largest()).Where(size => size > 0).Order().ToList();
        Unit = sizes.Count == 0 ? 1 : Math.ScaleB(1, Math.ILogB(sizes[sizes.Count / 2]) - 6);
    }

    public List<Demand> Demands { get; } = [];

    /// <summary>The money that one unit of the program's cost stands for.</summary>
    public double Unit { get; }

    public int ActionVariables => variables.Count;

    /// <summary>
    /// The projects' first decisions. Null unless every action is a plain yes or no in a decision, with no
    /// interactions.
    /// </summary>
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
    public List<Demand> Fixing()
    {
        var demands = new List<Demand>();
        foreach (var (same, isBarred) in FixedPlan.Steps(study))
        {
            // When no action is taken more often than the next, round a ring, all are taken equally often.
            for (var k = 0; k < same.Length; k++)
            {
                var ceiling = isBarred ? new Sum() : AmountOf(same[(k + 1) % same.Length].Id);
                demands.Add(new("", new Sum().Add(ceiling).Add(AmountOf(same[k].Id), -1)));
            }
        }

        return demands;
    }

    /// <summary>
    /// Its cost is minus the certainty equivalent, in <see cref="Unit"/>s. With no aversion given, it only asks whether
    /// the demands can be met.
    /// </summary>
    /// <param name="margins">By how much of their size some demands must be exceeded.</param>
    public MixedProgram Build(
        double? aversion,
        IEnumerable<Demand> demands,
        IReadOnlyDictionary<Demand, double>? margins = null
    )
    {
        var program = new MixedProgram { Offset = aversion is null ? 0 : -mean.Constant / Unit };
        foreach (var (k, variable) in variables.Index())
            program.Add(variable with { Cost = aversion is null ? 0 : -mean.Terms.GetValueOrDefault(k) / Unit });
        definitions.ForEach(sum => Require(program, sum));
        program.OwnRows = program.Rows.Count;
        foreach (var demand in demands)
            Require(program, demand.Sum, margins?.GetValueOrDefault(demand) ?? 0);
        if (aversion > 0)
            AddShortfalls(program, aversion.Value);
        return program;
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
        var taken = new Dictionary<string, double>();
        foreach (var (k, action) in study.Actions.Index())
        {
            var amount = amounts[k].At(rounded);
            if (Math.Abs(amount - Math.Round(amount)) < Tolerances.Feasibility)
                amount = Math.Round(amount);
            if (amount > 0)
                taken.Add(action.Id, amount);
        }

        return taken;
    }

    /// <summary>Adds the row sum ≥ 0, scaled so that its largest coefficient is from 1 to 2.</summary>
    private static void Require(MixedProgram program, Sum sum, double margin = 0)
    {
        var terms = sum.Terms.Where(term => term.Value != 0).ToList();
        var scale = sum.Largest() > 0 ? Math.ScaleB(1, -Math.ILogB(sum.Largest())) : 1;
        var limit = sum.Constant * scale;
        if (terms.Count > 0)
        {
            int[] columns = [.. terms.Select(term => term.Key)];
            double[] coefficients = [.. terms.Select(term => -term.Value * scale)];
            program.Rows.Add(new(columns, coefficients, limit - (margin * (1 + Math.Abs(limit)))));
        }
        else if (limit < 0)
        {
            // A negative constant can never hold, and 0 ≤ −1 says so beyond any solver's tolerance.
            program.Rows.Add(new([], [], -1));
        }
    }

    /// <summary>
    /// Gives each final state a variable with shortfall ≥ level − value, which costs aversion × chance. The level is
    /// the threshold, or else the mean.
    /// </summary>
    private void AddShortfalls(MixedProgram program, double aversion)
    {
        // A variable for the mean keeps each shortfall's row to its own path.
        var level = new Sum { Constant = choices.Threshold ?? mean.Constant };
        if (choices.Threshold is null)
        {
            var reach = mean.Terms.Sum(term => Math.Abs(term.Value) * variables[term.Key].High) / Unit;
            var meanVariable = program.Add(new(-reach, reach));
            level.Add(Sum.Of(meanVariable, Unit));
            Require(program, new Sum().Add(level).Add(mean, -1));
        }

        foreach (var (k, value) in values.Index())
        {
            var excess = new Sum().Add(value).Add(level, -1);
            var deepest =
                Math.Abs(excess.Constant)
                + excess.Terms.Sum(term => Math.Abs(term.Value) * program.Variables[term.Key].High);
            var chance = study.Tree.Chances[study.Tree.Leaves[k]];
            var shortfall = program.Add(new(0, deepest / Unit, aversion * chance));
            excess.Add(Sum.Of(shortfall, Unit));
            Require(program, excess);
        }
    }

    /// <summary>By resource and state, the endowments and the flows of actions and interactions there.</summary>
    private Sum[][] FlowsByState()
    {
        var tree = study.Tree;
        Sum[][] flows = [.. study.Resources.Select(_ => tree.All.Select(_ => new Sum()).ToArray())];
        foreach (var endowment in study.Study.Endowments)
            Add(endowment, new Sum { Constant = 1 });
        foreach (var (k, action) in study.Actions.Index())
        {
            foreach (var flow in action.Flows)
                Add(flow, amounts[k]);
        }

        foreach (var pair in study.Study.Interactions.GroupBy(both => (both.Action, both.With)))
        {
            var product = Product(pair.Key.Action, pair.Key.With);
            foreach (var interaction in pair)
                Add(interaction.Flow, product);
        }

        return flows;

        void Add(Amount flow, Sum times) =>
            flows[study.Resources.IndexOf(flow.Resource)][tree.Places[flow.State]].Add(times, flow.Value);
    }

    /// <summary>Adds to each state what its parent leaves, and demands that it is not overdrawn.</summary>
    private void CarryForward(Sum[][] positions)
    {
        var tree = study.Tree;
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
    }

    private Sum FinalValue(Sum[][] positions, int leaf)
    {
        var value = new Sum();
        for (var r = 0; r < positions.Length; r++)
            value.Add(positions[r][leaf], study.Prices[r][leaf]);
        return value;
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

    // One action of a decision needs no variable, since it takes whatever the others leave. It must be free to take
    // that, so it is a continuous one if there is any. Otherwise a stop is best, because nothing follows it.
    private void Decide(StagedAction[] decision)
    {
        var rest = decision[0].After is { } parent
            ? new Sum().Add(AmountOf(parent))
            : new() { Constant = decision[0].Most };
        var implied = decision.MaxBy(action => (action.IsContinuous, study.IsStop(action)))!;
        foreach (var action in decision.Where(action => !ReferenceEquals(action, implied)))
        {
            var amount = VariableOf(action);
            amounts[study.Places[action.Id]] = amount;
            rest.Add(amount, -1);
        }

        // What a continuous parent leaves may be a fraction, so a whole action then needs a variable after all.
        var place = study.Places[implied.Id];
        var followsContinuous = decision[0].After is { } after && study.Actions[study.Places[after]].IsContinuous;
        var unused = rest;
        if (!implied.IsContinuous && followsContinuous)
        {
            amounts[place] = VariableOf(implied);
            definitions.Add(new Sum().Add(amounts[place]).Add(rest, -1));
            unused = new Sum().Add(rest).Add(amounts[place], -1);
        }
        else
        {
            amounts[place] = rest;
        }

        // A decision that only copies another state's would repeat that one's row.
        if (Leads(decision))
            definitions.Add(unused);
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
