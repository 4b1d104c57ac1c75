namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// One limit on one set of projects, in one period or in total, with what it covers. A row of the limits that says
/// "each", of periods or of a label, has one of these for each.
/// </summary>
internal sealed class LimitScope
{
    private readonly HashSet<string>? members;

    // Alike for the limits that hold the same projects to the same resource, whatever their period.
    private readonly (string Resource, string Projects) account;

    private LimitScope(Study study, Limit source, Limit limit, Lazy<ProjectSelector> selector)
    {
        Source = source;
        Limit = limit;
        Columns = study.ColumnsOf(limit);
        members = limit.Projects is null ? null : [.. selector.Value.Ids(limit.Projects)];
        account = (Names.Key(limit.Resource), limit.Projects is null ? "" : selector.Value.Key(limit.Projects));
    }

    /// <summary>The row of the study's limits that it comes from.</summary>
    public Limit Source { get; }

    /// <summary>That row, with one period and one value of a label in place of "each".</summary>
    public Limit Limit { get; }

    /// <summary>The positions in <see cref="Study.Resources"/> that it adds up.</summary>
    public int[] Columns { get; }

    /// <summary>The ceiling of the period before, if what that leaves unused adds to this one.</summary>
    public LimitScope? Previous { get; private set; }

    /// <summary>It carries over, and the next period has no ceiling on the same projects to add to.</summary>
    public bool CarriesNowhere { get; private set; }

    /// <summary>It carries over, and its period or the next has two ceilings on the same projects.</summary>
    public bool HasRival { get; private set; }

    public static List<LimitScope> AllOf(Study study)
    {
        var selector = new Lazy<ProjectSelector>(() => new(study.Projects));
        List<LimitScope> scopes =
        [
            .. from source in study.Limits
            from projects in SelectionsOf(source)
            from limit in study.ByPeriod(source with { Projects = projects })
            select new LimitScope(study, source, limit, selector),
        ];
        if (study.Limits.Any(limit => limit.CarryOver == true))
            LinkCarryOvers(study, scopes);
        return scopes;

        IEnumerable<string?> SelectionsOf(Limit limit)
        {
            if (limit.Projects is { } projects && selector.Value.EachOf(projects) is { } each)
                return each;
            return [limit.Projects];
        }
    }

    /// <summary>Whether a project's use counts in its amounts, and is the part in its shares.</summary>
    public bool Covers(string id) => members?.Contains(id) != false;

    /// <summary>The ceilings that carry over into it, from the earliest, and then itself.</summary>
    public List<LimitScope> Chain()
    {
        var chain = new List<LimitScope>();
        for (var scope = this; scope is not null; scope = scope.Previous)
            chain.Add(scope);
        chain.Reverse();
        return chain;
    }

    /// <summary>
    /// Whether whatever keeps this also keeps the other, which is a limit on the same projects table.
    /// </summary>
    public bool Implies(LimitScope other) =>
        Limit.Implies(other.Limit)
        && (Previous is null ? other.Previous is null : other.Previous is not null && Previous.Implies(other.Previous));

    private static void LinkCarryOvers(Study study, List<LimitScope> scopes)
    {
        var timetable = new Timetable(study);
        var ceilings = scopes.FindAll(scope =>
            scope is { Limit: { Period: not null, Max: not null }, Columns: [_, ..] }
        );
        var byColumn = ceilings.ToLookup(scope => (scope.account, scope.Columns[0]));
        foreach (var giver in ceilings.Where(scope => scope.Limit.CarryOver == true))
        {
            if (timetable.ColumnAfter(giver.Columns[0]) is not { } next)
                continue;
            var takers = byColumn[(giver.account, next)].ToList();
            takers.ForEach(taker => taker.Previous = giver);
            giver.CarriesNowhere = takers.Count == 0;
            giver.HasRival = takers.Count > 1 || byColumn[(giver.account, giver.Columns[0])].Count() > 1;
        }
    }
}
