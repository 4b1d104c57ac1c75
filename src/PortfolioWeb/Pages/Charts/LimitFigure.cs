using Plotly.Blazor;
using Plotly.Blazor.Traces;
using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Pages.Charts;

/// <summary>A resource's use in one period, with the tightest limits on it.</summary>
internal sealed record PeriodUse(string Period, double Used, double? Min, double? Max);

internal static class LimitFigure
{
    public static List<PeriodUse> Periods(
        Study study,
        string resource,
        IReadOnlyList<LimitUse> uses,
        double[] totals
    ) =>
        [
            .. study
                .Resources.Index()
                .Where(column => Names.Same(column.Item.Resource, resource) && column.Item.Period is not null)
                .Select(column =>
                {
                    var limits = uses.Select(use => use.Limit)
                        .Where(limit => Names.Same(limit.Period, column.Item.Period))
                        .ToList();
                    return new PeriodUse(
                        column.Item.Period!,
                        totals[column.Index],
                        limits.Max(limit => limit.Min),
                        limits.Min(limit => limit.Max)
                    );
                }),
        ];

    public static Figure Of(string resource, IReadOnlyList<PeriodUse> periods, Money money)
    {
        var layout = Figure.Axes(null, money.Heading(Words.Capitalised(resource)));
        layout.ShowLegend = true;
        layout.XAxis[0].ShowGrid = false;
        layout.XAxis[0].ZeroLine = false;
        var labelled = periods
            .Index()
            .Where(period => period.Index % (int)Math.Ceiling(periods.Count / 10.0) == 0)
            .ToList();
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
                HoverTextArray =
                [
                    .. periods.Select(period =>
                        Figure.Text(
                            $"{period.Period}: {money.Amount(period.Used)}{(period.Max is { } max ? $" of {money.Amount(max)} allowed" : "")}{(period.Min is { } min ? $", at least {money.Amount(min)} needed" : "")}"
                        )
                    ),
                ],
            },
        ];
        AddLevels("Most allowed", period => period.Max, ChartColours.Red);
        AddLevels("Least needed", period => period.Min, ChartColours.Amber);
        return new(traces, layout);

        // A level stroke across each bar, with a break before the next.
        void AddLevels(string name, Func<PeriodUse, double?> level, string colour)
        {
            var ends = periods
                .Index()
                .Where(period => level(period.Item) is not null)
                .SelectMany(period =>
                    (IEnumerable<(double? X, double? Y)>)
                        [
                            (period.Index - 0.5, level(period.Item)),
                            (period.Index + 0.5, level(period.Item)),
                            (null, null),
                        ]
                )
                .ToList();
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
}
