using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Kinds.Inquiries;

internal sealed class SweepKind : InquiryKind
{
    public override string Title => "Sweep";

    public override Findings Tell(Study seen, Scenario choices, AnalysisResult result)
    {
        var sweep = (Sweep)choices.Inquiry!;
        var points = ((SweepResult)result).Points;
        var value = Axes.ValueOf(seen, choices, points.Max(point => Math.Abs(point.Best ?? 0)));
        var scales = sweep.Axes.Select(axis => DriverScale.Of(axis.Driver, seen, axis.Projects)).ToList();
        var titles = scales.ConvertAll(scale => scale.Title);
        string[] header = [.. titles.Select(Words.Capitalised), "The best", "This plan", "From this plan to the best"];
        var chart = new Section(
            $"The best {value.Name} against {string.Join(" and ", titles)}",
            Held(sweep, seen, choices)
        )
        {
            Plot = new(scales[0].Heading, value.Heading, SeriesOf(points, scales)),
            Table = new(header, [.. points.Select(Row)]) { TextColumns = header.Length },
        };
        var sheet = Kind.Sheet(
            "sweep",
            [.. sweep.Axes.Select(axis => $"level of {axis.Driver}"), "best", "own", "proven"],
            points.Select(object?[] (point) => [.. point.Levels, point.Best, point.Own, point.IsProven ? "yes" : "no"])
        );
        var stays = points.Count(point => point.Own >= point.Best - (choices.Gap * Math.Abs(point.Best ?? 0)));
        var figure = (
            "This plan is as good as the best at",
            $"{stays} of {points.Count}",
            "Of the levels that were tried."
        );
        return new(Verdict(points, sweep, choices), [figure], [chart], [sheet]);

        string[] Row(SweepPoint point) =>
            [
                .. scales.Zip(point.Levels, (scale, level) => scale.Describe(level)),
                point.Best is { } best ? value.Money.Amount(best) : WhyNone(point),
                point.Own is { } own ? value.Money.Amount(own) : Unfit(point),
                point.Change is { Count: > 0 } change ? Words.Swaps(change, seen) : "–",
            ];
    }

    public override object Json(Study seen, Scenario choices, AnalysisResult result) =>
        new
        {
            Drivers = ((Sweep)choices.Inquiry!).Axes.Select(axis => axis.Driver),
            Points = ((SweepResult)result).Points.Select(point => new
            {
                point.Levels,
                point.Best,
                point.Own,
                point.Change?.Added,
                point.Change?.Dropped,
                point.Change?.Moved,
                Proven = point.IsProven,
                point.Refusal,
            }),
        };

    private static string WhyNone(SweepPoint point)
    {
        if (point.Refusal is not null)
            return "Not tried";
        return point.IsProven ? "None is possible" : "None found";
    }

    private static string Unfit(SweepPoint point) => point.Refusal is null ? "Does not fit" : "–";

    private static string Held(Sweep sweep, Study seen, Scenario choices) =>
        sweep.Axes.Any(axis => axis.IsRiskCap())
            ? "The plan is chosen afresh at each level."
            : $"The plan is chosen afresh at each level, {new Axes(seen, choices, []).Within(sweep.Tolerance)}.";

    private static string Verdict(IReadOnlyList<SweepPoint> points, Sweep sweep, Scenario choices)
    {
        var part = points.Count < sweep.Size() ? $"{points.Count} of {sweep.Size()} levels have been worked out. " : "";
        if (points.FirstOrDefault(point => point.Refusal is not null) is { } refused)
            part += $"Some levels were not tried. {refused.Refusal} ";
        var open = points.Count(point => !point.IsProven);
        return open == 0
            ? $"{part}Each best plan is proven {Words.Precision(choices.Gap)}."
            : $"{part}The search ran out of time at {Words.Count(open, "level")}, so more may be possible there.";
    }

    // With one driver the chosen plan is drawn beside the best. With two, each level of the second has a line.
    private static List<Series> SeriesOf(IReadOnlyList<SweepPoint> points, List<DriverScale> scales)
    {
        if (scales is [_, var second])
        {
            var lines = points.GroupBy(point => point.Levels[1]);
            return
            [
                .. lines.Select(line => Line($"{second.Title} {second.Describe(line.Key)}", line, point => point.Best)),
            ];
        }

        return
        [
            Line("The best plan", points, point => point.Best),
            Line("This plan, where it fits", points, point => point.Own) with
            {
                Colour = ChartColours.Amber,
            },
        ];

        Series Line(string name, IEnumerable<SweepPoint> along, Func<SweepPoint, double?> value) =>
            new(
                name,
                [.. along.Select(point => (scales[0].Typed(point.Levels[0]), value(point) ?? double.NaN))],
                Mark.Joined
            );
    }
}
