namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>A row in one linear program.</summary>
internal sealed class Constraint(Row row)
{
    public Row Row => row;

    /// <summary>Scaled like the row. It may be moved between solves.</summary>
    public double Limit { get; set; } = row.Limit;

    /// <summary>It is in the basis, and so held at its limit.</summary>
    public bool IsTight { get; set; }

    /// <summary>
    /// The solve in which it was last added or tight. Null for one that is never dropped for idleness.
    /// </summary>
    public long? LastUsed { get; set; }

    /// <summary>It no longer applies, and goes as soon as it has left the basis.</summary>
    public bool IsRetired { get; set; }
}
