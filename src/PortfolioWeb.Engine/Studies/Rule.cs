namespace PortfolioWeb.Engine.Studies;

internal enum RuleKind
{
    /// <summary>The first project needs all the others.</summary>
    Requires,
    Together,
    AtMost,
    AtLeast,
    Exactly,
}

/// <param name="Projects">Distinct ids.</param>
/// <param name="Count">The number of projects, for the counting kinds.</param>
/// <param name="Selection">How the user named the projects, when that was shorter than a list.</param>
internal sealed record Rule(RuleKind Kind, IReadOnlyList<string> Projects, int Count = 0, string? Selection = null)
{
    public string Describe()
    {
        var projects = Selection ?? Names.List(Projects);
        return Kind switch
        {
            RuleKind.Requires => $"{Projects[0]} requires {Names.List([.. Projects.Skip(1)])}",
            RuleKind.Together => $"all or none of {projects}",
            RuleKind.AtMost => $"at most {Count} of {projects}",
            RuleKind.AtLeast => $"at least {Count} of {projects}",
            _ => $"exactly {Count} of {projects}",
        };
    }
}
