using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Components;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Reports;

/// <summary>
/// Charts as inline SVG, which needs no script and prints sharp. The exporter writes XML, so a user's text stays text.
/// </summary>
internal static class ReportCharts
{
    public static MarkupString Frontier(ResultReport report)
    {
        var across = report.Axes.Other;
        var up = report.Axes.Value;
        var model = Axes(Plain(across.Heading), Plain(up.Heading), "#,0.######");
        var line = new LineSeries
        {
            Color = OxyColor.Parse(ChartColours.PaleBlue),
            StrokeThickness = 1,
            MarkerType = MarkerType.Circle,
            MarkerSize = 3,
            MarkerFill = OxyColor.Parse(ChartColours.Blue),
        };
        line.Points.AddRange(report.Points.Select(point => new DataPoint(across.Of(point), up.Of(point))));
        model.Series.Add(line);
        model.Series.Add(
            new ScatterSeries
            {
                MarkerType = MarkerType.Diamond,
                MarkerSize = 7,
                MarkerFill = OxyColor.Parse(ChartColours.Green),
                Points = { new(across.Of(report.Chosen), up.Of(report.Chosen)) },
            }
        );
        if (report.Tolerance is { } tolerance)
            Mark(model, tolerance, "Tolerance");
        return Svg(model, 290);
    }

    public static MarkupString Histogram(ResultReport report)
    {
        var model = Axes("NPV", "Chance", "0.#%");
        var bars = new RectangleBarSeries
        {
            StrokeColor = OxyColors.White,
            StrokeThickness = 1,
            LabelFormatString = null,
        };
        foreach (var bar in report.Profile.Histogram)
        {
            bars.Items.Add(
                new(bar.From, 0, bar.To, bar.Chance)
                {
                    Color = OxyColor.Parse(bar.From < 0 ? ChartColours.Red : ChartColours.PaleBlue),
                }
            );
        }
        model.Series.Add(bars);
        model.Axes[1].Minimum = 0;
        Mark(model, report.Profile.P10.Value, "P10");
        Mark(model, report.Profile.P90.Value, "P90");
        return Svg(model, 220);
    }

    /// <summary>Its legend is left to the page.</summary>
    public static MarkupString Of(Kinds.Plot plot)
    {
        var model = Axes(Plain(plot.Across), Plain(plot.Up), plot.IsPercent ? "0.#%" : "#,0.######");
        if (plot.IsDated)
            model.Axes[0] = Dates(plot);
        if (plot.IsLogarithmic)
            model.Axes[1] = Axis<LogarithmicAxis>(AxisPosition.Left, Plain(plot.Up), "#,0.######");
        if (plot.Ticks is { Count: <= 80 } ticks)
        {
            model.Axes[0].MajorStep = 1;
            model.Axes[0].Angle = -60;
            model.Axes[0].LabelFormatter = place => Plain(ticks.ElementAtOrDefault((int)Math.Round(place)) ?? "");
        }

        var stackHeights = new Dictionary<double, double>();
        foreach (var (k, series) in plot.Series.Index())
        {
            var colour = OxyColor.Parse(plot.ColourOf(k));
            var points = series.Points.Select(point => new DataPoint(point.X, point.Y)).ToList();
            Series drawn = series.Mark switch
            {
                Kinds.Mark.Line => Line(points, colour, MarkerType.None, isJoined: true),
                Kinds.Mark.Joined => Line(points, colour, MarkerType.Circle, isJoined: true),
                Kinds.Mark.Dots => Line(points, colour, MarkerType.Circle, isJoined: false),
                Kinds.Mark.Crosses => Line(points, colour, MarkerType.Cross, isJoined: false),
                Kinds.Mark.Steps => new StairStepSeries { ItemsSource = points, Color = colour },
                Kinds.Mark.Bars => Bars(points, colour),
                Kinds.Mark.Area => StackedArea(points, colour, stackHeights),
            };
            model.Series.Add(drawn);
        }

        return Svg(model, 260);
    }

    private static LineSeries Line(List<DataPoint> points, OxyColor colour, MarkerType marker, bool isJoined) =>
        new()
        {
            ItemsSource = points,
            Color = isJoined ? colour : OxyColors.Transparent,
            StrokeThickness = 1.2,
            MarkerType = marker,
            MarkerStroke = colour,
            MarkerStrokeThickness = marker == MarkerType.Cross ? 1.5 : 0,
            MarkerSize = points.Count == 1 ? 6 : 3,
            MarkerFill = colour,
        };

