using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

/// <summary>How long a priority list of five tiers takes, and what its nesting costs.</summary>
internal static class PriorityLists
{
    private const int Projects = 200;

    private static readonly BudgetLevel[] Levels =
    [
        new("cost", 0.8, 0.15),
        new("cost", 0.9, 0.25),
        new("cost", 1, 0.3),
        new("cost", 1.1, 0.2),
        new("cost", 1.2, 0.1),
    ];

    public static void Print(double cap)
    {
        var yearly = new OrdinaryCase(OrdinaryValues.Normal, Projects, 5).Build();
        (string Name, Study Study)[] studies =
        [
            ("One budget", new OrdinaryCase(OrdinaryValues.Normal, Projects, 1).Build()),
            ("Five yearly budgets, with prerequisites", WithPrerequisites(yearly)),
            ("The same, with short projects of unlike size", WithPrerequisites(Lumpy(yearly))),
        ];
        Report.Table(
            $"A five-tier priority list of {Projects} projects, to 0.5%",
            ["Study", "Time", "Proven gap", "Cost of the nesting"],
            studies.Select(one => Row(one.Name, one.Study, cap))
        );
    }

    private static string[] Row(string name, Study study, double cap)
    {
        var scenario = new Scenario { Inquiry = new PriorityList(Levels), TimeLimitSeconds = cap };
        var solution = ScenarioSolver.Solve(study, scenario, new MaxNpvQuestion(), null, default);
        var list = (NestedResult)solution.Result!;
        var time = solution.Status == SolutionStatus.Optimal ? $"{solution.Seconds:0.0} s" : $"over {cap} s";
        return [name, time, $"{list.Gap:0.00%}", $"{1 - (list.Value / list.WithForesight):0.00%}"];
    }

    // Every fifth project needs an earlier one.
    private static Study WithPrerequisites(Study study)
    {
        var random = RandomStream.For(1, "prerequisites");
        var projects = study.Projects.Select(
            (project, i) => i % 5 == 4 ? project with { Requires = [study.Projects[random.Below(i)].Id] } : project
        );
        return study with { Projects = [.. projects] };
    }

    // Each project spends in two years running, and the largest are twenty times the smallest.
    private static Study Lumpy(Study study)
    {
        var random = RandomStream.For(1, "lumpy");
        var projects = study.Projects.Select(Resized).ToList();
        var limits = study.Limits.Select((limit, year) => limit with { Max = projects.Sum(one => one.Use[year]) / 2 });
        return study with { Projects = projects, Limits = [.. limits] };

        Project Resized(Project project)
        {
            var size = Math.Pow(20, random.Uniform());
            var start = random.Below(project.Use.Count - 1);
            return project with
            {
                Value = new CertainValue(size * project.Value.Mean()),
                Use = [.. project.Use.Select((use, year) => year - start is 0 or 1 ? size * use : 0)],
            };
        }
    }
}
