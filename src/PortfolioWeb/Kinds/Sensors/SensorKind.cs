using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.TimeSeries;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Sensors;

internal sealed class SensorKind : Kind
{
    public const string OneAtATime =
        "The savings were estimated one sensor at a time, so several upgrades together may save more or less than their sum.";

    public override string Name => SensorStudy.Name;

    public override string Title => "Sensor upgrades";

    public override string Item => "sensor";

    public override IReadOnlyDictionary<string, string> TableHints { get; } =
        new Dictionary<string, string>
        {
            ["sensors"] =
                "The signals to rank, by their names in the readings. Bias and noise sd are in the sensor's own unit.",
            ["settings"] = "The currency is the unit of the cost, such as $/day.",
        };

    public override IReadOnlyList<Field> Fields(Analysis analysis)
    {
        (string, string)[] days =
        [
            .. ((SensorStudy)analysis)
                .Times.Select(DateOnly.FromDateTime)
                .Distinct()
                .Select(day => ($"{day:yyyy-MM-dd}", Words.Day(day))),
        ];
        return
        [
            new(
                nameof(SensorChoices.Improvement),
                "Improvement",
                Entry.Percent,
                "The error that an upgrade removes: usually 50, 75 or 100%."
            ),
            new(nameof(SensorChoices.From), "From", Entry.Choice) { Options = days, Blank = "The first day" },
            new(nameof(SensorChoices.To), "To", Entry.Choice) { Options = days, Blank = "The last day" },
            new(nameof(SensorChoices.Bias), "An upgrade also removes the known bias", Entry.Switch),
        ];
    }

    public override List<Section> Describe(Analysis analysis)
    {
        var study = (SensorStudy)analysis;
        var signals = study.Signals.ToDictionary(signal => signal.Name, signal => signal.Values);
        return
        [
            new(
                "Sensors",
                $"{study.Times.Length:N0} readings from {study.Times[0]:d MMM yyyy HH:mm} to {study.Times[^1]:d MMM yyyy HH:mm}."
            )
            {
                Table = new(
                    ["Sensor", "Companion", "Mean reading", "Gaps", "Bias", "Noise sd", "Upgrade cost"],
                    [
                        .. study.Sensors.Select(
                            string[] (sensor) =>
                                [
                                    sensor.Name,
                                    sensor.Companion ?? "",
                                    signals[sensor.Name].Average() is { } mean ? Figures.Rounded(mean) : "–",
                                    $"{signals[sensor.Name].Count(value => value is null):N0}",
                                    Figures.Exact(sensor.Bias),
                                    sensor.NoiseSd is { } noise ? Figures.Exact(noise) : "estimated",
                                    sensor.UpgradeCost is { } cost ? Figures.Exact(cost) : "",
                                ]
                        ),
                    ]
                )
                {
                    TextColumns = 2,
                },
            },
        ];
    }

