using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios.Drivers;

/// <summary>One of a study's inputs, moved to another level.</summary>
/// <param name="Driver">A name that <see cref="Drivers.Driver.Named"/> knows. Names are stored.</param>
/// <param name="Projects">As <see cref="ProjectSelector"/> reads them; null for all.</param>
internal sealed record Stress(string Driver, double Level, string? Projects = null)
{
    /// <summary>Of stresses that have been checked.</summary>
    public static Study ApplyAll(IEnumerable<Stress> stresses, Study study)
    {
        var drivers = stresses.Select(stress => (Stress: stress, Driver: Drivers.Driver.Named(stress.Driver, study)!));
        foreach (var (stress, driver) in drivers.OrderBy(one => one.Driver.Turn).ToList())
            study = driver.Apply(study, stress.Level, stress.IdsIn(study));
        return study;
    }

    /// <summary>Such as "capex +10% for department:IT".</summary>
    public string Describe(Study study)
    {
        var driver = Drivers.Driver.Named(Driver, study);
        var moved = driver is null ? $"{Driver} at {Figures.Exact(Level)}" : $"{driver.Title} {driver.Describe(Level)}";
        return Projects is null ? moved : $"{moved} for {Projects}";
    }

    /// <summary>What is wrong with it and how to mend it, or null.</summary>
    public string? WhyNot(Study study)
    {
        if (Drivers.Driver.Named(Driver, study) is not { } driver)
            return Drivers.Driver.Unknown(Driver, study);
        if (Projects is not null && !driver.TakesProjects)
            return $"The {driver.Title} is the same for all projects. Leave out the choice of projects.";
        if (Projects is not null && new ProjectSelector(study.Projects).Problem(Projects) is { } problem)
            return problem;
        return driver.WhyNot(study, Level, ProjectsIn(study));
    }

    /// <summary>What it leaves as it is, where a reader might think otherwise. Null if there is nothing.</summary>
    public string? Remark(Study study) => Drivers.Driver.Named(Driver, study)!.Remark(study, ProjectsIn(study));

    private HashSet<string> IdsIn(Study study) =>
        [
            .. Projects is null
                ? study.Projects.Select(one => one.Id)
                : new ProjectSelector(study.Projects).Ids(Projects),
        ];

    private List<Project> ProjectsIn(Study study)
    {
        var ids = IdsIn(study);
        return [.. study.Projects.Where(project => ids.Contains(project.Id))];
    }
}
