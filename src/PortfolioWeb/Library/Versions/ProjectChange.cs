namespace PortfolioWeb.Library.Versions;

/// <summary>In the order in which they are told. The API and the command publish these names.</summary>
internal enum ChangeKind
{
    New,
    Gone,
    Renamed,
    Started,
    Dearer,
    Cheaper,
    Later,
    Earlier,
    Other,
}

/// <summary>How one project differs between two versions.</summary>
/// <param name="Id">In the later version, unless it has gone.</param>
/// <param name="Before">Its investment. Null for a new project, and where the lists have no cost in common.</param>
/// <param name="Details">What else has changed, each as a phrase.</param>
internal sealed record ProjectChange(
    string Id,
    string? Name,
    IReadOnlyList<ChangeKind> Kinds,
    double? Before,
    double? After,
    IReadOnlyList<string> Details
)
{
    /// <summary>Null unless its id has changed.</summary>
    public string? FormerId { get; init; }

    /// <summary>Null unless its name has changed.</summary>
    public string? FormerName { get; init; }

    public double Rise() => (After ?? 0) - (Before ?? 0);
}

/// <summary>A total over all of a version's projects, funded or not.</summary>
internal sealed record TotalChange(string Name, string? Unit, double Before, double After);

/// <summary>What differs between two versions of a study. Its JSON is published: add, but never rename.</summary>
/// <param name="Summary">A few sentences.</param>
/// <param name="Projects">Only those that differ.</param>
/// <param name="Others">Settings, limits, rules and whole columns, each as a sentence.</param>
internal sealed record VersionDifferences(
    IReadOnlyList<string> Summary,
    IReadOnlyList<TotalChange> Totals,
    IReadOnlyList<ProjectChange> Projects,
    IReadOnlyList<string> Others
)
{
    /// <summary>The resource that projects are dearer or cheaper in.</summary>
    public string? Investment { get; init; }

    public string? Unit { get; init; }
}
