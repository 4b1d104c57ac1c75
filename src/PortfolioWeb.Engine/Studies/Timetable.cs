namespace PortfolioWeb.Engine.Studies;

/// <summary>When a study's projects use their resources, and where a late start moves that use.</summary>
internal sealed class Timetable
{
    private readonly int?[] times;
    private readonly Dictionary<int, int>[] columnsByTime;

    public Timetable(Study study)
    {
        // Labels that are not numbers count in the order given, and the resource with the most of them shows it best.
        var resources = study
            .Resources.Index()
            .GroupBy(column => column.Item.Resource, Names.Comparer)
            .OrderByDescending(resource => resource.Count())
            .ToList();
        List<string> labels =
        [
            .. resources
                .SelectMany(resource => resource)
                .Select(column => column.Item.Period)
                .OfType<string>()
                .Distinct(Names.Comparer),
        ];
        var timeOf = labels.Zip(Periods.Times(labels)).ToDictionary(Names.Comparer);
        Labels = new(timeOf.DistinctBy(label => label.Value).ToDictionary(label => label.Value, label => label.Key));
        times = [.. study.Resources.Select(column => column.Period is null ? (int?)null : timeOf[column.Period])];
        columnsByTime = new Dictionary<int, int>[times.Length];
        foreach (var resource in resources)
        {
            var columns = resource
                .Select(column => column.Index)
                .Where(c => times[c] is not null)
                .DistinctBy(c => times[c])
                .ToDictionary(c => times[c]!.Value);
            foreach (var column in resource)
                columnsByTime[column.Index] = columns;
        }
    }

    /// <summary>Each period's label, by its distance from the first.</summary>
    public SortedDictionary<int, string> Labels { get; }

    /// <summary>
    /// The first and last periods in which it uses anything when on time. Null when it uses nothing by period.
    /// </summary>
    public (int First, int Last)? SpanOf(Project project)
    {
        var used = times.Where((_, c) => project.Use[c] != 0).OfType<int>().ToList();
        return used.Count > 0 ? (used.Min(), used.Max()) : null;
    }

    /// <summary>
    /// From 0 up. A delay is possible only if all its use lands in columns that exist, where limits can see it.
    /// </summary>
    public IEnumerable<int> DelaysOf(Project project) =>
        Enumerable.Range(0, (project.Delay?.Most ?? 0) + 1).Where(delay => UseOf(project, delay) is not null);

    /// <summary>The same resource's column for the next period that it has. Null for the last.</summary>
    public int? ColumnAfter(int column) =>
        columnsByTime[column]
            .Where(later => later.Key > times[column])
            .OrderBy(later => later.Key)
            .Select(int? (later) => later.Value)
            .FirstOrDefault();

    /// <summary>Null when some use would have no column to move into.</summary>
    public IReadOnlyList<double>? UseOf(Project project, int delay) =>
        project.UseSd is { } sds && Moved(sds, delay) is null ? null : Moved(project.Use, delay);

    /// <summary>The variance of its use of some columns together, at a possible delay.</summary>
    public double VarianceOf(Project project, int delay, int[] columns)
    {
        if (project.UseSd is null)
            return 0;
        var sds = Moved(project.UseSd, delay) ?? project.UseSd;
        return columns.Sum(column => sds[column] * sds[column]);
    }

    /// <summary>
    /// How many more periods a prerequisite may slip than the project that needs it. One that is planned to start
    /// after that project is taken as the planner gave it, and may fall no further behind.
    /// </summary>
    public int Lead(Project prerequisite, Project project) =>
        Math.Max(0, SpanOf(project)?.First - SpanOf(prerequisite)?.First ?? 0);

    private IReadOnlyList<double>? Moved(IReadOnlyList<double> byColumn, int delay)
    {
        if (delay == 0)
            return byColumn;

        var moved = new double[times.Length];
        for (var c = 0; c < moved.Length; c++)
        {
            var to = c;
            if (byColumn[c] != 0 && times[c] is { } time && !columnsByTime[c].TryGetValue(time + delay, out to))
                return null;
            moved[to] += byColumn[c];
        }

        return moved;
    }
}
