namespace PortfolioWeb.Engine.Studies;

/// <summary>How generated values move together. The most specific entry for a pair wins, then the default.</summary>
internal sealed record Correlations(double Default, IReadOnlyList<Correlation> Entries)
{
    public static Correlations None { get; } = new(0, []);

    /// <summary>Uploaded trials are reordered to follow these too, and lose their own dependence.</summary>
    public bool Imposed { get; init; }

    /// <summary>Whether the simulation draws this project's trials, or reorders them, by these correlations.</summary>
    public bool Govern(Project project) => project.Value.Varies() && (Imposed || project.Value is not UploadedValue);
}

/// <summary>Each side is a project id or "group:NAME".</summary>
internal sealed record Correlation(string A, string B, double Value)
{
    public const string GroupPrefix = "group:";

    /// <summary>The group that a side names, or null when it names a project.</summary>
    public static string? GroupOf(string side) =>
        side.StartsWith(GroupPrefix, StringComparison.OrdinalIgnoreCase) ? side[GroupPrefix.Length..].Trim() : null;
}
