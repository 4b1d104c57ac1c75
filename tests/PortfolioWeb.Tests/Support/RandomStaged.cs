using PortfolioWeb.Engine.Staged;

namespace PortfolioWeb.Tests.Support;

/// <summary>A small staged study, and every strategy of it, worked out with none of the engine's code.</summary>
internal sealed class RandomStaged
{
    private readonly Random random;
    private readonly List<State> states = [new("s", null, 1)];
    private readonly List<StagedAction> actions = [];
    private readonly double unit;

    public RandomStaged(int seed)
    {
        // A state's name is its path, and an action's name ends with its state's.
        random = new(seed);
        unit = Math.Pow(10, (seed % 5 * 3) - 6);
        GrowStates(lastPeriod: random.Next(2, 4));

        var isPlain = seed % 2 == 0;
        for (var project = 0; project < 3; project++)
            Decide($"P{project}", "s", null, !isPlain && project == 0 && random.Next(2) == 0 ? 2 : 1);
        if (!isPlain && random.Next(3) == 0)
            actions.Add(new("bonds", "bonds", null, "s", null) { Most = 2, Flows = FlowsFrom("s") });
        var plain = actions.FindAll(action => action.Project is "P1" or "P2");
        var one = plain.Find(action => action.Project == "P1");
        var other = random.GetItems([.. plain.Where(action => action.Project == "P2")], 1)[0];
        Study = new()
        {
            States = states,
            Resources =
            [
                new("money", null, 1.1, 1, random.Next(4) == 0),
                new("staff", null, random.Next(2), random.Next(2) * 0.2, false),
                new("money", states[^1].Id, 0.9, 1.5, null),
                new("money", "s0", 1.2, null, random.Next(4) == 0),
            ],
            Endowments =
            [
                new("money", "s", random.Next(2, 14) * unit),
                .. states.Select(state => new Amount("staff", state.Id, random.Next(2, 7) * unit)),
            ],
            Actions = actions,
            Prerequisites = random.Next(3) == 0 ? [new(other.Id, one.Id)] : [],
            Interactions = isPlain ? [] : [DrawInteraction(actions[0], other)],
        };
        Choices = new()
        {
            Aversion = random.Next(4) * 0.3,
            Gap = 0,
            Points = 0,
            Flexibility = false,
        };
        if (random.Next(2) != 0)
        {
            Choices = Choices with
            {
                Risk = "edr",
                Threshold = random.Next(25) * unit,
                Aversion = 3 * Choices.Aversion,
            };
        }

        foreach (var taken in EveryStrategy())
        {
            var amounts = taken.CountBy(id => id).ToDictionary(count => count.Key, count => (double)count.Value);
            if (Score(amounts) is { } score)
                Strategies.Add((amounts, score.Mean, score.Risk));
        }
    }

    public StagedStudy Study { get; }

    public StagedChoices Choices { get; }

    public List<(Dictionary<string, double> Amounts, double Mean, double Risk)> Strategies { get; } = [];

    public double Rounding => 1e-6 * unit;

    /// <summary>Null when something is overdrawn or a prerequisite is missing.</summary>
    public (double Mean, double Risk)? Score(IReadOnlyDictionary<string, double> amounts)
    {
        var left = new Dictionary<(string, string), double>();
        var ends = new List<(double Chance, double Value)>();
        var flows = actions
            .Where(action => amounts.ContainsKey(action.Id))
            .SelectMany(action => action.Flows, (action, flow) => (Flow: flow, Times: amounts[action.Id]))
            .Concat(Study.Endowments.Select(given => (given, 1.0)))
            .Concat(
                Study.Interactions.Select(both =>
                    (both.Flow, amounts.GetValueOrDefault(both.Action) * amounts.GetValueOrDefault(both.With))
                )
            );
        foreach (var (flow, times) in flows)
        {
            left[(flow.Resource, flow.State)] =
                left.GetValueOrDefault((flow.Resource, flow.State)) + (times * flow.Value);
        }
        foreach (var state in states)
        {
            var value = 0.0;
            foreach (var plain in Study.Resources.Take(2))
            {
                var own = Study.Resources.FirstOrDefault(terms =>
                    terms.Resource == plain.Resource && terms.State == state.Id
                );
                var rate = own?.TransferRate ?? plain.TransferRate.Value;
                var carried = rate * left.GetValueOrDefault((plain.Resource, state.Parent));
                var now = left.GetValueOrDefault((plain.Resource, state.Id)) + carried;
                left[(plain.Resource, state.Id)] = now;
                if (now < -0.1 * Rounding && !(own?.Borrow ?? plain.Borrow.Value))
                    return null;
                value += now * (own?.Price ?? plain.Price.Value);
            }

            if (state.Id.Length == states[^1].Id.Length)
                ends.Add((ChanceOf(state), value));
        }

        var lacksPrerequisite = Study.Prerequisites.Any(need =>
            amounts.GetValueOrDefault(need.Action) > amounts.GetValueOrDefault(need.Requires) + 1e-7
        );
        if (lacksPrerequisite)
            return null;

        var mean = ends.Sum(end => end.Chance * end.Value);
        return (mean, ends.Sum(end => end.Chance * Math.Max(0, (Choices.Threshold ?? mean) - end.Value)));
    }

