using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>
/// What every kind of <see cref="Analysis"/> derives from. A kind that has no solver fails to compile.
/// </summary>
internal abstract record SolvableAnalysis : Analysis
{
    /// <summary>
    /// The solution has no points, and its answer is in <see cref="Solution.Result"/>. A stop ends it with what it has.
    /// </summary>
    public abstract Solution Solve(
        AnalysisChoices choices,
        Action<AnalysisProgress> onProgress,
        CancellationToken stop
    );
}

internal static class AnalysisSolving
{
    /// <summary>
    /// Solves the analysis that a study holds. Storage accepts no kind for which the cast could fail.
    /// </summary>
    public static Solution Solve(
        this Analysis analysis,
        AnalysisChoices choices,
        Action<AnalysisProgress> onProgress,
        CancellationToken stop
    ) => ((SolvableAnalysis)analysis).Solve(choices, onProgress, stop);
}
