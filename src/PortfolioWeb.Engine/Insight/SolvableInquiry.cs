using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>An <see cref="Inquiry"/> with its way of being answered.</summary>
internal abstract record SolvableInquiry : Inquiry
{
    /// <summary>A cancel ends it early, with what has been worked out so far.</summary>
    /// <returns>A solution with no points, and the answer as its result.</returns>
    public abstract Solution Solve(
        SimulatedScenario scenario,
        Action<AnalysisProgress> report,
        CancellationToken cancel
    );

    /// <summary>
    /// For an inquiry of many searches. Each has the scenario's time limit, and at most ten seconds where it has one.
    /// </summary>
    protected static Adviser AdviserFor(SimulatedScenario scenario, double gap)
    {
        const double MostSeconds = 10;
        var patience = scenario.Choices.TimeLimitSeconds is { } limit
            ? TimeSpan.FromSeconds(Math.Min(limit, MostSeconds))
            : TimeSpan.FromDays(1);
        return new(scenario, [], patience) { Precision = gap };
    }

    /// <summary>Takes the steps in turn, and reports the result after each.</summary>
    protected static Solution StepByStep<T>(
        IReadOnlyList<Func<T>> steps,
        Func<List<T>, (AnalysisResult Result, bool IsProven)> sumUp,
        Action<AnalysisProgress> report
    )
    {
        List<T> done = [];
        report(new(0, steps.Count));
        try
        {
            foreach (var step in steps)
            {
                done.Add(step());
                report(new(done.Count, steps.Count, sumUp([.. done]).Result));
            }
        }
        catch (OperationCanceledException) when (done.Count == 0)
        {
            return Solution.NothingYet;
        }
        catch (OperationCanceledException)
        {
            return new(SolutionStatus.Feasible, []) { Result = sumUp(done).Result, Stopped = true };
        }

        var (result, isProven) = sumUp(done);
        return new(isProven ? SolutionStatus.Optimal : SolutionStatus.Feasible, []) { Result = result };
    }
}
