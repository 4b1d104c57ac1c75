using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;

namespace PortfolioWeb.Library.Versions;

/// <summary>What one version's projects invest, over the periods that two versions can be compared on.</summary>
internal sealed class Spending
{
    private readonly Study study;
    private readonly List<(int Column, string? Period)> columns;

    private Spending(Study study, string? resource, List<string> periods)
    {
        this.study = study;
        Resource = resource;
        var own = study.Resources.Index().Where(one => Names.Same(one.Item.Resource, resource)).ToList();
        Unit = own.Select(one => one.Item.Unit).FirstOrDefault();
        Periods = periods;
        columns =
        [
            .. own.Select(one => (Column: one.Index, one.Item.Period))
                .Where(one => one.Period is null || periods.Count == 0 || PlaceOf(one.Period) >= 0)
                .OrderBy(one => PlaceOf(one.Period)),
        ];
    }

    /// <summary>Null when the lists have no cost in common.</summary>
    public string? Resource { get; }

    public string? Unit { get; }

    /// <summary>Of both versions, in order.</summary>
    public List<string> Periods { get; }

    /// <summary>
    /// Periods that have dropped off the front of the list are left out of both. They are past, and would otherwise
    /// make every project look cheaper and later.
    /// </summary>
    public static (Spending Before, Spending After, List<string> Dropped) Of(Study earlier, Study later)
    {
        var resource = later
            .Resources.Select(column => column.Resource)
            .Where(RequestList.IsCost)
            .Prepend(later.Investment())
            .FirstOrDefault(name => earlier.Resources.Any(column => Names.Same(column.Resource, name)));
        List<string> now = resource is null ? [] : [.. later.PeriodsOf(resource)];
        List<string> was = resource is null || now.Count == 0 ? [] : [.. earlier.PeriodsOf(resource)];
        var periods = was.Union(now, Names.Comparer).ToList();
        var times = Engine.Studies.Periods.Times(periods);
        periods = [.. periods.Index().OrderBy(one => times[one.Index]).Select(one => one.Item)];
        List<string> dropped = [.. periods.TakeWhile(period => !now.Contains(period, Names.Comparer))];

        // Where no period is in both, the lists are of different years and are compared whole.
        if (dropped.Count == was.Count)
            dropped = [];
        periods = periods[dropped.Count..];
        return (new(earlier, resource, periods), new(later, resource, periods), dropped);
    }

    public double Total(Project project) => Figures.Tidy(columns.Sum(one => project.Use[one.Column]));

    public double In(Project project, string period) =>
        columns.Where(one => Names.Same(one.Period, period)).Sum(one => project.Use[one.Column]);

    /// <summary>
    /// The places among <see cref="Periods"/> of its first and its last spending. Null if it has none.
    /// </summary>
    public (int First, int Last)? Span(Project project)
    {
        var used = columns.FindAll(one => one.Period is not null && project.Use[one.Column] != 0);
        return used.Count == 0 || Periods.Count == 0 ? null : (PlaceOf(used[0].Period), PlaceOf(used[^1].Period));
    }

    /// <summary>The investment itself, or a column that only repeats its total.</summary>
    public bool Covers(string resource)
    {
        if (Resource is null || Names.Same(resource, Resource))
            return Resource is not null;
        var parts = study.ColumnsOf(new(Resource, null, null, null));
        var own = study.ColumnsOf(new(resource, null, null, null));
        return own.Length == 1
            && parts.Length > 1
            && study.Projects.All(one => Figures.Tidy(parts.Sum(c => one.Use[c])) == Figures.Tidy(one.Use[own[0]]));
    }

    private int PlaceOf(string? period) => Periods.FindIndex(other => Names.Same(other, period));
}
