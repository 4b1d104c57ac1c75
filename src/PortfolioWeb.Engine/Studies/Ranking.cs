namespace PortfolioWeb.Engine.Studies;

/// <summary>What happens after a tier that does not fit whole. The names are stored: never rename one.</summary>
internal enum WhenShort
{
    /// <summary>It gets its most valuable subset, and the next tier is tried.</summary>
    Skip,

    /// <summary>It gets its most valuable subset, and nothing below it is funded.</summary>
    Stop,

    /// <summary>The same, but its projects may be funded in part.</summary>
    Part,
}

/// <summary>An order that policy has fixed. Projects with equal figures are a tier.</summary>
/// <param name="Column">One of <see cref="Totals.In"/>.</param>
internal sealed record Ranking(string Column, bool IsHighestFirst = false, WhenShort WhenShort = WhenShort.Skip)
{
    // Only names that leave no doubt which way round they count. A priority of 1 may be the first or the last.
    private static readonly string[] LowestFirst = ["rank", "ranking", "tier"];
    private static readonly string[] HighestFirst = ["points", "score"];

    /// <summary>The ranking that a study's columns suggest, or null.</summary>
    public static Ranking? SuggestedBy(Study study)
    {
        var totals = Totals.In(study);
        if (totals.Find(total => LowestFirst.Contains(LastWordOf(total))) is { } rank)
            return new(rank);
        var score = totals.Find(total => HighestFirst.Contains(LastWordOf(total)));
        if (score is not null)
            return new(score, IsHighestFirst: true);
        return totals.Find(total => LastWordOf(total) == "priority") is { } priority ? new(priority) : null;
    }

    /// <summary>It is a rank by its very name, so a plan that passes it over should say so.</summary>
    public bool IsPlainlyARank() => !IsHighestFirst && LowestFirst.Contains(LastWordOf(Column));

    /// <summary>The projects' positions, tier by tier.</summary>
    public List<int[]> TiersIn(Study study)
    {
        var figures = Totals.AmountsOf(study, Column);
        var tiers = Enumerable.Range(0, figures.Length).GroupBy(i => Figures.Tidy(figures[i]));
        return [.. tiers.OrderBy(tier => IsHighestFirst ? -tier.Key : tier.Key).Select(tier => tier.ToArray())];
    }

    private static string LastWordOf(string name) => Names.Key(name).Split(' ')[^1];
}
