using Plotly.Blazor;
using Plotly.Blazor.Traces;
using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Pages.Charts;

/// <summary>A resource's use in one period, with the tightest limits on all projects together.</summary>
/// <param name="Max">With what was carried over.</param>
internal sealed record PeriodUse(string Period, double Used, double? Min, double? Max);

internal static class LimitFigure
{
    public static List<PeriodUse> Periods(Study study, string resource, IReadOnlyList<LimitUse> uses, double[] totals)
    {
        var periods = new List<PeriodUse>();
        foreach (var (place, column) in study.Resources.Index())
        {
            if (!Names.Same(column.Resource, resource) || column.Period is not { } period)
                continue;
            var own = uses.Where(use => use.Limit.Projects is null && Names.Same(use.Limit.Period, period)).ToList();
            periods.Add(new(period, totals[place], own.Max(use => use.Limit.Min), own.Min(use => use.Ceiling)));
        }

        return periods;
    }

    public static Figure Of(string resource, IReadOnlyList<PeriodUse> periods, Money money)
    {
        var layout = Figure.Axes(null, money.Heading(Words.Capitalised(resource)));
        layout.ShowLegend = true;
        layout.XAxis[0].ShowGrid = false;
        layout.XAxis[0].ZeroLine = false;
        var labelStep = (int)Math.Ceiling(periods.Count / 10.0);
        var labelled = periods.Index().Where(period => period.Index % labelStep == 0).ToList();
        layout.XAxis[0].TickVals = Figure.Values(labelled, period => period.Index);
        layout.XAxis[0].TickText = Figure.Values(labelled, period => Figure.Text(period.Item.Period));
        List<ITrace> traces =
        [
            new Bar
            {
                Name = "Used",
                X = Figure.Values(periods.Index(), period => period.Index),
                Y = Figure.Values(periods, period => period.Used),
                Marker = new() { Color = ChartColours.Blue },
                HoverInfo = Plotly.Blazor.Traces.BarLib.HoverInfoFlag.Text,
                HoverTextArray = [.. periods.Select(period => Hover(period, money))],
            },
        ];
        AddLevels("Most allowed", period => period.Max, ChartColours.Red);
        AddLevels("Least needed", period => period.Min, ChartColours.Amber);
        return new(traces, layout);

        // A level stroke across each bar, with a break before the next.
        void AddLevels(string name, Func<PeriodUse, double?> level, string colour)
        {
            var ends = new List<(double? X, double? Y)>();
            foreach (var (place, period) in periods.Index())
            {
                if (level(period) is { } height)
                    ends.AddRange([(place - 0.5, height), (place + 0.5, height), (null, null)]);
            }
            if (ends.Count == 0)
                return;
            traces.Add(
                new Scatter
                {
                    Name = name,
                    Mode = Plotly.Blazor.Traces.ScatterLib.ModeFlag.Lines,
                    X = Figure.Values(ends, end => end.X),
                    Y = Figure.Values(ends, end => end.Y),
                    Line = new() { Color = colour, Width = 2.5m },
                    HoverInfo = Plotly.Blazor.Traces.ScatterLib.HoverInfoFlag.Skip,
                }
            );
        }
    }

    private static string Hover(PeriodUse period, Money money)
    {
        var allowed = period.Max is { } max ? $" of {money.Amount(max)} allowed" : "";
        var needed = period.Min is { } min ? $", at least {money.Amount(min)} needed" : "";
        return Figure.Text($"{period.Period}: {money.Amount(period.Used)}{allowed}{needed}");
    }
}
