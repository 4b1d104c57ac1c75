namespace PortfolioWeb.Pages.Common;

/// <summary>A table whose cells are already written out. A column with no heading is left out.</summary>
public sealed record TextTable(IReadOnlyList<string> Header, IReadOnlyList<string[]> Rows)
{
    /// <summary>How many columns, from the left, hold words. The rest hold figures.</summary>
    public int TextColumns { get; init; } = 1;

    /// <summary>Those of its rows that are drawn as a line across it.</summary>
    public IReadOnlySet<string[]>? Dividers { get; init; }

    public string[]? Total { get; init; }
}
