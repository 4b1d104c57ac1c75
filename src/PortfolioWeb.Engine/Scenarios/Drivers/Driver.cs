using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios.Drivers;

/// <summary>The levels of a driver that matter.</summary>
/// <param name="Unchanged">The study as it is.</param>
/// <param name="Low">With <paramref name="High"/>, a swing that a plan should be expected to meet.</param>
/// <param name="Least">With <paramref name="Most"/>, how far a switching value is looked for.</param>
internal sealed record Levels(double Least, double Low, double Unchanged, double High, double Most);

/// <summary>An input of a study that a stress can move.</summary>
internal abstract class Driver
{
    /// <summary>As it is stored and typed. Never change one.</summary>
    public abstract string Name { get; }

    /// <summary>Within a sentence.</summary>
    public virtual string Title => Name;

    /// <summary>Lower goes first. Benefits and overruns are discounted, so the rate moves before them.</summary>
    public virtual int Turn => 1;

    public virtual bool TakesProjects => true;

    public abstract Levels Levels { get; }

    /// <summary>Its level is a move from the study's own, and not a figure that takes its place.</summary>
    public virtual bool IsRelative => true;

    /// <summary>Null for a name that the study has no driver for.</summary>
    public static Driver? Named(string name, Study study)
    {
        // A resource may go by its own name, unless that is another driver's.
        var all = AllIn(study);
        var resource = Names.Same(name, "costs") ? study.Investment() ?? name : name;
        return all.Find(driver => Names.Same(driver.Name, name))
            ?? all.Find(driver => driver is UseDriver use && Names.Same(use.Resource, resource));
    }

    public static string Unknown(string name, Study study)
    {
        var known = AllIn(study).ConvertAll(driver => driver.Name);
        return $"The study has no driver called \"{name}\".{Names.Suggestion(name, known)} Use one of: "
            + $"{Names.List(known, 20)}.";
    }

    /// <summary>Those that can move something in the study, leaving out the resources that are not spent.</summary>
    public static List<Driver> Usual(Study study)
    {
        var spent = study.Limits.Select(limit => limit.Resource).Append(study.Investment()).ToList();
        return AllIn(study)
            .FindAll(driver =>
                driver.WhyNot(study, driver.Levels.High, [.. study.Projects]) is null
                && (driver is not UseDriver use || spent.Exists(resource => Names.Same(resource, use.Resource)))
            );
    }

    /// <summary>Such as "+10%".</summary>
    public abstract string Describe(double level);

    /// <summary>
    /// What keeps it from moving to a level for some projects, and how to mend that. Null if nothing does.
    /// </summary>
    public abstract string? WhyNot(Study study, double level, List<Project> projects);

    public abstract Study Apply(Study study, double level, HashSet<string> ids);

    public virtual string? Remark(Study study, List<Project> projects) => null;

    protected static Study Change(Study study, HashSet<string> ids, Func<Project, Project> change) =>
        study with
        {
            Projects = [.. study.Projects.Select(one => ids.Contains(one.Id) ? change(one) : one)],
        };

    private static List<Driver> AllIn(Study study) =>
        [
            .. study
                .Resources.Select(column => column.Resource)
                .Distinct(Names.Comparer)
                .Select(name => new UseDriver(name)),
            new BenefitDriver(),
            new RateDriver(),
            new PriceDriver(),
            new CorrelationDriver(study.Correlations.Default),
            .. (study.Risks ?? []).Select(risk => new ChanceDriver(risk)),
        ];
}

/// <summary>A driver whose level multiplies amounts.</summary>
internal abstract class FactorDriver : Driver
{
    private const double MostFactor = 100;

    public override Levels Levels => new(Least: 0.25, Low: 0.8, Unchanged: 1, High: 1.2, Most: 3);

    public override string Describe(double level) => (level - 1).ToString("+0.##%;−0.##%;+0%");

    public override string? WhyNot(Study study, double level, List<Project> projects) =>
        level is >= 0 and <= MostFactor
            ? WhyNot(study, projects)
            : $"Give a factor from 0 to {MostFactor}; 1.1 is a tenth more.";

    protected abstract string? WhyNot(Study study, List<Project> projects);

    /// <summary>An NPV that was given can be set against the investment only if both are in one unit.</summary>
    protected static string? WhyNotAddable(Study study, List<Project> projects) =>
        new Investments(study).OtherUnit is { } unit && !projects.TrueForAll(one => Investments.IsPartOf(one.Value))
            ? $"{study.Investment()} is in {unit} and the NPVs are in {study.Settings.Currency}, so one cannot be "
                + "set against the other. Put them in one unit."
            : null;
}
