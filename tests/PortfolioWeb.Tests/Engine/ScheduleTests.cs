using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Late starts and synergies, held against trying every schedule.</summary>
public class ScheduleTests
{
    private const double Close = 1e-8;

    private static readonly Lazy<RandomSchedule[]> Studies = new(() =>
        [.. Enumerable.Range(0, Given.Seeds).Select(seed => new RandomSchedule(seed))]
    );

    [Theory]
    [InlineData("Auto", 1)]
    [InlineData("Benders", 40)]
    public void The_complete_frontier_is_the_efficient_set_of_schedules(string method, int every)
    {
        var delayed = 0;
        foreach (var study in Studies.Value.Where((_, seed) => seed % every == 0))
        {
            var solution = ScenarioSolver.Solve(
                study.Study,
                new() { Gap = 0, Method = Enum.Parse<Method>(method) },
                new FrontierQuestion(null),
                null,
                default
            );
            Assert.Equal(
                study.Feasible.Count == 0 ? SolutionStatus.Infeasible : SolutionStatus.Optimal,
                solution.Status
            );
            Assert.Equal(study.Feasible.Count == 0, solution.Conflict.Count > 0);
            Assert.All(study.Feasible, one =>
                Assert.Contains(solution.Points, point =>
                    point.ExpectedNpv >= one.Npv - Close && point.Risk <= one.Risk + Close
                )
            );
            foreach (var point in solution.Points)
            {
                var own = study.Feasible.Single(one => one.Plan.To(point.Plan()).Count == 0);
                Assert.Equal(own.Npv, point.ExpectedNpv, Close);
                Assert.Equal(own.Risk, point.Risk, Close);
                Assert.DoesNotContain(study.Feasible, one => one.Npv > own.Npv + Close && one.Risk <= own.Risk);
                delayed += point.Delays.Count;
            }
        }

        Assert.True(delayed > Given.Seeds / every / 2);
    }

    [Fact]
    public void Any_schedule_is_scored_and_audited_as_by_hand()
    {
        foreach (var study in Studies.Value.Take(100))
        {
            var analyst = new PortfolioAnalyst(SimulatedScenario.Of(study.Study, new()));
            foreach (var schedule in study.All)
            {
                Assert.Equal(schedule.IsFeasible, analyst.Audit.Breaches(schedule.Plan).Count == 0);
                Assert.Equal(schedule.Npv, analyst.Score(schedule.Plan).ExpectedNpv, Close);
                Assert.Equal(
                    Math.Sqrt(schedule.Risk),
                    analyst.Contributions(schedule.Plan).Sum(part => part.Deviation),
                    Close
                );
            }
        }
    }

    [Fact]
    public void Delays_and_synergies_survive_export_and_storage()
    {
        foreach (var study in Studies.Value.Take(30).Select(one => one.Study))
        {
            Assert.Equal(
                Documents.Write(study),
                Documents.Write(StudyReader.Inspect(StudyTables.Of(study)).Result().Study)
            );
            Assert.Equal(
                study.Projects.Select(project => project.Delay),
                Documents
                    .Read<PortfolioWeb.Engine.Studies.Study>(Documents.Write(study))
                    .Projects.Select(project => project.Delay)
            );
        }
    }

    [Fact]
    public void With_no_discount_nothing_starts_later_than_it_must()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,max delay,capex 1,capex 2,capex 3\nA,5,2,9,,\nB,4,2,9,,\nC,3,2,1,,",
            "limits.csv\nresource,period,max\ncapex,each,10",
            "settings.csv\nsetting,value\ndiscount rate,0"
        );
        var point = ScenarioSolver.Solve(study, new() { Gap = 0 }, new MaxNpvQuestion(), null, default).Points[0];
        Assert.Equal((12, 1), (point.ExpectedNpv, point.Delays.Values.Sum()));
    }

    [Fact]
    public void A_delay_needs_a_rate_and_says_where_it_has_no_room()
    {
        const string Projects =
            "projects.csv\nid,npv,max delay,discount rate,capex 2027,capex 2029\nA,100,2,25%,9,\nB,4,1,,1,";
        Assert.Equal(
            (3, "discount rate"),
            Given.Problems(Projects).Select(problem => (problem.Row, problem.Column)).Single()
        );
        Assert.Contains(
            "whole number of periods",
            Given.Problems("projects.csv\nid,npv,max delay\nA,1,1.5").Single().Message
        );

        var (study, notes) = StudyReader.Read(
            Given.Files(
                Projects,
                "settings.csv\nsetting,value\ndiscount rate,10%",
                "limits.csv\nresource,period,max\ncapex,2027,1"
            )
        );
        Assert.Contains("Some delays of A and B are not possible", Assert.Single(notes));
        Assert.Equal(
            68,
            ScenarioSolver.Solve(study, new() { Gap = 0 }, new MaxNpvQuestion(), null, default).Points[0].ExpectedNpv,
            Close
        );
    }
}
