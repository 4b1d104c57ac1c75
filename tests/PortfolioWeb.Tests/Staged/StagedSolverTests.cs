using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Solvers;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Staged;

public class StagedSolverTests
{
    private static readonly Lazy<RandomStaged[]> Studies = new(() =>
        [.. Enumerable.Range(0, Given.Seeds).Select(seed => new RandomStaged(seed))]
    );

    [Fact]
    public void Most_studies_have_many_strategies_and_some_have_none()
    {
        Assert.InRange(Studies.Value.Count(study => study.Strategies.Count > 20), Given.Seeds / 2, Given.Seeds);
        Assert.Contains(Studies.Value, study => study.Strategies.Count == 0);
    }

    [Fact]
    public void The_best_strategy_is_the_best_of_all() => ForEach(1, study =>
        {
            var solution = study.Study.Solve(study.Choices, _ => { }, default);
            Assert.Equal(
                study.Strategies.Count == 0 ? (SolutionStatus.Infeasible, true) : (SolutionStatus.Optimal, false),
                (solution.Status, solution.Conflict.Count > 0)
            );
            if (solution.Result is StagedResult found)
                AssertBest(study, found.Best);
        });

    [Fact]
    public void A_wide_gap_still_has_a_true_bound() => ForEach(3, study =>
        {
            if (Solve(study, study.Choices with { Gap = 0.2 })?.Best is { } found)
            {
                Assert.InRange(
                    BestAt(study, found.Aversion),
                    found.CertaintyEquivalent() - study.Rounding,
                    found.Bound.Value + study.Rounding
                );
            }
        });

    [Fact]
    public void A_frontier_has_the_best_strategy_for_every_aversion() => ForEach(5, study =>
        {
            var frontier = Solve(study, study.Choices with { Points = 60 })?.Frontier ?? [];
            Assert.All(frontier, one => AssertBest(study, one));
            Assert.All(frontier.Count == 0 ? [] : (double[])[0, 0.13, 0.4, 0.77, 1], aversion =>
                Assert.Equal(
                    BestAt(study, aversion),
                    frontier.Max(one => one.ExpectedValue - (aversion * one.Risk)),
                    study.Rounding
                )
            );
        });

    [Fact]
    public void The_relaxation_is_a_ceiling_and_agrees_with_a_general_solver() => ForEach(2, study =>
        {
            var choices = study.Choices with { Relax = true };
            var program = new StagedProgram(new(study.Study), choices);
            var found = Solve(study, choices)?.Best;
            var ceiling = -Scip.Solve(program.Build(choices.Aversion, program.Demands), default).Bound * program.Unit;
            Assert.Equal(ceiling, found?.CertaintyEquivalent() ?? double.NegativeInfinity, 10 * study.Rounding);
            Assert.True(
                study.Strategies.Count == 0
                    || (
                        study.Score(found.Amounts) is not null
                        && found.Bound >= BestAt(study, choices.Aversion) - study.Rounding
                    )
            );
        });

