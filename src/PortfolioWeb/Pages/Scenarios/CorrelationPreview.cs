using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Scenarios;

/// <summary>What a scenario's correlations give when trials are made from them.</summary>
/// <param name="Contradictions">Why they are impossible. The map then shows the nearest that are possible.</param>
internal sealed record CorrelationPreview(
    CorrelationMap Map,
    IReadOnlyList<string> Contradictions,
    IReadOnlyList<CorrelationChange> Changes,
    int ChangeCount
)
{
    /// <exception cref="BadInputException">They are mistyped, or two lines disagree about a pair.</exception>
    public static CorrelationPreview Of(Study study, Scenario scenario, CancellationToken cancel)
    {
        var seen = scenario.ApplyTo(study);
        var isBalanced = scenario.Evaluate == Evaluation.Auto;
        var simulated = Simulator.Run(seen, repairCorrelations: true, isBalanced, cancel);
        var repaired = simulated.Blocks.Where(block => block.Contradiction is not null).ToList();
        var contradictions = repaired.ConvertAll(block => block.Contradiction!);
        var largestFirst = repaired
            .SelectMany(block => block.Changes)
            .OrderByDescending(change => Math.Round(Math.Abs(change.Asked - change.Nearest), 6));
        return new(new(seen, simulated), contradictions, [.. largestFirst], repaired.Sum(block => block.ChangeCount));
    }
}
