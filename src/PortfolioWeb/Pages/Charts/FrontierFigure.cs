using Plotly.Blazor;
using Plotly.Blazor.Traces;
using Plotly.Blazor.Traces.ScatterLib;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Runs;
using PortfolioWeb.Pages.Shell;
using PortfolioWeb.Storage;
using Anchor = Plotly.Blazor.LayoutLib.LegendLib.XAnchorEnum;
using Symbol = Plotly.Blazor.Traces.ScatterLib.MarkerLib.SymbolEnum;

namespace PortfolioWeb.Pages.Charts;

internal static class FrontierFigure
{
    public static Figure Of(FrontierView view)
    {
        var money = view.Money;
        var layout = Figure.Axes(view.Axes.Across, view.Axes.Value.Heading);
        layout.ShowLegend = true;
        layout.Legend[0].X = view.Axes.WantsMore ? 0.02m : 1;
        layout.Legend[0].Y = 0.1m;
        layout.Legend[0].XAnchor = view.Axes.WantsMore ? Anchor.Left : Anchor.Right;
        layout.Legend[0].Orientation = Plotly.Blazor.LayoutLib.LegendLib.OrientationEnum.V;
        layout.Legend[0].BgColor = "rgba(0,0,0,0)";

        // A tolerance far beyond the frontier would squeeze every point into one corner.
        if (view.Tolerance is { } tolerance)
        {
            var farthest = view.Points.Max(point => Math.Abs(FrontierView.Deviation(point)));
            if (Math.Abs(tolerance) <= 3 * farthest)
                Figure.Mark(layout, tolerance, $"Your tolerance: {money.Amount(tolerance)}", ChartColours.Amber);
        }

        var line = Trace(view.Points, null, new());
        line.Mode = ModeFlag.Lines;
        line.Line = new() { Color = ChartColours.PaleBlue, Width = 1.5m };
        var size = view.Points.Count > 120 ? 5 : 9;
        var proven = view.Points.Where(view.IsProven).ToLookup(view.IsTolerable);
        Scatter[] traces =
        [
            line,
            Trace(
                [.. proven[true]],
                view.Tolerance is null ? "Efficient portfolio" : "Within tolerance",
                new() { Color = ChartColours.Blue, Size = size }
            ),
            Trace([.. proven[false]], "Over tolerance", new() { Color = ChartColours.Grey, Size = size }),
            Trace(
                [.. view.Points.Where(point => !view.IsProven(point))],
                view.Run.IsActive ? "Not yet proven" : "Not proven",
                new()
                {
                    Color = "rgba(0,0,0,0)",
                    Size = size,
                    Line = new() { Color = ChartColours.Blue, Width = 1.5m },
                }
            ),
            Trace(
                view.Best is null ? [] : [view.Best],
                "Best within tolerance",
                new()
                {
                    Color = ChartColours.Green,
                    Size = 15,
                    Symbol = Symbol.Diamond,
                    Line = new() { Color = "white", Width = 1 },
                }
            ),
            Trace(
                [view.Selected!],
                null,
                new()
                {
                    Color = "rgba(0,0,0,0)",
                    Size = 25,
                    Line = new() { Color = ChartColours.Slate, Width = 2 },
                }
            ),
        ];
        return new([.. traces.Where(trace => trace.X.Count > 0).Cast<ITrace>()], layout);

        Scatter Trace(IReadOnlyList<SavedPoint> points, string? name, Marker marker) =>
            new()
            {
                Name = name,
                ShowLegend = name is not null,
                Mode = ModeFlag.Markers,
                Marker = marker,
                X = Figure.Values(points, point => view.Axes.Other.Of(point.Portfolio)),
                Y = Figure.Values(points, point => point.Portfolio.Value()),
                HoverInfo = name is null ? HoverInfoFlag.Skip : HoverInfoFlag.Text,
                HoverTextArray = name is null ? null : [.. points.Select(point => Hover(view, point))],
            };
    }

    private static string Hover(FrontierView view, SavedPoint point)
    {
        var projects = Words.Count(point.Portfolio.Shares.Count, "project");
        return $"<b>Portfolio {view.NumberOf(point)}</b>, {projects}{OverlayFigure.Hover(view.Axes, point.Portfolio)}";
    }
}
