using System.Diagnostics;
using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Mixed;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>
/// Finds the confidence by bisection, as Nasrabadi, Yaghoobi and Mashinchi do: the highest at which the question has
/// an answer, or the highest at which the limits hold and the NPV of that first answer is reached too.
/// </summary>
internal sealed class ConfidenceSearch(
    SimulatedScenario scenario,
    Question question,
    SolveOptions options,
    CancellationToken cancel
)
{
    private const double Precision = 1e-4;

    private bool settled = true;

    public static Solution Solve(
        SimulatedScenario scenario,
        Question question,
        SolveOptions options,
        CancellationToken cancel
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var deadline = options.TimeLimit is { } limit ? new Deadline(stop, limit) : null;
        var clock = Stopwatch.StartNew();

        // Portfolios shown on the way would not say which confidence they hold.
        return new ConfidenceSearch(
            scenario,
            question,
            options with
            {
                TimeLimit = null,
                OnProgress = null,
            },
            stop.Token
        ).Answer() with
        {
            Seconds = clock.Elapsed.TotalSeconds,
        };
    }

    private Solution Answer()
    {
        var (confidence, found) = Highest(_ => null, []);
        var assurance = default(Func<double, Assurance?>);
        var goal = default(double?);
        if (scenario.Choices.Seeks == ConfidenceGoal.Balanced && found.Count > 0)
        {
            var best = At(
                confidence,
                question is MaxRiskQuestion ? question : new MaxNpvQuestion(),
                options with
                {
                    Gap = Math.Min(options.Gap, Precision),
                    Seeds = found,
                }
            );
            var mirrored = scenario.Mirrored();
            settled = settled && !best.Stopped;
            goal = best.Points[0].ExpectedNpv;
            assurance = level => new(best.Points[0].ExpectedNpv, Normal.InvCDF(0, 1, level), mirrored);
            (confidence, found) = Highest(assurance, best.Points);
        }

        var solution = At(
            confidence,
            question,
            options with
            {
                Seeds = found,
                Assurance = assurance?.Invoke(confidence),
            }
        ) with
        {
            Confidence = confidence,
        };
        if (goal is { } npv && solution.Points.Count > 0)
        {
            solution = solution with
            {
                Warnings =
                [
                    .. solution.Warnings,
                    $"In balance, NPV must also reach {Figures.Rounded(npv)} with the same chance as the limits hold. That goal is the best NPV at the highest confidence, and it rules out other portfolios.",
                ],
            };
        }
        if (confidence > 1 - Precision)
        {
            solution = solution with
            {
                Warnings =
                [
                    .. solution.Warnings,
                    "The limits can be held almost surely when little or nothing has to be funded. To see what a margin of safety costs, give a confidence such as 0.9.",
                ],
            };
        }
        return settled || solution.Points.Count == 0
            ? solution
            : solution with
            {
                Status = SolutionStatus.Feasible,
                Stopped = solution.Stopped || cancel.IsCancellationRequested,
                Warnings =
                [
                    .. solution.Warnings,
                    "The search for the confidence was not settled, so a higher one may be possible.",
                ],
            };
    }

    // Below one half the limits are not convex.
    private (double Confidence, IReadOnlyList<Portfolio> Found) Highest(
        Func<double, Assurance?> assurance,
        IReadOnlyList<Portfolio> known
    )
    {
        var low = 0.5;
        var high = 1.0;
        for (var level = known.Count > 0 ? 0.75 : low; high - low > Precision && level < high; level = (low + high) / 2)
        {
            var any = options with
            {
                Gap = 0.99,
                StopsAtFirst = true,
                FindMaxNpv = false,
                Seeds = known,
                Assurance = assurance(level),
            };
            var solution = At(level, question is FrontierQuestion ? new MaxNpvQuestion() : question, any);
            settled &= solution.Status != SolutionStatus.Unknown;
            (low, high, known) = solution.Points.Count > 0 ? (level, high, solution.Points) : (low, level, known);
        }

        return (low, known);
    }

    private Solution At(double confidence, Question asked, SolveOptions how) =>
        Solver.Solve(scenario.Seen with { Confidence = confidence }, scenario.RiskTrials, asked, how, cancel);
}