    /// <summary>Every way to take one list of actions from each part, joined into one list.</summary>
    private static List<string[]> Combined(IEnumerable<List<string[]>> parts) =>
        Combinations.Of(parts).ConvertAll(lists => lists.SelectMany(ids => ids).ToArray());

    private void GrowStates(int lastPeriod)
    {
        for (var k = 0; k < states.Count && states[k].Id.Length <= lastPeriod; k++)
        {
            var parent = states[k].Id;
            var children = k == 0 ? 2 : random.Next(1, 3);
            var weights = Enumerable.Range(0, children).Select(_ => 0.05 + random.NextDouble()).ToList();
            foreach (var (child, weight) in weights.Index())
                states.Add(new($"{parent}{child}", parent, weight / weights.Sum()));
        }
    }

    private double ChanceOf(State state) =>
        states
            .Where(other => state.Id.StartsWith(other.Id, StringComparison.Ordinal))
            .Aggregate(1.0, (chance, other) => chance * other.Probability);

    private Interaction DrawInteraction(StagedAction one, StagedAction other)
    {
        var end = states.FindLast(state => state.Id.StartsWith(other.State, StringComparison.Ordinal));
        return new(one.Id, other.Id, new("money", end.Id, random.Next(-9, 9) * unit));
    }

    /// <summary>Each lists the actions that it takes, as many times as it takes them.</summary>
    private List<string[]> EveryStrategy()
    {
        var parts = actions
            .Where(action => action is { After: null, Decision: not null })
            .GroupBy(action => action.Project)
            .SelectMany(first => Enumerable.Repeat(Ways([.. first]), (int)first.First().Most))
            .ToList();
        if (actions.Exists(action => action.Decision is null))
            parts.Add([.. Enumerable.Range(0, 3).Select(count => Enumerable.Repeat("bonds", count).ToArray())]);
        return Combined(parts);
    }

    /// <summary>Every way to make a decision and all those that follow from it.</summary>
    private List<string[]> Ways(List<StagedAction> decision) => [.. decision.SelectMany(WaysFrom)];

    private IEnumerable<string[]> WaysFrom(StagedAction action)
    {
        var nextDecisions = actions.Where(next => next.After == action.Id).GroupBy(next => next.Decision);
        return Combined(nextDecisions.Select(next => Ways([.. next]))).Select(string[] (rest) => [action.Id, .. rest]);
    }

    // Now and then there is a second way on, or no way to stop.
    private void Decide(string project, string state, string after, int copies)
    {
        var stop = new StagedAction($"{project} stop {after}@{state}", project, $"{after}@{state}?", state, after)
        {
            Most = copies,
        };
        var goes = Enumerable
            .Range(0, random.Next(5) == 0 ? 2 : 1)
            .Select(k => stop with { Id = $"{project} go{k} {after}@{state}", Flows = FlowsFrom(state) })
            .ToList();
        actions.AddRange(random.Next(12) == 0 ? goes : [.. goes, stop]);
        var goesOnIn = states
            .Where(next => next.Parent == state && (state == "s" || (project == "P2" && random.Next(3) == 0)))
            .ToList();
        foreach (var next in goesOnIn)
            Decide(project, next.Id, goes[0].Id, 1);
    }

    private List<Amount> FlowsFrom(string state) =>
        [
            new("money", state, -random.Next(4) * unit),
            new("staff", state, -random.Next(4) * unit),
            .. states
                .Where(later =>
                    later.Id.Length > state.Length
                    && later.Id.StartsWith(state, StringComparison.Ordinal)
                    && random.Next(2) == 0
                )
                .Select(later => new Amount("money", later.Id, ((12 * random.NextDouble()) - 3) * unit)),
        ];
}
