namespace PortfolioWeb.Engine.Studies;

internal enum RuleKind
{
    /// <summary>The first project needs all the others.</summary>
    Requires,
    Together,
    AtMost,
    AtLeast,
    Exactly,

    /// <summary>Restricts nothing: it changes the NPV when all the projects are funded.</summary>
    Synergy,
    TotalShare,
}

/// <param name="Projects">Distinct ids.</param>
/// <param name="Count">The number of projects, for the counting kinds.</param>
/// <param name="Selection">How the user named the projects, when that was shorter than a list.</param>
/// <param name="Npv">What a synergy adds; negative for a loss. It is certain, and no delay discounts it.</param>
/// <param name="Total">What the projects' shares add up to.</param>
internal sealed record Rule(
    RuleKind Kind,
    IReadOnlyList<string> Projects,
    int Count = 0,
    string? Selection = null,
    double? Npv = null,
    double? Total = null
)
{
    /// <summary>The selection of a rule that a scenario adds for one project.</summary>
    public const string Forced = "(forced)";

    public string Describe()
    {
        var projects = Selection ?? Names.List(Projects);
        return Kind switch
        {
            _ when Selection == Forced => $"{Projects[0]} is forced {(Kind == RuleKind.AtLeast ? "in" : "out")}",
            RuleKind.Requires => $"{Projects[0]} requires {Names.List([.. Projects.Skip(1)])}",
            RuleKind.Together => $"all or none of {projects}",
            RuleKind.AtMost => $"at most {Count} of {projects}",
            RuleKind.AtLeast => $"at least {Count} of {projects}",
            RuleKind.TotalShare => $"the shares of {projects} add up to {Figures.Exact(Total ?? 0)}",
            RuleKind.Synergy =>
                $"funding all of {projects} {(Npv < 0 ? "loses" : "adds")} {Figures.Exact(Math.Abs(Npv ?? 0))}",
            _ => $"exactly {Count} of {projects}",
        };
    }
}
