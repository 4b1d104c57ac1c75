namespace PortfolioWeb.Kinds;

internal enum Mark
{
    Line,
    Dots,
    Crosses,
    Joined,
    Steps,
    Bars,

    /// <summary>Piled on the areas before it.</summary>
    Area,
}

/// <param name="Points">A NaN breaks a line.</param>
internal sealed record Series(
    string Name,
    IReadOnlyList<(double X, double Y)> Points,
    Mark Mark = Mark.Line,
    string? Colour = null
);

/// <summary>A chart, apart from how it is drawn: by script on a page, or as SVG in a board pack.</summary>
/// <param name="Across">The title of the horizontal axis.</param>
/// <param name="Up">The title of the vertical axis.</param>
internal sealed record Plot(string Across, string Up, IReadOnlyList<Series> Series)
{
    /// <summary>The horizontal axis holds dates, as <see cref="DateTime.ToOADate"/> days.</summary>
    public bool IsDated { get; init; }

    public bool IsPercent { get; init; }

    /// <summary>The vertical axis is logarithmic.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Names for the places 0, 1, 2 and so on along the horizontal axis.</summary>
    public IReadOnlyList<string>? Ticks { get; init; }

    public string ColourOf(int series) =>
        Series[series].Colour ?? Pages.Shell.ChartColours.Many[series % Pages.Shell.ChartColours.Many.Count];
}
