using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios.Drivers;

/// <summary>The default correlation, or that of every pair within some projects.</summary>
internal sealed class CorrelationDriver(double current) : Driver
{
    private const double Swing = 0.3;
    private const double Highest = 0.9;

    // Each pair among them becomes a line of its own.
    private const int MostProjects = 300;

    public override string Name => "correlation";

    public override bool IsRelative => false;

    public override Levels Levels
    {
        get
        {
            var least = Math.Min(0, current);
            var most = Math.Max(Highest, current);
            return new(least, Math.Max(least, current - Swing), current, Math.Min(most, current + Swing), most);
        }
    }

    public override string Describe(double level) => $"at {level:0.####}";

    public override string? WhyNot(Study study, double level, List<Project> projects)
    {
        var governed = projects.Count(study.Correlations.Govern);
        if (governed < 2)
            return "Correlations need at least two projects whose values are uncertain and not uploaded trials.";
        if (governed > MostProjects && projects.Count < study.Projects.Count)
            return $"Choose at most {MostProjects} projects, or all of them.";
        return ScenarioCheck.OfCorrelation(level);
    }

    public override Study Apply(Study study, double level, HashSet<string> ids)
    {
        var old = study.Correlations;
        if (ids.Count == study.Projects.Count)
            return study with { Correlations = old with { Default = level } };

        var members = study
            .Projects.Where(one => ids.Contains(one.Id) && old.Govern(one))
            .Select(one => one.Id)
            .ToList();
        var pairs = members.SelectMany((_, k) => members.Skip(k + 1), (a, b) => new Correlation(a, b, level));
        var within = members.ToHashSet(Names.Comparer);
        var others = old.Entries.Where(entry => !within.Contains(entry.A) || !within.Contains(entry.B));
        return study with { Correlations = old with { Entries = [.. others, .. pairs] } };
    }

    public override string? Remark(Study study, List<Project> projects) =>
        projects.Count == study.Projects.Count && study.Correlations.Entries.Count > 0
            ? "Only the default correlation moves. The pairs and groups that have their own keep them."
            : null;
}
