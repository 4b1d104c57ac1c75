using Plotly.Blazor.Traces;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Pages.Charts;

internal static class HistogramFigure
{
    public static Figure Of(PortfolioProfile profile, Money money)
    {
        var bars = profile.Histogram;
        var layout = Figure.Axes(money.Heading("NPV"), "Chance");
        layout.YAxis[0].TickFormat = "~%";
        layout.XAxis[0].ShowGrid = false;
        layout.BarGap = 0.08m;

        foreach (var (at, label) in PercentileMarks(profile))
            Figure.Mark(layout, at, label, ChartColours.Slate);

        var hovers = bars.Select(bar =>
            $"{Words.Chance(bar.Chance)} chance of {money.Amount(bar.From)} to {money.Amount(bar.To)}"
        );
        var trace = new Bar
        {
            X = Figure.Values(bars, bar => (bar.From + bar.To) / 2),
            Y = Figure.Values(bars, bar => bar.Chance),
            Marker = new()
            {
                ColorArray = Figure.Values(bars, bar => bar.From < 0 ? ChartColours.Red : ChartColours.PaleBlue),
            },
            HoverInfo = Plotly.Blazor.Traces.BarLib.HoverInfoFlag.Text,
            HoverTextArray = [.. hovers.Select(Figure.Text)],
        };
        return new([trace], layout);
    }

    /// <summary>Percentiles that nearly coincide share one label.</summary>
    private static List<(double At, string Label)> PercentileMarks(PortfolioProfile profile)
    {
        (double At, string Label)[] percentiles =
        [
            (profile.P10.Value, "P10"),
            (profile.P50.Value, "P50"),
            (profile.P90.Value, "P90"),
        ];
        var labelWidth = 0.06 * (profile.Histogram[^1].To - profile.Histogram[0].From);
        var marks = new List<(double At, string Label)>();
        foreach (var (at, label) in percentiles)
        {
            var last = marks.FindLastIndex(mark => mark.Label.Length > 0);
            var isCrowded = last >= 0 && at - marks[last].At < labelWidth;
            if (isCrowded)
                marks[last] = (marks[last].At, $"{marks[last].Label}, {label}");
            marks.Add((at, isCrowded ? "" : label));
        }

        return marks;
    }
}
