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

        // Percentiles that nearly coincide share one label.
        var marks = new List<(double At, string Label)>();
        foreach (
            var (at, label) in ((double, string)[])
                [(profile.P10.Value, "P10"), (profile.P50.Value, "P50"), (profile.P90.Value, "P90")]
        )
        {
            var crowded =
                marks.FindLastIndex(mark => mark.Label.Length > 0) is >= 0 and var last
                && at - marks[last].At < 0.06 * (bars[^1].To - bars[0].From)
                    ? last
                    : -1;
            if (crowded >= 0)
                marks[crowded] = (marks[crowded].At, $"{marks[crowded].Label}, {label}");
            marks.Add((at, crowded >= 0 ? "" : label));
        }

        marks.ForEach(mark => Figure.Mark(layout, mark.At, mark.Label, ChartColours.Slate));
        var trace = new Bar
        {
            X = Figure.Values(bars, bar => (bar.From + bar.To) / 2),
            Y = Figure.Values(bars, bar => bar.Chance),
            Marker = new()
            {
                ColorArray = Figure.Values(bars, bar => bar.From < 0 ? ChartColours.Red : ChartColours.PaleBlue),
            },
            HoverInfo = Plotly.Blazor.Traces.BarLib.HoverInfoFlag.Text,
            HoverTextArray =
            [
                .. bars.Select(bar =>
                    Figure.Text(
                        $"{Words.Chance(bar.Chance)} chance of {money.Amount(bar.From)} to {money.Amount(bar.To)}"
                    )
                ),
            ],
        };
        return new([trace], layout);
    }
}
