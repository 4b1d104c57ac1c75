using System.Diagnostics;
using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Model;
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
    // The bisection stops when it knows the confidence to within this.
    private const double Precision = 1e-4;

    private bool isSettled = true;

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
        var quiet = options with { TimeLimit = null, OnProgress = null };
        var solution = new ConfidenceSearch(scenario, question, quiet, stop.Token).Answer();
        return solution with { Seconds = clock.Elapsed.TotalSeconds };
    }

    private Solution Answer()
    {
        var (confidence, found) = Highest(null, []);
        NpvGoal? goal = null;
        if (scenario.Choices.Seeks == ConfidenceGoal.Balanced && found.Count > 0)
        {
            var forNpv = question is MaxRiskQuestion ? question : new MaxNpvQuestion();
            var best = At(
                confidence,
                null,
                forNpv,
                options with
                {
                    Gap = Math.Min(options.Gap, Precision),
                    Seeds = found,
                }
            );
            isSettled &= !best.Stopped;
            goal = new(best.Points[0].ExpectedNpv, 0, scenario.Mirrored());
            (confidence, found) = Highest(goal, best.Points);
        }

        var solution = At(confidence, goal, question, options with { Seeds = found });
        if (goal is not null && solution.Points.Count > 0)
        {
            solution = solution.WithWarning(
                $"In balance, NPV must also reach {Figures.Rounded(goal.Npv)} with the same chance as the limits hold. "
                    + "That goal is the best NPV at the highest confidence, and it rules out other portfolios."
            );
        }

        if (confidence > 1 - Precision)
        {
            solution = solution.WithWarning(
                "The limits can be held almost surely when little or nothing has to be funded. "
                    + "To see what a margin of safety costs, give a confidence such as 0.9."
            );
        }

        if (isSettled || solution.Points.Count == 0)
            return solution;
        solution = solution.WithWarning(
            "The search for the confidence was not settled, so a higher one may be possible."
        );
        return solution with
        {
            Status = SolutionStatus.Feasible,
            Stopped = solution.Stopped || cancel.IsCancellationRequested,
        };
    }

    // Below one half the limits are not convex, so the search starts there.
    private (double Confidence, IReadOnlyList<Portfolio> Found) Highest(NpvGoal? goal, IReadOnlyList<Portfolio> known)
    {
        var low = 0.5;
        var high = 1.0;
        var level = known.Count > 0 ? 0.75 : low;
        var asked = question is FrontierQuestion ? new MaxNpvQuestion() : question;
        while (high - low > Precision)
        {
            var anyAnswer = options with { Gap = 0.99, StopsAtFirst = true, FindMaxNpv = false, Seeds = known };
            var solution = At(level, goal, asked, anyAnswer);
            isSettled &= solution.Status != SolutionStatus.Unknown;
            if (solution.Points.Count > 0)
            {
                low = level;
                known = solution.Points;
            }
            else
            {
                high = level;
            }

            level = (low + high) / 2;
        }

        return (low, known);
    }

    private Solution At(double confidence, NpvGoal? goal, Question asked, SolveOptions how)
    {
        var atConfidence = goal is null ? null : goal with { Z = Normal.InvCDF(0, 1, confidence) };
        var study = scenario.Seen with { Confidence = confidence };
        return Solver.Solve(study, scenario.Basis, asked, how with { NpvGoal = atConfidence }, cancel);
    }
}
