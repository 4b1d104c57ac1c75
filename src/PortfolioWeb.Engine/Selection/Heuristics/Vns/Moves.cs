using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Heuristics.Vns;

/// <summary>
/// Random changes to a set of starts, biased to the head of a sorted list by a geometric distribution.
/// </summary>
internal sealed class Moves
{
    private readonly DecisionVariables variables;
    private readonly SearchModel model;
    private readonly RandomStream random;
    private readonly ILookup<int, int> needs;
    private readonly ILookup<int, int> neededBy;
    private readonly HashSet<int> preselected;
    private readonly int[][] rankings;
    private readonly Dictionary<int, int[]> affinities = [];

    public Moves(Study study, DecisionVariables variables, SearchModel model, RandomStream random)
    {
        this.variables = variables;
        this.model = model;
        this.random = random;
        var positions = variables.Positions;
        var links = study.Needs().Select(need => (From: positions[need.Project], To: positions[need.Needed])).ToList();
        needs = links.ToLookup(link => link.From, link => link.To);
        neededBy = links.ToLookup(link => link.To, link => link.From);
        preselected = [.. study.Preselected().Select(id => positions[id])];

        var load = new double[model.Columns];
        foreach (var row in model.Requirements.Where(row => row.Columns.Length > 2 && row.Limit > 0))
            row.AddTo(load, 1 / row.Limit);
        var leastSpread = Tolerances.SameFigure * model.Scales.Risk.Unit;

        // By value, by value per unit of risk, by value per unit of the limits, and by risk alone.
        var byValue = ByValuePer(_ => 1);
        rankings =
        [
            byValue,
            ByValuePer(start => InFull(start, model.Risk.Spreads) + leastSpread),
            ByValuePer(start => Math.Max(InFull(start, load), Tolerances.SameFigure)),
            [.. byValue.OrderBy(start => InFull(variables.Starts[start], model.Risk.Spreads))],
        ];
    }

    /// <summary>
    /// The preselected projects, then others up to a random size, but none that would break a row further.
    /// </summary>
    public HashSet<int> Construct(ShareSetter setter)
    {
        var starts = new HashSet<int>();
        var ranking = AnyRanking().ToList();
        foreach (var project in preselected)
            Add(starts, project);
        var size = 1 + random.Below(ranking.Count);
        var excess = setter.Excess(starts);
        while (ranking.Count > 0 && (starts.Count < size || excess > 0))
        {
            var place = Biased(ranking.Count);
            var wider = new HashSet<int>(starts);
            Add(wider, ranking[place]);
            ranking.RemoveAt(place);
            var widerExcess = setter.Excess(wider);
            if (widerExcess <= excess)
            {
                starts = wider;
                excess = widerExcess;
            }
        }

        return starts;
    }

    /// <summary>Drops so many projects at random, and brings in about as many.</summary>
    public HashSet<int> Shake(int[] from, int size)
    {
        var starts = new HashSet<int>(from);
        for (var k = 0; k < size; k++)
            DropAny(starts);
        for (var k = random.Below(3); k <= size; k++)
            AddFrom(starts, AnyRanking());
        return starts;
    }

    /// <summary>
    /// A promising project comes in, or one goes, or both; or one is swapped for another of like risk.
    /// </summary>
    public HashSet<int> Step(Pick from)
    {
        var starts = new HashSet<int>(from.Starts);
        var kind = random.Below(6);

        // A project that got no share is out already, and only slows the solver.
        if (from.Candidate is { } candidate)
            starts.RemoveWhere(start => variables.Starts[start].Share.At(candidate.X) == 0);
        var dropped = kind == 0 ? null : DropAny(starts);
        if (kind != 1)
            AddFrom(starts, kind >= 4 && dropped is { } gone ? Affinity(gone) : AnyRanking(), dropped);
        return starts;
    }

    // A linear function's value at a start's greatest share.
    private static double InFull(Start start, double[] byColumn) =>
        byColumn[start.Column] + (start.Share.IsSemicontinuous ? byColumn[start.Share.Extra] : 0);

    private int[] ByValuePer(Func<Start, double> unit) =>
        [
            .. variables
                .Starts.OrderByDescending(start => InFull(start, model.Objective) / unit(start))
                .Select(start => start.Column),
        ];

    private int[] AnyRanking() => rankings[random.Below(rankings.Length)];

    private int Biased(int count)
    {
        var draw = Math.Log(random.Uniform());
        var chanceOfEach = 0.03 + (0.25 * random.Uniform());
        return (int)(draw / Math.Log(1 - chanceOfEach)) % count;
    }

    private void AddFrom(HashSet<int> starts, int[] ranking, int? except = null)
    {
        var outside = Array.FindAll(ranking, start => start != except && !starts.Contains(start));
        if (outside.Length > 0)
            Add(starts, outside[Biased(outside.Length)]);
    }

    // An on-time start has its project's number.
    private void Add(HashSet<int> starts, int start)
    {
        var project = variables.Starts[start].Project;
        starts.ExceptWith(variables.Of(project));
        starts.Add(start);
        foreach (var needed in needs[project].Where(needed => !variables.Of(needed).Any(starts.Contains)))
            Add(starts, needed);
    }

    private int? DropAny(HashSet<int> starts)
    {
        var free = starts.Where(start => !preselected.Contains(variables.Starts[start].Project)).Order().ToList();
        if (free.Count == 0)
            return null;
        var dropped = free[random.Below(free.Count)];
        Drop(starts, variables.Starts[dropped].Project);
        return dropped;
    }

    private void Drop(HashSet<int> starts, int project)
    {
        if (!variables.Of(project).Any(starts.Remove))
            return;
        foreach (var dependent in neededBy[project])
            Drop(starts, dependent);
    }

    // Nearest first, by the variance of the difference.
    private int[] Affinity(int start)
    {
        if (model.Risk is not TrialRisk { Payoffs: var payoffs })
            return AnyRanking();
        if (!affinities.ContainsKey(start))
            affinities[start] = [.. variables.Starts.Select(other => other.Column).OrderBy(Distance)];
        return affinities[start];

        // The start's own variance is the same for all, and is left out.
        double Distance(int other) => Product(other, other) - (2 * Product(start, other));

        double Product(int first, int second)
        {
            if (payoffs.Sources[first] == Payoffs.Certain || payoffs.Sources[second] == Payoffs.Certain)
                return 0;
            var discounts =
                variables.DiscountOf(variables.Starts[first]) * variables.DiscountOf(variables.Starts[second]);
            return discounts
                * Kernels.Dot(payoffs.Deviations[payoffs.Sources[first]], payoffs.Deviations[payoffs.Sources[second]]);
        }
    }
}
