using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks.Comparing;

/// <summary>What a row asks. Its figures depend on the study, and <see cref="RowFolder"/> works them out.</summary>
internal abstract record Ask(string Name)
{
    /// <summary>The least risk at a share of the greatest NPV.</summary>
    public sealed record ShareOfGreatest(double Share) : Ask($"target {Share:0%}");

    /// <summary>The least risk at an NPV halfway along the frontier.</summary>
    public sealed record MiddleTarget() : Ask("target");

    /// <summary>The greatest NPV under a risk that lies between those of the frontier's ends.</summary>
    public sealed record RiskCap() : Ask("cap");

    public sealed record Frontier(int Points) : Ask("frontier");
}

/// <summary>A study with the options of its solves, and what is asked of it. Each ask is one row.</summary>
/// <param name="Folder">Where the study's tables are written. Cases with the same study share it.</param>
internal sealed record Case(string Name, string Folder, Func<Study> Study, string Options, Ask[] Asks)
{
    public string NameOf(Ask ask) => $"{Name}: {ask.Name}";
}

/// <summary>The cases on which two builds are compared. Each is small enough to be proven in a few seconds.</summary>
internal static class Catalogue
{
    private const int Trials = 1_000;

    private static readonly Ask Frontier = new Ask.Frontier(50);
    private static readonly Ask Middle = new Ask.ShareOfGreatest(0.5);
    private static readonly Ask[] Targets = [new Ask.ShareOfGreatest(0.2), Middle, new Ask.ShareOfGreatest(0.9)];

    /// <param name="french">Holds Kenneth French's daily returns. Without it, their rows are left out.</param>
    public static List<Case> All(DirectoryInfo? french) =>
        [.. WholeProjects(), .. Shares(), .. LateStartsAndConfidence(), .. OtherMeasures(), .. ValueAtRisk(french)];

    // Left out are those that take over 15 s or stay unproven: see docs/performance.md.
    private static Case[] WholeProjects() =>
        [
            Family("market", 27, Trials, [.. Targets, Frontier]),
            Family("market", 100, Trials, [.. Targets, Frontier]),
            Family("market", 200, Trials, [.. Targets, Frontier]),
            Family("market", 1_000, Trials, Targets),
            Family("market", 200, 10_000, [Middle, Frontier]),
            Family("wildcat", 27, Trials, [.. Targets, Frontier]),
            Family("wildcat", 100, Trials, [.. Targets, Frontier]),
            Family("wildcat", 200, Trials, [.. Targets, Frontier]),
            Family("wildcat", 1_000, Trials, Targets),
            Family("wildcat", 100, 10_000, [Middle, Frontier]),
            Family("hedged", 27, Trials, [.. Targets, Frontier]),
            Family("hedged", 100, Trials, Targets),
            Family("hedged", 27, 10_000, [Middle, Frontier]),
        ];

    private static Case[] Shares() =>
        [
            Funded("least 2-10%", () => Funding.StudyOf(200, 5, (0.02, 0.1))),
            Funded("400 factors", () => Funding.StudyOf(200, 400, (0.075, 0.125))),
            Funded("at most 10", () => Funding.StudyOf(200, 5, (0.01, 0.03), 10)),
            Funded("divisible", () => Funding.StudyOf(225, 5, (0, 0))),
            Varied("shares semivariance", "wildcat", 50, WithLeastShares, ""),
            Varied("shares least cvar", "market", 60, WithLeastShares, "--risk cvar"),
        ];

    private static Case[] LateStartsAndConfidence() =>
        [
            Varied("late starts", "market", 27, WithLateStarts, ""),
            Varied("confidence whole", "market", 50, WithUncertainUse, "--confidence 0.9"),
            Varied(
                "confidence shares",
                "market",
                40,
                study => WithLeastShares(WithUncertainUse(study)),
                "--confidence 0.9"
            ),
        ];

    private static Case[] OtherMeasures() =>
        [
            Measured("variance", "wildcat", 100, "--risk variance"),
            Measured("lsad", "wildcat", 27, "--risk lsad"),
            Measured("cvar whole", "market", 100, "--risk cvar"),
            Varied("cvar divisible", "wildcat", 60, Divisible, "--risk cvar"),
        ];

    private static IEnumerable<Case> ValueAtRisk(DirectoryInfo? french)
    {
        const string OnePercent = "--risk var --alpha 0.01 --gap 0.01";
        yield return Measured("var whole", "market", 27, "--risk var");
        yield return Varied("var divisible", "market", 27, Divisible, OnePercent, points: 10);
        if (french is null)
            yield break;

        var file = Path.Combine(french.FullName, "30_Industry_Portfolios_Daily.CSV");
        yield return new(
            "var french 30x1000",
            "french-30x1000",
            () => French.StudyOf(French.Read(file)[^1_000..]),
            OnePercent,
            EachQuestion(10)
        );
    }

    private static Ask[] EachQuestion(int points) =>
        [new Ask.MiddleTarget(), new Ask.RiskCap(), new Ask.Frontier(points)];

    private static Case Family(string family, int projects, int trials, Ask[] asks)
    {
        var name = $"{family} {projects}x{trials}";
        return new(name, FolderFor(name), new Instance(family, projects, trials).Build, "", asks);
    }

    private static Case Funded(string title, Func<Study> study)
    {
        var name = $"shares variance {title}";
        return new(name, FolderFor(name), study, "--risk variance --trials 100", EachQuestion(50));
    }

    /// <summary>A family's study as it is, under another measure of risk.</summary>
    private static Case Measured(string title, string family, int projects, string options)
    {
        var plain = Family(family, projects, Trials, EachQuestion(50));
        return plain with { Name = $"{title} {family} {projects}", Options = options };
    }

    private static Case Varied(
        string title,
        string family,
        int projects,
        Func<Study, Study> change,
        string options,
        int points = 50
    )
    {
        var name = $"{title} {family} {projects}";
        var instance = new Instance(family, projects, Trials);
        return new(name, FolderFor(name), () => change(instance.Build()), options, EachQuestion(points));
    }

    private static string FolderFor(string name) => name.Replace(' ', '-').Replace("%", "");

    private static Study WithLeastShares(Study study) =>
        WithEach(study, project => project with { Share = new(0.4, 1) });

    /// <summary>
    /// Prerequisites go too, since they would bring back a choice of whether to fund a project at all.
    /// </summary>
    private static Study Divisible(Study study) =>
        WithEach(study, project => project with { Share = new(0, 1), Requires = [] });

    private static Study WithLateStarts(Study study) =>
        WithEach(study, project => project with { Delay = new(2, 0.08) });

    private static Study WithUncertainUse(Study study)
    {
        var random = RandomStream.For(1, "uncertain use");
        return WithEach(study, project =>
        {
            var spread = 0.05 + (0.25 * random.Uniform());
            return project with { UseSd = [.. project.Use.Select(use => spread * use)] };
        });
    }

    private static Study WithEach(Study study, Func<Project, Project> change) =>
        study with
        {
            Projects = [.. study.Projects.Select(change)],
        };
}
