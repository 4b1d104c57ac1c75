using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Mixed;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Simheuristic;

/// <summary>Random changes to a set of starts, biased to the head of a sorted list by a geometric distribution.</summary>
internal sealed class Moves
{
    private readonly Options options;
    private readonly MixedModel model;
    private readonly RandomStream random;
    private readonly ILookup<int, int> needs;
    private readonly ILookup<int, int> neededBy;
    private readonly HashSet<int> preselected;
    private readonly int[][] rankings;
    private readonly Dictionary<int, int[]> affinities = [];

    public Moves(Study study, Options options, MixedModel model, RandomStream random)
    {
        this.options = options;
        this.model = model;
        this.random = random;
        var links = study
            .Needs()
            .Select(need => (From: options.Positions[need.Project], To: options.Positions[need.Needed]))
            .ToList();
        needs = links.ToLookup(link => link.From, link => link.To);
        neededBy = links.ToLookup(link => link.To, link => link.From);
        preselected = [.. study.Preselected().Select(id => options.Positions[id])];

        // By NPV, by NPV per unit of risk, by NPV per unit of the limits, and by risk alone.
        var load = new double[model.Columns];
        model
            .Rows.Where(row => row.Projects.Length > 2 && row.Limit > 0)
            .ToList()
            .ForEach(row => row.AddTo(load, 1 / row.Limit));
        rankings =
        [
            Ranked(_ => 1),
            Ranked(column => model.Swings[column] + (1e-9 * model.Unit)),
            Ranked(column => Math.Max(load[column], 1e-9)),
            [.. Ranked(_ => 1).OrderBy(start => model.Swings[options.AmountOf(options.Starts[start])])],
        ];

        int[] Ranked(Func<int, double> per) =>
            [
                .. options
                    .Starts.OrderByDescending(start =>
                        model.Trials.Means[options.AmountOf(start)] / per(options.AmountOf(start))
                    )
                    .Select(start => start.Option),
            ];
    }

    /// <summary>The preselected projects, and then others up to a random size, passing over any that would break a row further.</summary>
    public HashSet<int> Construct(ShareSetter setter)
    {
        var starts = new HashSet<int>();
        var ranking = rankings[random.Below(rankings.Length)].ToList();
        foreach (var project in preselected)
            Add(starts, project);
        for (
            var (size, excess) = (1 + random.Below(ranking.Count), setter.Excess(starts));
            ranking.Count > 0 && (starts.Count < size || excess > 0);

        )
        {
            var place = Biased(ranking.Count);
            var wider = new HashSet<int>(starts);
            Add(wider, ranking[place]);
            ranking.RemoveAt(place);
            if (setter.Excess(wider) is var after && after <= excess)
            {
                starts = wider;
                excess = after;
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
            AddFrom(starts, rankings[random.Below(rankings.Length)]);
        return starts;
    }

    /// <summary>Mostly a swap for a project whose risk is like the one that goes; otherwise a promising one comes in, or one goes, or both.</summary>
    public HashSet<int> Step(Pick from)
    {
        var starts = new HashSet<int>(from.Starts);
        var kind = random.Below(6);

        // A project that got no share is out already, and only slows the solver.
        starts.RemoveWhere(start => from.Blend?.X[options.AmountOf(options.Starts[start])] == 0);
        var dropped = kind == 0 ? null : DropAny(starts);
        if (kind != 1)
        {
            AddFrom(
                starts,
                kind >= 4 && dropped is { } gone ? Affinity(gone) : rankings[random.Below(rankings.Length)],
                dropped
            );
        }
        return starts;
    }

    private int Biased(int count) =>
        (int)(Math.Log(random.Uniform()) / Math.Log(1 - (0.03 + (0.25 * random.Uniform())))) % count;

    private void AddFrom(HashSet<int> starts, int[] ranking, int? but = null)
    {
        if (Array.FindAll(ranking, start => start != but && !starts.Contains(start)) is { Length: > 0 } outside)
            Add(starts, outside[Biased(outside.Length)]);
    }

    // An on-time start has its project's number.
    private void Add(HashSet<int> starts, int start)
    {
        var project = options.Starts[start].Project;
        starts.ExceptWith(options.Of(project));
        starts.Add(start);
        foreach (var needed in needs[project].Where(needed => !options.Of(needed).Any(starts.Contains)))
            Add(starts, needed);
    }

    private int? DropAny(HashSet<int> starts)
    {
        if (
            starts.Where(start => !preselected.Contains(options.Starts[start].Project)).Order().ToList()
            is not { Count: > 0 } free
        )
        {
            return null;
        }
        var dropped = free[random.Below(free.Count)];
        Drop(options.Starts[dropped].Project);
        return dropped;

        void Drop(int project)
        {
            foreach (var dependent in options.Of(project).Any(starts.Remove) ? neededBy[project] : [])
                Drop(dependent);
        }
    }

    // Nearest first, by the variance of the difference.
    private int[] Affinity(int start)
    {
        if (affinities.TryGetValue(start, out var known))
            return known;
        var own = Column(start);
        return affinities[start] = [
            .. options
                .Starts.Select(other => other.Option)
                .OrderBy(other => Kernels.Dot(Column(other), Column(other)) - (2 * Kernels.Dot(own, Column(other)))),
        ];

        double[] Column(int of) => model.Trials.Deviations[options.AmountOf(options.Starts[of])];
    }
}
