namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>How risk changes near a relaxed solution. It only steers.</summary>
/// <param name="Slopes">The risk that each variable adds.</param>
/// <param name="Price">The risk that one more unit of target adds.</param>
internal sealed record Tradeoff(double[] Slopes, double Price);
