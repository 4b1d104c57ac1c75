namespace PortfolioWeb.Pages.Common;

/// <summary>A stretch of a bar, between two amounts in either order.</summary>
public sealed record BarPart(double From, double To, string Colour);

/// <summary>One row of a waterfall or a tornado.</summary>
/// <param name="Text">Its figures, which the bar only pictures.</param>
public sealed record FloatingBar(string Label, string Text, params IReadOnlyList<BarPart> Parts);
