using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine;

/// <summary>From a study and a scenario to an answer. The command and the web application both come through here.</summary>
internal static class ScenarioSolver
{
    /// <exception cref="BadInputException">The scenario does not fit the study, or the correlations are impossible.</exception>
    public static Solution Solve(Study study, Scenario scenario, Question question, Action<Progress>? onProgress, CancellationToken cancel, double? headlineGap = null)
    {
        SimulatedScenario simulated;
        try
        {
            simulated = SimulatedScenario.Of(study, scenario, cancel);
        }
        catch (OperationCanceledException)
        {
            return Solution.NothingYet;
        }

        var options = new SolveOptions
        {
            Gap = scenario.Gap,
            Method = scenario.Method,
            TimeLimit = scenario.TimeLimitSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            RiskTolerance = scenario.RiskTolerance * scenario.RiskTolerance,
            HeadlineGap = headlineGap,
            OnProgress = onProgress,
        };
        var seen = simulated.Seen;
        var solution = Solver.Solve(seen, simulated.RiskTrials, question, options, cancel);
        List<string> warnings = [.. simulated.Warnings, .. solution.Warnings];
        if (seen.Limits.Count == 0 && seen.Resources.Count > 0)
            warnings.Add($"There is no limit on {Names.List([.. seen.Resources.Select(column => column.Resource).Distinct()])}, so no budget holds the choice back.");
        return solution with { Warnings = warnings };
    }
}