    private static LinearBarSeries Bars(List<DataPoint> points, OxyColor colour) =>
        new()
        {
            ItemsSource = points,
            FillColor = colour,
            BarWidth = 400.0 / points.Count,
        };

    /// <param name="heights">The top of the areas so far, at each x. This area is added to it.</param>
    private static AreaSeries StackedArea(List<DataPoint> points, OxyColor colour, Dictionary<double, double> heights)
    {
        var area = new AreaSeries
        {
            Fill = colour,
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
        };
        area.Points2.AddRange(points.Select(point => new DataPoint(point.X, heights.GetValueOrDefault(point.X))));
        foreach (var point in points)
        {
            heights[point.X] = heights.GetValueOrDefault(point.X) + point.Y;
            area.Points.Add(new(point.X, heights[point.X]));
        }

        return area;
    }

    // XML has no way to write a control character, and the library reads braces as formulas.
    private static string Plain(string text) =>
        string.Concat(
            text.Where(letter => !char.IsControl(letter) && letter is not ('{' or '}' or '\uFFFE' or '\uFFFF'))
        );

    // The library numbers its days as a spreadsheet does, and marks whole years, months or days.
    private static DateTimeAxis Dates(Kinds.Plot plot)
    {
        var days = plot.Series.SelectMany(series => series.Points, (_, point) => point.X).DefaultIfEmpty().ToList();
        var (step, format) = (days.Max() - days.Min()) switch
        {
            > 1_500 => (DateTimeIntervalType.Years, "yyyy"),
            > 120 => (DateTimeIntervalType.Months, "MMM yyyy"),
            > 3 => (DateTimeIntervalType.Days, "d MMM yyyy"),
            _ => (DateTimeIntervalType.Auto, "d MMM HH:mm"),
        };
        var axis = Axis<DateTimeAxis>(AxisPosition.Bottom, plot.Across, format);
        axis.IntervalType = step;
        return axis;
    }

    private static PlotModel Axes(string across, string up, string upFormat) =>
        new()
        {
            DefaultFont = "Arial",
            DefaultFontSize = 11,
            Culture = System.Globalization.CultureInfo.InvariantCulture,
            TextColor = OxyColor.Parse(Theme.Muted),
            PlotAreaBorderThickness = new(0),
            Axes =
            {
                Axis<LinearAxis>(AxisPosition.Bottom, across, "#,0.######"),
                Axis<LinearAxis>(AxisPosition.Left, up, upFormat),
            },
        };

    private static T Axis<T>(AxisPosition position, string title, string format)
        where T : Axis, new() =>
        new()
        {
            Position = position,
            Title = title,
            StringFormat = format,
            AxisTitleDistance = position == AxisPosition.Bottom ? 10 : 18,
            IntervalLength = position == AxisPosition.Bottom ? 90 : 45,
            TickStyle = TickStyle.None,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse(Theme.Grid),
            MinimumPadding = 0.04,
            MaximumPadding = 0.06,
        };

    private static void Mark(PlotModel model, double at, string label) =>
        model.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = at,
                Text = label,
                Color = OxyColor.Parse(Theme.Muted),
                TextOrientation = AnnotationTextOrientation.Horizontal,
                TextHorizontalAlignment = HorizontalAlignment.Left,
                TextPadding = 4,
                TextMargin = 0,
            }
        );

    // Each chart numbers its clip paths from 1, and two in one document would clip each other.
    private static MarkupString Svg(PlotModel model, int height)
    {
        const int Width = 700;
        var svg = SvgExporter.ExportToString(model, Width, height, isDocument: false);
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(svg)));
        var name = $"clip{hash[..8]}-";
        var endOfOpeningTag = svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal));
        var inner = svg[(endOfOpeningTag + 1)..].Replace("\"clipPath", $"\"{name}").Replace("#clipPath", $"#{name}");
        return new(
            $"<svg viewBox=\"0 0 {Width} {height}\" xmlns=\"http://www.w3.org/2000/svg\" aria-hidden=\"true\">{inner}"
        );
    }
}