    public override Findings Tell(
        Analysis analysis,
        AnalysisChoices choices,
        AnalysisResult result,
        string? focus = null
    )
    {
        var study = (SensorStudy)analysis;
        var asked = (SensorChoices)choices;
        var found = (SensorResult)result;
        var bySaving = found.Ranked(one => one.Saving);
        var byVolatility = found.Ranked(one => one.VolatilityReduction);
        var money = new Money(study.Currency, bySaving.Max(one => Math.Abs(one.Saving)));
        var shown = bySaving.Find(one => NameOf(one) == focus) ?? bySaving[0];
        var charts = new SensorCharts(study, asked, found, money);
        var saver = bySaving[0].Saving > 0 ? NameOf(bySaving[0]) : "none";
        var steadier = byVolatility[0].VolatilityReduction > 0 ? NameOf(byVolatility[0]) : "none";
        return new(
            $"Estimated from {Words.Count(found.Days.Count, "day")} of readings, for upgrades that remove {Figures.Share(asked.Improvement)} of a sensor's error. {OneAtATime}",
            [
                ("Saves the most", saver, "The upgrade that would lower the cost most."),
                (
                    "Cost saved",
                    money.Amount(Math.Max(0, bySaving[0].Saving)),
                    "By that upgrade, off the average cost figure."
                ),
                ("Steadies the most", steadier, "The upgrade that would make the cost most even."),
                (
                    "Volatility removed",
                    Percent(Math.Max(0, byVolatility[0].VolatilityReduction)),
                    "By that upgrade, of the cost's variance within a day."
                ),
                (
                    "Cost explained",
                    Percent(Math.Floor(1_000 * found.Days.Average(day => day.Fit)) / 1_000),
                    "By the readings, on rows held out. Low means a rough ranking."
                ),
            ],
            [
                new(
                    "Which to upgrade first",
                    "A saving below 0 means that the errors hide cost: the sensor reads low, and a true one would raise it."
                )
                {
                    Table = new(
                        [
                            "Sensor",
                            money.Heading("Cost saved"),
                            "Of the cost",
                            "Volatility removed",
                            "Rank by volatility",
                            "Outliers",
                            "Real spikes",
                        ],
                        [
                            .. bySaving.Select(
                                string[] (one) =>
                                    one.Days == 0
                                        ? [NameOf(one), "not known", "–", "–", "–", "–", "–"]
                                        :
                                        [
                                            NameOf(one),
                                            money.Number(one.Saving),
                                            Percent(one.SavingShare, "0.00%"),
                                            Percent(one.VolatilityReduction),
                                            $"{byVolatility.IndexOf(one) + 1}",
                                            $"{Rows(study, found, one.Sensor, real: false).Count:N0}",
                                            $"{Rows(study, found, one.Sensor, real: true).Count:N0}",
                                        ]
                            ),
                        ]
                    ),
                },
                .. charts.Signals(shown.Sensor),
                .. charts.Days(bySaving.Select(one => one.Sensor)),
                .. found.Days.Count < 2
                    ? []
                    : (Section[])
                        [
                            Placings("Days in the top five by cost saved", day => day.Saving),
                            Placings("Days in the top five by volatility", day => day.VarianceRemoved),
                        ],
            ],
            Sheets(study, found, bySaving)
        )
        {
            FocusLabel = "Sensor to show",
            Focus = NameOf(shown),
            Focuses = [.. bySaving.Select(one => (NameOf(one), NameOf(one)))],
            Fates =
            [
                .. bySaving.Select(
                    (one, k) =>
                        (
                            NameOf(one),
                            one.Days == 0
                                ? "not known"
                                : $"no. {k + 1}: saves {money.Amount(one.Saving)}, and {Percent(one.VolatilityReduction)} of the volatility"
                        )
                ),
            ],
        };

        string NameOf(Standing one) => study.Sensors[one.Sensor].Name;

        Section Placings(string title, Func<SensorDay, double> by) =>
            new(title)
            {
                IsHalf = true,
                Table = new(
                    ["Sensor", "1st", "2nd", "3rd", "4th", "5th", "In all"],
                    [
                        .. found
                            .Placings(by)
                            .Index()
                            .Where(one => one.Item.Sum() > 0)
                            .OrderByDescending(one => (one.Item.Sum(), one.Item[0], one.Item[1]))
                            .Select(
                                string[] (one) =>
                                    [
                                        study.Sensors[one.Index].Name,
                                        .. one
                                            .Item.Append(one.Item.Sum())
                                            .Select(days => days == 0 ? "–" : $"{days:N0}"),
                                    ]
                            ),
                    ]
                ),
            };
    }

