using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Heuristics.Vns;

/// <summary>How near a set of projects comes to answering a goal, from best to worst.</summary>
internal enum Standing
{
    Answers,
    MissesTheGoal,
    BreaksARequirement,
}

/// <summary>A set of starts to fund, with the best shares for a goal.</summary>
/// <param name="Starts">Rising.</param>
/// <param name="Candidate">Null when no shares keep the limits and rules.</param>
/// <param name="Score">Lower is better: the goal's score, or how far it misses.</param>
internal sealed record Pick(int[] Starts, Candidate? Candidate, Standing Standing, double Score)
{
    public bool Beats(Pick other) =>
        Standing != other.Standing
            ? Standing < other.Standing
            : Score < other.Score - (Tolerances.Rounding * Math.Abs(other.Score));
}
