namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// One event that hits several projects at once. It is independent of other events and of the projects' own values.
/// A loss is part of its project's NPV, so it scales with the share and is discounted by a late start.
/// </summary>
internal sealed record SharedRisk(string Name, double Chance, IReadOnlyList<RiskLoss> Losses)
{
    /// <summary>By id, what each project that it hits loses. A project that several rows name bears them all.</summary>
    public Dictionary<string, double> LossByProject() =>
        Losses
            .SelectMany(row => row.Projects, (row, id) => (Id: id, row.Loss))
            .GroupBy(hit => hit.Id)
            .ToDictionary(hits => hits.Key, hits => hits.Sum(hit => hit.Loss));

    public bool Varies() => Chance is > 0 and < 1 && Losses.Any(row => row.Loss != 0);
}

/// <summary>What each of some projects loses if the event happens.</summary>
/// <param name="Selection">As the user wrote it, where that names projects by a label. Otherwise null.</param>
internal sealed record RiskLoss(IReadOnlyList<string> Projects, double Loss, string? Selection = null);

/// <summary>What a study's shared risks and overruns take off its projects' expected NPVs.</summary>
internal sealed class Exposure
{
    private readonly Dictionary<string, double> expectedLosses;
    private readonly IReadOnlyDictionary<string, double>? overruns;

    public Exposure(Study study)
    {
        overruns = study.Overruns;
        expectedLosses = study.Overruns?.ToDictionary() ?? [];
        foreach (var risk in study.Risks ?? [])
        {
            foreach (var (id, loss) in risk.LossByProject())
                expectedLosses[id] = expectedLosses.GetValueOrDefault(id) + (risk.Chance * loss);
        }
    }

    public double ExpectedLoss(Project project) => expectedLosses.GetValueOrDefault(project.Id);

    /// <summary>What its expected loss comes from, within a sentence.</summary>
    public string CauseOfLoss(Project project)
    {
        if (overruns?.GetValueOrDefault(project.Id) is not { } overrun || overrun == 0)
            return "shared risks";
        return overrun == ExpectedLoss(project) ? "the stress" : "the stress and shared risks";
    }

    /// <summary>Of the whole project, on time.</summary>
    public double ExpectedNpv(Project project) => project.Value.Mean() - ExpectedLoss(project);
}