    public override object Json(Analysis analysis, AnalysisChoices choices, AnalysisResult result)
    {
        var study = (SensorStudy)analysis;
        var found = (SensorResult)result;
        var saving = found.Placings(day => day.Saving);
        var volatility = found.Placings(day => day.VarianceRemoved);
        return new
        {
            ((SensorChoices)choices).Improvement,
            Sensors = found
                .Standings()
                .ToDictionary(
                    one => study.Sensors[one.Sensor].Name,
                    one => new
                    {
                        one.Saving,
                        one.SavingShare,
                        one.VolatilityReduction,
                        one.Effect,
                        DaysJudged = one.Days,
                        OutlierRows = Rows(study, found, one.Sensor, real: false),
                        ConfirmedRows = Rows(study, found, one.Sensor, real: true),
                        PlacingsBySaving = saving[one.Sensor],
                        PlacingsByVolatility = volatility[one.Sensor],
                    }
                ),
            BySaving = found.Ranked(one => one.Saving).Select(one => study.Sensors[one.Sensor].Name),
            ByVolatility = found.Ranked(one => one.VolatilityReduction).Select(one => study.Sensors[one.Sensor].Name),
            Days = found.Days.Select(day => new
            {
                Day = DateText.Write(study.Times[day.From].Date),
                Readings = day.Priced,
                day.MeanCost,
                day.Fit,
                day.Penalty,
                Sensors = study
                    .Sensors.Zip(day.Sensors)
                    .Where(one => one.Second is not null)
                    .ToDictionary(
                        one => one.First.Name,
                        one => new
                        {
                            one.Second!.Saving,
                            VolatilityReduction = one.Second.VarianceRemoved / day.CostVariance,
                        }
                    ),
            }),
        };
    }

    private static string Percent(double? share, string format = "0.0%") =>
        share?.ToString($"{format};−{format};{format}") ?? "–";

    private static List<int> Rows(SensorStudy study, SensorResult found, int sensor, bool real) =>
        [
            .. found
                .Days.SelectMany(day => day.Sensors[sensor]?.Spikes ?? [])
                .Where(spike => spike.IsReal == real)
                .Select(spike => study.Rows[spike.Reading])
                .Order(),
        ];

    private static List<MemoryTable> Sheets(SensorStudy study, SensorResult found, List<Standing> ranked)
    {
        var days = found.Days.SelectMany(
            day => study.Sensors.Zip(day.Sensors).Where(one => one.Second is not null),
            (day, one) => (Day: day, one.First.Name, Own: one.Second!)
        );
        var signals = study.Signals.ToDictionary(signal => signal.Name, signal => signal.Values);
        return
        [
            Sheet(
                "ranking",
                ["sensor", "saving", "saving share", "volatility reduction", "effect", "days judged", "upgrade cost"],
                ranked.Select(
                    object?[] (one) =>
                        [
                            study.Sensors[one.Sensor].Name,
                            .. new[] { one.Saving, one.SavingShare, one.VolatilityReduction, one.Effect }.Select(
                                figure => one.Days > 0 ? figure : null
                            ),
                            (double)one.Days,
                            study.Sensors[one.Sensor].UpgradeCost,
                        ]
                )
            ),
            Sheet(
                "days",
                ["day", "sensor", "saving", "volatility reduction", "effect", "noise sd", "fit"],
                days.Select(
                    object?[] (one) =>
                        [
                            DateText.Write(study.Times[one.Day.From].Date),
                            one.Name,
                            one.Own.Saving,
                            one.Own.VarianceRemoved / one.Day.CostVariance,
                            one.Own.Effect,
                            one.Own.NoiseSd,
                            one.Day.Fit,
                        ]
                )
            ),
            Sheet(
                "spikes",
                ["sensor", "row", "time", "reading", "expected", "verdict"],
                days.SelectMany(
                    one => one.Own.Spikes,
                    object?[] (one, spike) =>
                        [
                            one.Name,
                            (double)study.Rows[spike.Reading],
                            DateText.Write(study.Times[spike.Reading]),
                            signals[one.Name][spike.Reading],
                            spike.Expected,
                            spike.IsReal ? "real" : "outlier",
                        ]
                )
            ),
        ];
    }
}
