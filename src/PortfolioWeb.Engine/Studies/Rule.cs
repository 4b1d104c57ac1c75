namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// Every switch over these names them all, so after adding a kind the compiler lists what is left to write.
/// </summary>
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

    /// <summary>The projects are a plan. At most so many are dropped from it or added to it.</summary>
    MaxChanges,

    /// <summary>The same, with at least so many.</summary>
    MinChanges,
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

    /// <summary>The selection of the rule that keeps a started project in.</summary>
    public const string Started = "(started)";

    public string Describe()
    {
        if (Selection == Forced)
            return $"{Projects[0]} is forced {(Kind == RuleKind.AtLeast ? "in" : "out")}";
        if (Selection == Started)
            return $"{Projects[0]} has started, and is not released";

        var projects = Selection ?? Names.List(Projects);
        var changes = $"{Count} project{(Count == 1 ? "" : "s")} added to or dropped from {projects}";
        return Kind switch
        {
            RuleKind.Requires => $"{Projects[0]} requires {Names.List([.. Projects.Skip(1)])}",
            RuleKind.Together => $"all or none of {projects}",
            RuleKind.AtMost => $"at most {Count} of {projects}",
            RuleKind.AtLeast => $"at least {Count} of {projects}",
            RuleKind.Exactly => $"exactly {Count} of {projects}",
            RuleKind.MaxChanges => $"at most {changes}",
            RuleKind.MinChanges => $"at least {changes}",
            RuleKind.TotalShare => $"the shares of {projects} add up to {Figures.Exact(Total ?? 0)}",
            RuleKind.Synergy =>
                $"funding all of {projects} {(Npv < 0 ? "loses" : "adds")} {Figures.Exact(Math.Abs(Npv ?? 0))}",
        };
    }

    /// <summary>
    /// Whether it matters to this rule that a project is funded at all, and not only how large its share is.
    /// </summary>
    public bool AsksWhatIsFunded() =>
        Kind switch
        {
            RuleKind.Requires or RuleKind.Together or RuleKind.AtLeast or RuleKind.Exactly or RuleKind.Synergy => true,
            RuleKind.MaxChanges or RuleKind.MinChanges => true,
            RuleKind.AtMost => Count < Projects.Count,
            RuleKind.TotalShare => false,
        };

    /// <summary>Whether each project that it <see cref="Needs"/> must also start first.</summary>
    public bool OrdersStarts() =>
        Kind switch
        {
            RuleKind.Requires => true,
            RuleKind.Together or RuleKind.Synergy or RuleKind.TotalShare => false,
            RuleKind.MaxChanges or RuleKind.MinChanges => false,
            RuleKind.AtMost or RuleKind.AtLeast or RuleKind.Exactly => false,
        };

    /// <summary>The pairs in which this rule lets the first project be funded only with the second.</summary>
    public IEnumerable<(string Project, string Needed)> Needs() =>
        Kind switch
        {
            RuleKind.Requires => Projects.Select(id => (Projects[0], id)),

            // When each project needs the next, round a ring, each needs them all.
            RuleKind.Together => Projects.Select((id, k) => (id, Projects[(k + 1) % Projects.Count])),
            RuleKind.AtMost or RuleKind.AtLeast or RuleKind.Exactly or RuleKind.Synergy or RuleKind.TotalShare => [],
            RuleKind.MaxChanges or RuleKind.MinChanges => [],
        };

    /// <summary>The projects that this rule asks for by itself, whatever else is chosen.</summary>
    public IReadOnlyList<string> Preselected() =>
        Kind switch
        {
            RuleKind.AtLeast or RuleKind.Exactly => Count >= Projects.Count ? Projects : [],
            RuleKind.Requires or RuleKind.Together or RuleKind.AtMost or RuleKind.Synergy or RuleKind.TotalShare => [],
            RuleKind.MaxChanges or RuleKind.MinChanges => [],
        };
}
