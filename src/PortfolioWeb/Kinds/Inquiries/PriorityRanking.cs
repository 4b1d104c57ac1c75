using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Kinds.Inquiries;

/// <summary>A project, or a further share of one, at its place in a priority list.</summary>
/// <param name="Tier">The first that funds it.</param>
/// <param name="Before">Its share in the tier below.</param>
/// <param name="Cost">Of what this tier adds to it. So is the value, which leaves synergies out.</param>
internal sealed record RankedProject(Project Project, int Tier, double Before, double Share, double Cost, double Value)
{
    public int Rank { get; init; }

    public double RunningCost { get; init; }
}

/// <summary>Nested portfolios, written out as one list.</summary>
internal sealed class PriorityRanking
{
    private readonly Study seen;
    private readonly bool isOfNpv;
    private readonly double[] costs;
    private readonly double[] values;

    public PriorityRanking(Study seen, Scenario choices, NestedResult result)
    {
        this.seen = seen;
        Budgets = PossibleBudget.AllOf(((PriorityList)choices.Inquiry!).Budgets);
        Tiers = result.Tiers;
        var typed = Budgets[0].Levels[0].Resource;
        Resource = seen.Resources.First(column => Names.Same(column.Resource, typed));
        var objective = choices.Objective ?? Totals.Npv;
        isOfNpv = Names.Same(objective, Totals.Npv);
        costs = Totals.AmountsOf(seen, Resource.Resource);
        values = Totals.AmountsOf(seen, objective);

        var total = 0.0;
        foreach (var entry in Enumerable.Range(0, Tiers.Count).SelectMany(AddedBy))
        {
            total = Figures.Tidy(total + entry.Cost);
            Entries.Add(entry with { Rank = Entries.Count + 1, RunningCost = total });
        }
    }

    public List<PossibleBudget> Budgets { get; }

    public IReadOnlyList<Tier> Tiers { get; }

    /// <summary>What the costs are of.</summary>
    public ResourceColumn Resource { get; }

    public List<RankedProject> Entries { get; } = [];

    /// <summary>The tier that cuts and additions start from: the budget as it stands, or else the likeliest.</summary>
    public int Line =>
        Budgets
            .Index()
            .OrderByDescending(one => one.Item.Factor == 1)
            .ThenByDescending(one => one.Item.Probability)
            .ThenBy(one => Math.Abs(one.Item.Factor - 1))
            .First()
            .Index;

    public List<RankedProject> In(int tier) => Entries.FindAll(entry => entry.Tier == tier);

    public double CostOf(int tier) => Entries.FindLast(entry => entry.Tier <= tier)?.RunningCost ?? 0;

    /// <summary>Those that no budget funds, each as if it were whole and on time.</summary>
    public List<RankedProject> NeverFunded() =>
        [
            .. seen
                .Projects.Select((project, i) => new RankedProject(project, Tiers.Count, 0, 0, costs[i], values[i]))
                .Where(entry => !Tiers[^1].Portfolio.Shares.ContainsKey(entry.Project.Id))
                .OrderByDescending(Yield),
        ];

    private static double Yield(RankedProject entry) =>
        entry.Cost > 0 ? entry.Value / entry.Cost : double.PositiveInfinity;

    // What must be funded comes first, and then the most value for the money, each after what it needs.
    private List<RankedProject> AddedBy(int tier)
    {
        var plan = Tiers[tier].Portfolio.Plan();
        var below = tier == 0 ? Plan.Of([]) : Tiers[tier - 1].Portfolio.Plan();
        var musts = seen.Preselected().ToHashSet();
        var added = seen
            .Projects.Select(EntryOf)
            .Where(entry => entry.Share > entry.Before + (entry.Before * Engine.Numerics.Tolerances.SameFigure))
            .OrderByDescending(entry => musts.Contains(entry.Project.Id))
            .ThenByDescending(Yield)
            .ToList();
        var waiting = added.ToDictionary(entry => entry.Project.Id);
        var needs = seen.Needs().ToLookup(pair => pair.Project, pair => pair.Needed);
        List<RankedProject> ordered = [];
        added.ForEach(entry => Place(entry.Project.Id));
        return ordered;

        void Place(string id)
        {
            if (!waiting.Remove(id, out var entry))
                return;
            foreach (var needed in needs[id])
                Place(needed);
            ordered.Add(entry);
        }

        RankedProject EntryOf(Project project, int i)
        {
            var before = below.Shares.GetValueOrDefault(project.Id);
            var share = plan.Shares.GetValueOrDefault(project.Id);
            var value = values[i] * (isOfNpv ? project.Discount(plan.DelayOf(project.Id)) : 1);
            return new(project, tier, before, share, (share - before) * costs[i], (share - before) * value);
        }
    }
}