    [Fact]
    public void The_plan_that_cannot_react_is_the_best_choice_of_how_far_to_take_each_project()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var projects = Enumerable
                .Range(0, 4)
                .Select(_ =>
                    (First: random.Next(1, 4), Second: random.Next(1, 6), Up: random.Next(20), Down: random.Next(8))
                )
                .ToList();
            var stages = projects.Select(
                (one, k) => $"P{k},try,{one.First},,\nP{k},build,{one.Second},{one.Up},{one.Down}\n"
            );
            var study = Given
                .Study(
                    "states.csv\nstate,parent,probability\nnow,,\nup,now,0.4\ndown,now,0.6",
                    "endowments.csv\namount\n12",
                    $"stages.csv\nproject,stage,cost,payoff up,payoff down\n{string.Concat(stages)}"
                )
                .Analysis;
            var plans = Enumerable
                .Range(0, 16)
                .Select(mask => projects.Where((_, k) => (mask >> k & 1) == 1).ToList())
                .Where(plan => plan.Sum(one => one.First) <= 12)
                .Select(plan =>
                    (
                        Up: 12 + plan.Sum(one => one.Up - one.First - one.Second),
                        Down: 12 + plan.Sum(one => one.Down - one.First - one.Second)
                    )
                )
                .Where(end => end is { Up: >= 0, Down: >= 0 });
            var found = (StagedResult)study.Solve(new StagedChoices { Gap = 0, Points = 0 }, _ => { }, default).Result;
            Assert.Equal(
                plans.Max(end => (0.4 * end.Up) + (0.6 * end.Down) - (0.5 * 0.24 * Math.Abs(end.Up - end.Down))),
                found.Fixed.CertaintyEquivalent(),
                1e-9
            );
        }
    }

    [Fact]
    public void Merging_the_steps_of_a_fixed_plan_agrees_with_tying_them_by_rows() => ForEach(8, study =>
        {
            var program = new StagedProgram(new(study.Study), study.Choices);
            var tied = program.Build(study.Choices.Aversion, [.. program.Demands, .. program.Fixing()]);
            var best = -Scip.Solve(tied, default).Bound * program.Unit;
            Assert.Equal(
                best,
                Solve(study, study.Choices with { Flexibility = true })?.Fixed?.CertaintyEquivalent()
                    ?? double.NegativeInfinity,
                10 * study.Rounding
            );
        });

    [Fact]
    public void A_continuous_action_takes_exactly_the_money_that_is_left()
    {
        var study = Given
            .Study(
                "states.csv\nstate,parent,probability\nnow,,\nlater,now,1",
                "endowments.csv\namount\n10",
                "stages.csv\nproject,stage,cost,payoff\nA,build,7,14",
                "actions.csv\naction,project,decision,state,continuous,max\nbonds,bonds,,now,yes,100",
                "flows.csv\naction,state,amount\nbonds,now,-2\nbonds,later,3"
            )
            .Analysis;
        var best = ((StagedResult)study.Solve(new StagedChoices(), _ => { }, default).Result).Best;
        Assert.Equal(1.5, best.Amounts["bonds"], 1e-7);
        Assert.Equal(18.5, best.ExpectedValue, 1e-6);
    }

    [Fact]
    public void An_overdraft_within_a_solvers_tolerance_is_not_taken()
    {
        foreach (var copies in (int[])[1, 2])
        {
            var study = Given
                .Study(
                    "states.csv\nstate,parent,probability\nnow,,\nlater,now,1",
                    "endowments.csv\namount\n1000000000",
                    "stages.csv\nproject,stage,cost,payoff,copies\n"
                        + $"A,build,600000000,900000000,{copies}\n"
                        + "B,build,400000000.05,500000000,1"
                )
                .Analysis;
            Assert.Equal(
                1.3e9,
                ((StagedResult)study.Solve(new StagedChoices { Points = 0 }, _ => { }, default).Result)
                    .Best
                    .ExpectedValue,
                1e-3
            );
        }
    }

    private static StagedResult Solve(RandomStaged study, StagedChoices choices) =>
        (StagedResult)study.Study.Solve(choices, _ => { }, default).Result;

    private static double BestAt(RandomStaged study, double aversion) =>
        study.Strategies.Max(one => one.Mean - (aversion * one.Risk));

    private static void AssertBest(RandomStaged study, Strategy found)
    {
        var same = study.Strategies.Find(one =>
            one.Amounts.Count == found.Amounts.Count && !one.Amounts.Except(found.Amounts).Any()
        );
        Assert.NotNull(same.Amounts);
        Assert.Equal(same.Mean, found.ExpectedValue, study.Rounding);
        Assert.Equal(same.Risk, found.Risk, study.Rounding);
        Assert.Equal(BestAt(study, found.Aversion), found.CertaintyEquivalent(), study.Rounding);
    }

    private static void ForEach(int every, Action<RandomStaged> check) =>
        Given.ForEachSeed(
            seed => seed % every == 0,
            (seed, _) => check(Studies.Value[seed]),
            seed => $"{Studies.Value[seed].Choices}"
        );
}
