using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Holds nested portfolios against trying every chain of plans.</summary>
public class PriorityListTests
{
    [Fact]
    public void Every_kind_of_limit_gets_the_best_list() =>
        Given.ForEachSeed(seed => seed % 7 == 1, CheckLimits, _ => "limits");

    [Fact]
    public void Late_starts_rules_and_synergies_get_the_best_list() =>
        Given.ForEachSeed(seed => seed % 5 == 0, CheckSchedule, _ => "schedule");

    [Fact]
    public void Projects_that_compete_for_one_budget_get_the_best_list() =>
        Given.ForEachSeed(seed => seed % 9 == 0, CheckKnapsack, _ => "knapsack");

    [Fact]
    public void Divisible_projects_are_funded_in_order_of_value_for_money()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,cost,max share\nA,30,10,1\nB,20,10,1\nC,10,10,1",
            "limits.csv\nresource,max\ncost,10"
        );

        var list = (NestedResult)Solve(study, new() { Gap = 0 }, [new("cost", 2.5, 0.5), new("cost", 0.5, 0.5)]).Result;

        Assert.Equal((15 + 55) / 2.0, list.Value, 1e-7);
        Assert.Equal(0.5, list.Tiers[0].Portfolio.Shares["A"], 1e-9);
    }

    [Fact]
    public void A_project_of_no_value_is_funded_only_where_another_needs_it()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,cost,requires\nA,0,1,\nB,9,8,A\nC,2,1,\nD,0,1,",
            "limits.csv\nresource,max\ncost,20"
        );

        var list = (NestedResult)Solve(study, new(), [new("cost", 0.2, 0.5), new("cost", 1, 0.5)]).Result;

        Assert.Equal(["C", "ABC"], list.Tiers.Select(tier => string.Concat(tier.Portfolio.Shares.Keys)));
    }

    [Fact]
    public void A_tolerance_is_said_not_to_be_held()
    {
        var study = Given.Study("projects.csv\nid,npv,sd,cost\nA,9,50,10", "limits.csv\nresource,max\ncost,10");
        var scenario = new Scenario { RiskTolerance = 5, Inquiry = PriorityList.For(study) };
        var result = Solve(study, scenario, PriorityList.For(study).Budgets).Result;

        var verdict = new PortfolioWeb.Kinds.Inquiries.PriorityKind().Tell(study, scenario, result).Verdict;

        Assert.Contains("not held to the tolerance", verdict);
        Assert.Contains("110% break it", verdict);
    }

    [Fact]
    public void Budgets_that_are_each_possible_may_not_nest()
    {
        // At half the budget only A fits, and at the whole only B brings enough credit.
        var study = Given.Study(
            "projects.csv\nid,npv,cost,credit\nA,1,1,-1\nB,1,2,-2",
            "limits.csv\nresource,max\ncost,2\ncredit,-2",
            "rules.csv\nrule,projects,value\nexactly,A;B,1"
        );
        BudgetLevel[] levels = [new("cost", 0.5, 0.5), new("cost", 1, 0.5)];

        var solution = Solve(study, new(), [.. levels, .. levels.Select(level => level with { Resource = "credit" })]);

        Assert.Equal(SolutionStatus.Infeasible, solution.Status);
        Assert.Contains("no one list", solution.Explanation);
    }

    [Fact]
    public void A_search_that_is_stopped_keeps_its_list_and_a_true_bound()
    {
        var random = new Random(3);
        var rows = Given.Lines(60, i => $"P{i},{random.Next(900, 1000)},{random.Next(50, 99)},{random.Next(50, 99)}");
        var study = Given.Study(
            $"projects.csv\nid,npv,cost 1,cost 2\n{rows}",
            "limits.csv\nresource,period,max\ncost,each,500"
        );
        var scenario = new Scenario { Gap = 0, Inquiry = PriorityList.For(study) };
        using var stop = new CancellationTokenSource();

        var solution = ScenarioSolver.Solve(study, scenario, new MaxNpvQuestion(), _ => stop.Cancel(), stop.Token);

        var early = (NestedResult)solution.Result;
        var later = (NestedResult)Solve(study, new() { Gap = 0.02 }, PriorityList.For(study).Budgets).Result;
        Assert.Equal((SolutionStatus.Feasible, true), (solution.Status, solution.Stopped));
        Assert.True(early.Bound >= later.Value && later.Bound >= early.Value);
    }

    private static void CheckLimits(int seed, Random random)
    {
        var limits = new RandomLimits(seed);
        var levels = LevelsOf("cost", random);
        var solution = Solve(limits.Study, limits.Scenario, levels);
        Compare(solution, levels, limits.Plans(), limits.Npv, Allows, 0, isOnAGrid: limits.IsDivisible);

        // A row with an sd and both ends is two rows here, since only the ceiling moves.
        bool Allows(Plan plan, double factor)
        {
            var ceilings = limits.Rows.Select(row =>
                row with
                {
                    Min = null,
                    Max = row.Max * factor,
                    Sd = row.Sd * factor,
                }
            );
            var floors = limits.Rows.Where(row => row.Min is not null).Select(row => row with { Max = null });
            return limits.Allows(plan, [.. ceilings, .. floors]);
        }
    }

    private static void CheckSchedule(int seed, Random random)
    {
        var schedule = new RandomSchedule(seed);
        var study = schedule.Study;
        var levels = LevelsOf("capex", random);
        var values = schedule.All.ToDictionary(one => one.Plan, one => one.Npv);
        var audits = levels.Select(level => level.Factor).Distinct().ToDictionary(factor => factor, AuditAt);
        var solution = Solve(study, new() { Gap = 0 }, levels);
        Compare(solution, levels, [.. values.Keys], NpvOf, Allows, 0);

        double NpvOf(Plan plan) =>
            values.TryGetValue(plan, out var npv) ? npv : values.First(one => one.Key.To(plan).Count == 0).Value;

        bool Allows(Plan plan, double factor) => audits[factor].Breaches(plan).Count == 0;

        PortfolioAudit AuditAt(double factor) =>
            new(study with { Limits = [.. study.Limits.Select(limit => limit with { Max = limit.Max * factor })] });
    }

    // The objective is another total, and a project is forced in.
    private static void CheckKnapsack(int seed, Random random)
    {
        var projects = Enumerable
            .Range(0, 9)
            .ToDictionary(i => $"P{i}", _ => (Jobs: random.Next(10, 30), Cost: random.Next(1, 12)));
        var rows = string.Join('\n', projects.Select(one => $"{one.Key},1,{one.Value.Jobs},{one.Value.Cost}"));
        var study = Given.Study(
            $"projects.csv\nid,npv,jobs,cost\n{rows}",
            "limits.csv\nresource,max\ncost,20\njobs,999"
        );
        var levels = LevelsOf("cost", random);
        var gap = seed % 2 == 0 ? 0.03 : 0;
        var scenario = new Scenario
        {
            Gap = gap,
            Objective = "jobs",
            ForceIn = ["P0"],
        };
        var plans = Enumerable
            .Range(0, 1 << projects.Count)
            .Select(mask => Plan.Of(projects.Keys.Where((_, i) => (mask >> i & 1) == 1)));
        Compare(Solve(study, scenario, levels), levels, [.. plans], Jobs, Allows, gap);

        double Jobs(Plan plan) => plan.Shares.Keys.Sum(id => projects[id].Jobs);

        bool Allows(Plan plan, double factor) =>
            plan.Funds("P0") && plan.Shares.Keys.Sum(id => projects[id].Cost) <= 20 * factor;
    }

    // In any order, with equal factors and probabilities of 0 among them.
    private static List<BudgetLevel> LevelsOf(string resource, Random random)
    {
        int[] weights = [1, .. random.GetItems([0, 1, 2, 5], random.Next(1, 4))];
        return
        [
            .. weights.Select(weight => new BudgetLevel(
                resource,
                random.Next(2, 8) / 4.0,
                1.0 * weight / weights.Sum()
            )),
        ];
    }

    private static Solution Solve(Study study, Scenario scenario, IReadOnlyList<BudgetLevel> levels) =>
        ScenarioSolver.Solve(
            study,
            scenario with
            {
                Inquiry = new PriorityList(levels),
            },
            new MaxNpvQuestion(),
            null,
            default
        );

    private static bool IsWithin(Plan small, Plan large) =>
        small.Shares.All(share =>
            large.Shares.GetValueOrDefault(share.Key) >= share.Value
            && large.DelayOf(share.Key) == small.DelayOf(share.Key)
        );

    /// <param name="isOnAGrid">The plans are only some of those that shares allow, so the list may beat them.</param>
    private static void Compare(
        Solution solution,
        List<BudgetLevel> levels,
        List<Plan> plans,
        Func<Plan, double> valueOf,
        Func<Plan, double, bool> allows,
        double gap,
        bool isOnAGrid = false
    )
    {
        const double Rounding = 1e-5;
        List<(Plan Plan, double Value)> chains = [(Plan.Of([]), 0)];
        var foresight = 0.0;
        var budgets = levels
            .GroupBy(level => level.Factor, level => level.Probability)
            .OrderBy(one => one.Key)
            .ToList();
        foreach (var budget in budgets)
        {
            var fitting = plans.FindAll(plan => allows(plan, budget.Key));
            foresight += budget.Sum() * fitting.Select(valueOf).DefaultIfEmpty().Max();
            chains =
            [
                .. from plan in fitting
                let below = chains.Find(chain => IsWithin(chain.Plan, plan))
                where below.Plan is not null
                let value = below.Value + (budget.Sum() * valueOf(plan))
                orderby value descending
                select (plan, value),
            ];
        }

        if (chains.Count == 0 && (!isOnAGrid || solution.Result is null))
        {
            Assert.Equal(SolutionStatus.Infeasible, solution.Status);
            return;
        }

        Assert.Equal(SolutionStatus.Optimal, solution.Status);
        var list = (NestedResult)solution.Result;
        var found = list.Tiers.Select(tier => tier.Portfolio.Plan()).ToList();
        Assert.Equal(budgets.Count, found.Count);
        Assert.All(found.Zip(budgets), tier => Assert.True(allows(tier.First, tier.Second.Key)));
        Assert.All(found.Zip(found.Skip(1)), pair => Assert.True(IsWithin(pair.First, pair.Second)));
        Assert.Equal(found.Zip(budgets, (plan, budget) => budget.Sum() * valueOf(plan)).Sum(), list.Value, Rounding);
        Assert.InRange(list.Bound - list.Value, 0, gap * Math.Abs(list.Value));
        if (chains.Count == 0)
            return;

        Assert.True(list.Bound >= chains[0].Value - Rounding, "The bound is false.");
        Assert.True(list.WithForesight + (gap * Math.Abs(list.WithForesight)) >= foresight - Rounding);
        Assert.True(isOnAGrid || list.WithForesight <= foresight + Rounding);
    }
}
