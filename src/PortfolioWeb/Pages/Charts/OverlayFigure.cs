using Plotly.Blazor;
using Plotly.Blazor.Traces;
using Plotly.Blazor.Traces.ScatterLib;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;
using Symbol = Plotly.Blazor.Traces.ScatterLib.MarkerLib.SymbolEnum;

namespace PortfolioWeb.Pages.Charts;

/// <summary>Several curves on one pair of axes, with single portfolios picked out.</summary>
internal sealed class OverlayFigure
{
    // Colour alone must not tell the curves apart.
    private static readonly string[] Dashes = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"];

    private readonly List<ITrace> traces = [];
    private Axes axes = null!;

    public OverlayFigure(string across, string up)
    {
        Layout = Figure.Axes(across, up);
        Layout.ShowLegend = true;
        Layout.Legend[0].Y = 1.06m;
    }

    public Layout Layout { get; }

    /// <summary>Only such a figure can show frontiers, portfolios and a tolerance.</summary>
    public static OverlayFigure OfFrontiers(Axes axes) => new(axes.Across, axes.Value.Heading) { axes = axes };

    /// <summary>A portfolio's figures as markup, each on a line of its own.</summary>
    public static string Hover(Axes axes, Portfolio portfolio) =>
        string.Concat(axes.Figures.Select(axis => $"<br>{Figure.Text($"{axis.Title} {axis.Amount(portfolio)}")}"));

    /// <param name="gap">Points that are not proven to it are drawn hollow.</param>
    public OverlayFigure Frontier(
        string name,
        IReadOnlyList<Portfolio> points,
        double gap,
        string colour,
        int style = 0
    )
    {
        var trace = Curve(name, [.. points.Select(Dot)], colour, style);
        trace.Mode = ModeFlag.Lines | ModeFlag.Markers;
        trace.Line.Width = 1.2m;
        trace.Marker = new()
        {
            Size = 6,
            ColorArray = Figure.Values(points, point => point.Gap <= gap ? colour : "rgba(0,0,0,0)"),
            Line = new() { Color = colour, Width = 1 },
        };
        return this;

        (double X, double? Y, string Hover) Dot(Portfolio point)
        {
            var proof = point.Gap <= gap ? "" : "<br>Not proven";
            return (axes.Other.Of(point), axes.Value.Of(point), Describe(name, point) + proof);
        }
    }

    /// <param name="points">Their hover text is markup, with any text of the user's already made safe.</param>
    public Scatter Curve(
        string name,
        IReadOnlyList<(double X, double? Y, string Hover)> points,
        string colour,
        int style = 0
    )
    {
        var trace = new Scatter
        {
            Name = Figure.Text(name),
            Mode = ModeFlag.Lines,
            X = Figure.Values(points, point => point.X),
            Y = Figure.Values(points, point => point.Y),
            Line = new()
            {
                Color = colour,
                Width = 2,
                Dash = Dashes[style],
            },
            HoverInfo = HoverInfoFlag.Text,
            HoverTextArray = [.. points.Select(point => point.Hover)],
        };
        traces.Add(trace);
        return trace;
    }

    public OverlayFigure Point(
        string name,
        Portfolio? portfolio,
        string colour,
        Symbol symbol = Symbol.Diamond,
        bool inLegend = true
    )
    {
        if (portfolio is null)
            return this;
        var dot = (axes.Other.Of(portfolio), axes.Value.Of(portfolio), Describe(name, portfolio));
        var trace = Curve(name, [dot], colour);
        trace.Mode = ModeFlag.Markers;
        trace.ShowLegend = inLegend;
        trace.Marker = new()
        {
            Color = colour,
            Size = symbol == Symbol.CircleOpen ? 20 : 13,
            Symbol = symbol,
            Line = symbol == Symbol.CircleOpen ? new() { Width = 2 } : new() { Color = "white", Width = 1 },
        };
        return this;
    }

    /// <summary>Left out when it is so far off that it would squeeze the curves into a corner.</summary>
    public OverlayFigure Tolerance(double? tolerance, string label)
    {
        if (tolerance is not { } risk)
            return this;
        var farthest = traces.Cast<Scatter>().SelectMany(trace => trace.X).Max(x => (double?)Math.Abs((double)x));
        if (Math.Abs(risk) <= 3 * farthest)
            Figure.Mark(Layout, Axes.Shown(risk, axes.Choices), $"{label}: {axes.Amount(risk)}", ChartColours.Amber);
        return this;
    }

    public Figure Done() => new(traces, Layout);

    private string Describe(string name, Portfolio portfolio)
    {
        var projects = Words.Count(portfolio.Shares.Count, "project");
        return $"<b>{Figure.Text(name)}</b>, {projects}{Hover(axes, portfolio)}";
    }
}
