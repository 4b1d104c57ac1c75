using Plotly.Blazor;
using Plotly.Blazor.Traces;
using Plotly.Blazor.Traces.ScatterLib;
using PortfolioWeb.Kinds;
using LineShape = Plotly.Blazor.Traces.ScatterLib.LineLib.ShapeEnum;
using Symbol = Plotly.Blazor.Traces.ScatterLib.MarkerLib.SymbolEnum;

namespace PortfolioWeb.Pages.Charts;

internal static class PlotFigure
{
    // Colour alone must not tell lines apart.
    private static readonly string[] Dashes = ["solid", "dash", "dot"];

    public static Figure Of(Plot plot)
    {
        var layout = Figure.Axes(plot.Across, plot.Up);
        layout.ShowLegend = plot.Series.Count > 1;
        layout.Legend[0].Y = 1.03m;
        layout.Legend[0].TraceOrder = Plotly.Blazor.LayoutLib.LegendLib.TraceOrderFlag.Normal;
        layout.YAxis[0].TickFormat = plot.IsPercent ? ",~%" : ",~g";
        layout.YAxis[0].HoverFormat = plot.IsPercent ? ",.2~%" : ",.5~g";
        layout.XAxis[0].TickFormat = plot.IsDated ? null : ",~f";
        layout.XAxis[0].HoverFormat = plot.IsDated ? null : ",.5~g";
        if (plot.IsLogarithmic)
            layout.YAxis[0].Type = Plotly.Blazor.LayoutLib.YAxisLib.TypeEnum.Log;
        if (plot.Ticks is { } ticks)
        {
            layout.XAxis[0].TickAngle = ticks.Count > 5 ? -60 : 0;
            layout.XAxis[0].Range = [-0.5, ticks.Count - 0.5];
            layout.XAxis[0].TickVals = Figure.Values(ticks.Index(), tick => tick.Index);
            layout.XAxis[0].TickText = Figure.Values(ticks, Figure.Text);
            layout.XAxis[0].ShowGrid = false;
            layout.XAxis[0].ZeroLine = false;
        }

        return new([.. plot.Series.Select((series, k) => Trace(plot, series, k))], layout);
    }

    private static ITrace Trace(Plot plot, Series series, int place)
    {
        var x = Figure.Values(series.Points, point =>
            plot.IsDated ? $"{DateTime.FromOADate(point.X):yyyy-MM-dd HH:mm:ss}" : point.X
        );
        var y = Figure.Values(series.Points, point => double.IsFinite(point.Y) ? double.Parse($"{point.Y:G8}") : null);
        var name = Figure.Text(series.Name);
        var colour = plot.ColourOf(place);
        if (series.Mark == Mark.Bars)
        {
            return new Bar
            {
                Name = name,
                X = x,
                Y = y,
                Marker = new() { Color = colour },
            };
        }

        return new Scatter
        {
            Name = name,
            X = x,
            Y = y,
            Mode = ModeOf(series.Mark),
            Marker = MarkerOf(series, colour),
            StackGroup = series.Mark == Mark.Area ? "all" : null,
            FillColor = series.Mark == Mark.Area ? colour : null,
            Line = LineOf(series, colour, place),
        };
    }

    private static ModeFlag ModeOf(Mark mark) =>
        mark switch
        {
            Mark.Dots or Mark.Crosses => ModeFlag.Markers,
            Mark.Joined => ModeFlag.Lines | ModeFlag.Markers,
            Mark.Line or Mark.Steps or Mark.Area or Mark.Bars => ModeFlag.Lines,
        };

    private static Marker MarkerOf(Series series, string colour) =>
        new()
        {
            Color = colour,
            Size = series switch
            {
                { Mark: Mark.Dots, Points.Count: 1 } => 13,
                { Mark: Mark.Crosses } => 9,
                _ => 7,
            },
            Symbol = series.Mark == Mark.Crosses ? Symbol.X : null,
        };

    private static Line LineOf(Series series, string colour, int place)
    {
        var isDense = series.Points.Count > 200;
        var width = isDense ? 1.3m : 2;
        return new()
        {
            Color = colour,
            Width = series.Mark == Mark.Area ? 0 : width,
            Dash = isDense ? "solid" : Dashes[place % Dashes.Length],
            Shape = series.Mark is Mark.Steps or Mark.Area ? LineShape.Hv : null,
        };
    }
}
