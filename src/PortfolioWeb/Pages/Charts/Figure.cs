using Plotly.Blazor;
using Plotly.Blazor.LayoutLib;
using PortfolioWeb.Pages.Shell;
using AnnotationLib = Plotly.Blazor.LayoutLib.AnnotationLib;
using HoverLabelLib = Plotly.Blazor.LayoutLib.HoverLabelLib;
using LegendLib = Plotly.Blazor.LayoutLib.LegendLib;
using ShapeLib = Plotly.Blazor.LayoutLib.ShapeLib;
using XAxisLib = Plotly.Blazor.LayoutLib.XAxisLib;
using YAxisLib = Plotly.Blazor.LayoutLib.YAxisLib;

namespace PortfolioWeb.Pages.Charts;

/// <summary>What a chart draws.</summary>
public sealed record Figure(IList<ITrace> Traces, Layout Layout)
{
    /// <summary>Plotly reads tags in every label, and a user's text must stay text.</summary>
    internal static string Text(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    internal static Layout Axes(string? across, string up) =>
        new()
        {
            Font = new()
            {
                Family = Theme.Fonts,
                Size = 12,
                Color = Theme.Muted,
            },
            Margin = new()
            {
                L = 10,
                R = 12,
                T = 26,
                B = 10,
            },
            PaperBgColor = "rgba(0,0,0,0)",
            PlotBgColor = "rgba(0,0,0,0)",
            ShowLegend = false,
            Legend =
            [
                new()
                {
                    Orientation = LegendLib.OrientationEnum.H,
                    X = 0,
                    Y = 1,
                    YAnchor = LegendLib.YAnchorEnum.Bottom,
                    ItemClick = LegendLib.ItemClickEnum.False,
                    ItemDoubleClick = LegendLib.ItemDoubleClickEnum.False,
                },
            ],
            HoverMode = HoverModeEnum.Closest,
            HoverLabel = new()
            {
                BgColor = Theme.Ink,
                BorderColor = Theme.Ink,
                Font = new() { Family = Theme.Fonts, Color = "white" },
                Align = HoverLabelLib.AlignEnum.Left,
            },
            XAxis =
            [
                new()
                {
                    Title = new() { Text = Text(across ?? ""), Standoff = 10 },
                    GridColor = ChartColours.Grid,
                    ZeroLineColor = ChartColours.Grey,
                    TickFormat = ",~f",
                    AutoMargin = XAxisLib.AutoMarginFlag.True,
                    FixedRange = true,
                },
            ],
            YAxis =
            [
                new()
                {
                    Title = new() { Text = Text(up), Standoff = 10 },
                    GridColor = ChartColours.Grid,
                    ZeroLineColor = ChartColours.Grey,
                    TickFormat = ",~f",
                    AutoMargin = YAxisLib.AutoMarginFlag.True,
                    FixedRange = true,
                },
            ],
            Shapes = [],
            Annotations = [],
        };

    /// <summary>A dashed upright line with a label above it.</summary>
    internal static void Mark(Layout layout, double at, string label, string colour)
    {
        layout.Shapes.Add(
            new()
            {
                Type = ShapeLib.TypeEnum.Line,
                X0 = at,
                X1 = at,
                YRef = "paper",
                Y0 = 0,
                Y1 = 1,
                Line = new()
                {
                    Color = colour,
                    Width = 1.5m,
                    Dash = "dash",
                },
            }
        );
        layout.Annotations.Add(
            new()
            {
                X = at,
                YRef = "paper",
                Y = 1,
                YAnchor = AnnotationLib.YAnchorEnum.Bottom,
                Text = Text(label),
                ShowArrow = false,
            }
        );
    }

    internal static IList<object> Values<T>(IEnumerable<T> items, Func<T, object?> value) =>
        [.. items.Select(item => value(item)!)];
}
