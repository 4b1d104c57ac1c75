using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Kinds.Inquiries;

internal sealed class TornadoKind : InquiryKind
{
    public override string Title => "Tornado";

    public override Findings Tell(Study seen, Scenario choices, AnalysisResult result)
    {
        var (value, bars) = (TornadoResult)result;
        var axis = Axes.ValueOf(seen, choices, value);
        var drivers = bars.Select(bar => (Bar: bar, Driver: Driver.Named(bar.Driver, seen)!)).ToList();
        var whose = ((Tornado)choices.Inquiry!).Projects is { } projects ? $" for {projects}" : "";
        var margin = choices.Gap > 0 ? $" by more than {Words.Gap(choices.Gap)}" : "";
        var unsure = bars.All(bar => bar.IsProven)
            ? ""
            : " Some levels could not be tried in full, so a smaller move may do.";
        Section[] sections =
        [
            new("What moves it most", $"Its {axis.Name} with one thing lower{whose}, in amber, or higher, in blue.")
            {
                Bars = drivers.ConvertAll(one => BarOf(one.Bar, one.Driver, value, axis.Money)),
            },
            new(
                "What would change our minds",
                $"The nearest level at which it no longer fits, or another plan wins{margin}.{unsure}"
            )
            {
                Table = new(
                    ["If this moves", "Down", "Up"],
                    drivers.ConvertAll(one => SwitchesOf(one.Bar, one.Driver, seen))
                )
                {
                    TextColumns = 3,
                },
            },
        ];
        var first = drivers[0];
        var verdict =
            first.Bar.Low.Value == first.Bar.High.Value
                ? $"None of these moves this plan's {axis.Name}, though they may change which plan is best."
                : $"What moves this plan's {axis.Name} most: {first.Driver.Title}{whose}.";
        return new(
            verdict,
            [(axis.Title, axis.Money.Amount(value), "Of the plan, with nothing moved.")],
            sections,
            [SheetOf(bars)]
        );
    }

    public override object Json(Study seen, Scenario choices, AnalysisResult result)
    {
        var (value, bars) = (TornadoResult)result;
        return new
        {
            Value = value,
            Drivers = bars.Select(bar => new
            {
                bar.Driver,
                Low = Of(bar.Low),
                High = Of(bar.High),
                Down = At(bar.Down),
                Up = At(bar.Up),
                Proven = bar.IsProven,
            }),
        };

        static object Of(Swing swing) =>
            new
            {
                swing.Level,
                swing.Value,
                swing.Deviation,
            };

        static object? At(Switch? turn) =>
            turn is null
                ? null
                : new
                {
                    turn.Level,
                    turn.Breach,
                    turn.Change?.Added,
                    turn.Change?.Dropped,
                    turn.Change?.Moved,
                };
    }

    private static FloatingBar BarOf(TornadoBar bar, Driver driver, double value, Money money)
    {
        var low = bar.Low;
        var high = bar.High;
        var unmoved = driver is UseDriver ? "Bears only on the limits" : "No effect on it";
        if (low.Deviation != high.Deviation)
            unmoved = "Moves only the risk";
        return new(
            $"{Words.Capitalised(driver.Title)} {driver.Describe(low.Level)} or {driver.Describe(high.Level)}",
            low.Value == high.Value ? unmoved : $"{money.Amount(low.Value)} or {money.Amount(high.Value)}",
            new BarPart(value, low.Value, ChartColours.Amber),
            new BarPart(value, high.Value, ChartColours.Blue)
        );
    }

    private static string[] SwitchesOf(TornadoBar bar, Driver driver, Study seen)
    {
        return
        [
            Words.Capitalised(driver.Title),
            Describe(bar.Down, driver.Levels.Least),
            Describe(bar.Up, driver.Levels.Most),
        ];

        string Describe(Switch? turn, double farthest)
        {
            if (farthest == driver.Levels.Unchanged)
                return "–";
            if (turn is null)
                return bar.IsProven ? $"It stays the best, even {Even(farthest)}" : "No switch was found";

            var level = Words.Capitalised(driver.Describe(turn.Level));
            var swaps = turn.Change is { Count: > 0 } change ? Words.Swaps(change, seen) : null;
            if (turn.Breach is null)
                return $"{level}: {swaps ?? "another plan wins"}";
            return $"{level}: it no longer fits, as {turn.Breach}." + (swaps is null ? "" : $" Then {swaps}");
        }

        string Even(double level) => driver.IsRelative ? $"at {driver.Describe(level)}" : driver.Describe(level);
    }

    private static MemoryTable SheetOf(IReadOnlyList<TornadoBar> bars) =>
        Kind.Sheet(
            "tornado",
            ["driver", "low level", "low value", "high level", "high value", "switch down", "switch up"],
            bars.Select(
                object?[] (bar) =>
                    [
                        bar.Driver,
                        bar.Low.Level,
                        bar.Low.Value,
                        bar.High.Level,
                        bar.High.Value,
                        bar.Down?.Level,
                        bar.Up?.Level,
                    ]
            )
        );
}
