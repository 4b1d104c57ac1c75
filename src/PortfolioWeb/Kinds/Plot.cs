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
internal sealed record Plot(string Across, string Up, IReadOnlyList<Series> Series)
{
    /// <summary>Across is in <see cref="DateTime.ToOADate"/> days.</summary>
    public bool IsDated { get; init; }

    public bool IsPercent { get; init; }

    /// <summary>Equal steps up are equal ratios.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Names for the places 0, 1, 2 and so on across.</summary>
    public IReadOnlyList<string>? Ticks { get; init; }

    public string ColourOf(int series) =>
        Series[series].Colour ?? Pages.Shell.ChartColours.Many[series % Pages.Shell.ChartColours.Many.Count];
}
