using PortfolioWeb.Engine.Selection.Mixed;

namespace PortfolioWeb.Engine.Selection.Simheuristic;

/// <summary>A set of starts to fund, with the best shares for an aim.</summary>
/// <param name="Starts">Rising.</param>
/// <param name="Blend">Null when no shares keep the limits and rules.</param>
/// <param name="Tier">0 when it answers the aim, 1 when it misses the target or the cap, 2 when it breaks a limit or a rule.</param>
/// <param name="Score">Lower is better: the aim's score, or how far it misses.</param>
internal sealed record Pick(int[] Starts, Blend? Blend, int Tier, double Score)
{
    public bool Beats(Pick other) =>
        (Tier, Score).CompareTo((other.Tier, other.Score - (1e-12 * Math.Abs(other.Score)))) < 0;
}
