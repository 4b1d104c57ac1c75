using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Limits on some projects, shares and carry-over, held against trying every plan.</summary>
public class LimitScopeTests
{
    private const double Close = 1e-5;

    [Fact]
    public void The_rows_and_the_audit_admit_just_the_plans_that_keep_the_limits() => ForEach(every: 7, given =>
        {
            var study = given.Scenario.ApplyTo(given.Study);
            var variables = new DecisionVariables(study);
            var requirements = Requirement.Of(study, variables);
            var audit = new PortfolioAudit(study);
            foreach (var plan in given.Plans())
            {
                var x = variables.PointOf(plan);
                var isAdmitted = requirements.TrueForAll(one =>
                    one.Rows.All(row => row.Admits(x)) && one.Chance?.Admits(x) != false
                );
                Assert.Equal(given.Allows(plan), isAdmitted);
                Assert.Equal(isAdmitted, audit.Breaches(plan).Count == 0);
            }
        });

    [Fact]
    public void The_greatest_npv_and_the_least_risk_are_those_of_enumeration() => ForEach(every: 1, given =>
        {
            var allowed = given.Plans().FindAll(plan => given.Allows(plan));
            var best = Solve(given, new MaxNpvQuestion());
            Assert.All(best.Points, point => Assert.True(given.Allows(point.Plan())));
            if (allowed.Count == 0)
            {
                Assert.True(given.IsDivisible || best.Status == SolutionStatus.Infeasible);
                return;
            }

            var most = allowed.Max(given.Npv);
            Assert.Equal(SolutionStatus.Optimal, best.Status);
            Assert.True(given.Npv(best.Points[0].Plan()) >= most - Close, "A better plan was missed.");

            var safest = Assert.Single(Solve(given, new TargetQuestion(most - 9.9)).Points).Plan();
            var least = allowed.Where(plan => given.Npv(plan) >= most - 9.9).Min(given.Variance);
            Assert.True(given.Allows(safest));
            Assert.True(given.Variance(safest) <= (least * (1 + Close)) + Close, "A safer plan was missed.");
        });

    // Two areas each need half. P4's cost is uncertain, so it stays out, and P1 matches the 16 that P0 and P3 take.
    [Fact]
    public void Shares_that_leave_no_room_between_them_can_be_kept_at_a_confidence()
    {
        var solution = Solve(new(2993), new MaxNpvQuestion());
        Assert.Equal(SolutionStatus.Optimal, solution.Status);
        Assert.Equal(10 - 2 + (8 * 16 / 18.0), solution.Points[0].ExpectedNpv, Close);
    }

    [Theory]
    [InlineData("Benders")]
    [InlineData("Milp")]
    [InlineData("Miqp")]
    [InlineData("Vns")]
    public void Every_method_keeps_them(string name) => ForEach(every: 22, given =>
        {
            var allowed = given.Plans().FindAll(plan => given.Allows(plan));

            // The paper's methods take whole projects only.
            if (allowed.Count == 0 || given.IsDivisible)
                return;
            var scenario = given.Scenario with { Method = Enum.Parse<Method>(name), Risk = "semivariance" };
            var target = new TargetQuestion(allowed.Max(given.Npv) - 9.9);
            var found = Assert.Single(ScenarioSolver.Solve(given.Study, scenario, target, null, default).Points);
            Assert.True(given.Allows(found.Plan()));
        });

    [Fact]
    public void A_limit_is_worth_what_enumeration_gains_without_it() => ForEach(every: 7, given =>
        {
            var plans = given.Plans();
            if (given.IsDivisible || !plans.Exists(plan => given.Allows(plan)))
                return;
            var frontier = Solve(given, new FrontierQuestion(4)).Points;
            var adviser = new Adviser(
                SimulatedScenario.Of(given.Study, given.Scenario),
                [.. frontier],
                TimeSpan.FromMinutes(1)
            );
            var worths = LimitWorth.Of(adviser, given.Study.Limits, null, default);
            foreach (var (row, worth) in given.Rows.Zip(worths))
            {
                var lifted = new RandomLimits.Row(row.Period, row.Projects)
                {
                    Max = row.Carries ? 1e6 : null,
                    Carries = row.Carries,
                };
                var eased = row with
                {
                    Min = row.Min * 0.95,
                    Max = row.Max * 1.05,
                    MinShare = row.MinShare * 0.95,
                    MaxShare = row.MaxShare * 1.05,
                };
                Assert.Equal(BestWith(lifted) - BestWith(row), worth.Lifted.Found, Close);
                Assert.Equal(BestWith(eased) - BestWith(row), worth.Eased.Found, Close);

                double BestWith(RandomLimits.Row changed)
                {
                    var rows = given.Rows.ConvertAll(other => other == row ? changed : other);
                    return plans.Where(plan => given.Allows(plan, rows)).Max(given.Npv);
                }
            }
        });

    [Fact]
    public void They_survive_storage_and_an_export() => ForEach(every: 19, given =>
        {
            Assert.Equal(given.Study.Limits, Documents.Read<Study>(Documents.Write(given.Study)).Limits);
            Assert.Equal(Documents.Write(given.Study), Documents.Write(Given.Study(ApiClient.TablesOf(given.Study))));
        });

    [Fact]
    public void A_limit_on_some_projects_implies_nothing_about_the_others()
    {
        var all = new Limit("cost", null, null, 10);
        var some = all with { Projects = "A", MaxShare = 0.5 };
        Assert.False(some.Implies(all));
        Assert.False(some.Eased(0.1).Implies(some with { Max = 20 }));
        Assert.True(some.Scaled(0.5).Implies(some));
        Assert.Equal(some with { Max = 5 }, some.Scaled(0.5));
    }

    [Fact]
    public void The_usual_ranking_keeps_shares()
    {
        // The budget buys A, B and C, of which two thirds is for X. Held to half, X makes way for D.
        var study = Given.Study(
            "projects.csv\nid,npv,cost,unit\nA,9,10,X\nB,8,10,X\nC,7,10,Y\nD,6,10,Z\nE,5,10,Z",
            "limits.csv\nresource,projects,max,max share\ncost,,30,\ncost,unit:each,,50%"
        );
        Assert.Equal(["A", "C", "D"], RankedPlan.Of(study, "cost").Shares.Keys);
    }

    [Fact]
    public void A_conflict_names_the_department()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,cost,unit,mandatory\nA,1,4,X,\nB,1,9,Y,yes",
            "limits.csv\nresource,projects,max\ncost,unit:each,5"
        );
        var solution = ScenarioSolver.Solve(study, new(), new MaxNpvQuestion(), null, default);
        Assert.Equal(["cost for unit:Y is at most 5", "B is mandatory"], solution.Conflict);
    }

    private static Solution Solve(RandomLimits given, Question question) =>
        ScenarioSolver.Solve(given.Study, given.Scenario, question, null, default);

    private static void ForEach(int every, Action<RandomLimits> check) =>
        Given.ForEachSeed(
            seed => seed % every == 0,
            (seed, _) => check(new(seed)),
            seed => new RandomLimits(seed).LimitsTable()
        );
}
