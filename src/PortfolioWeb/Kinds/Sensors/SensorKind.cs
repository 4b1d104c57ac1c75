using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.TimeSeries;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Sensors;

internal sealed class SensorKind : Kind
{
    public const string OneAtATime =
        "The savings were estimated one sensor at a time, "
        + "so several upgrades together may save more or less than their sum.";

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
        var hint =
            $"{study.Times.Length:N0} readings "
            + $"from {study.Times[0]:d MMM yyyy HH:mm} to {study.Times[^1]:d MMM yyyy HH:mm}.";
        string[] header = ["Sensor", "Companion", "Mean reading", "Gaps", "Bias", "Noise sd", "Upgrade cost"];
        return [new("Sensors", hint) { Table = new(header, [.. study.Sensors.Select(Row)]) { TextColumns = 2 } }];

        string[] Row(Sensor sensor) =>
            [
                sensor.Name,
                sensor.Companion ?? "",
                signals[sensor.Name].Average() is { } mean ? Figures.Rounded(mean) : "–",
                $"{signals[sensor.Name].Count(value => value is null):N0}",
                Figures.Exact(sensor.Bias),
                sensor.NoiseSd is { } noise ? Figures.Exact(noise) : "estimated",
                sensor.UpgradeCost is { } cost ? Figures.Exact(cost) : "",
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
        var money = new Money(study.Currency, bySaving.Max(one => Math.Abs(one.Saving)));
        var shown = bySaving.Find(one => NameOf(one) == focus) ?? bySaving[0];
        var charts = new SensorCharts(study, asked, found, money);
        var verdict =
            $"Estimated from {Words.Count(found.Days.Count, "day")} of readings, "
            + $"for upgrades that remove {Figures.Share(asked.Improvement)} of a sensor's error. {OneAtATime}";
        List<Section> sections =
        [
            Ranking(study, found, money),
            .. charts.Signals(shown.Sensor),
            .. charts.Days(bySaving.Select(one => one.Sensor)),
        ];
        if (found.Days.Count > 1)
        {
            sections.Add(Placings(study, found, "Days in the top five by cost saved", day => day.Saving));
            sections.Add(Placings(study, found, "Days in the top five by volatility", day => day.VarianceRemoved));
        }

        return new(verdict, Headlines(study, found, money), sections, new SensorSheets(study, found, bySaving).All())
        {
            FocusLabel = "Sensor to show",
            Focus = NameOf(shown),
            Focuses = [.. bySaving.Select(one => (NameOf(one), NameOf(one)))],
            Fates = [.. bySaving.Select((one, k) => (NameOf(one), Fate(one, k + 1, money)))],
        };

        string NameOf(Standing one) => study.Sensors[one.Sensor].Name;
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
            Sensors = found.Standings().ToDictionary(NameOf, SensorJson),
            BySaving = found.Ranked(one => one.Saving).Select(NameOf),
            ByVolatility = found.Ranked(one => one.VolatilityReduction).Select(NameOf),
            Days = found.Days.Select(day => DayJson(study, day)),
        };

        string NameOf(Standing one) => study.Sensors[one.Sensor].Name;

        object SensorJson(Standing one) =>
            new
            {
                one.Saving,
                one.SavingShare,
                one.VolatilityReduction,
                one.Effect,
                DaysJudged = one.Days,
                OutlierRows = SpikeRows(study, found, one.Sensor, real: false),
                ConfirmedRows = SpikeRows(study, found, one.Sensor, real: true),
                PlacingsBySaving = saving[one.Sensor],
                PlacingsByVolatility = volatility[one.Sensor],
            };
    }

    private static object DayJson(SensorStudy study, Day day)
    {
        var sensors = new Dictionary<string, object>();
        foreach (var (sensor, own) in study.Sensors.Zip(day.Sensors))
        {
            if (own is null)
                continue;
            sensors.Add(sensor.Name, new { own.Saving, VolatilityReduction = own.VarianceRemoved / day.CostVariance });
        }

        return new
        {
            Day = DateText.Write(study.Times[day.From].Date),
            Readings = day.Priced,
            day.MeanCost,
            day.Fit,
            day.Penalty,
            Sensors = sensors,
        };
    }

    private static List<(string, string, string)> Headlines(SensorStudy study, SensorResult found, Money money)
    {
        var saver = found.Ranked(one => one.Saving)[0];
        var steadier = found.Ranked(one => one.VolatilityReduction)[0];
        var saverName = saver.Saving > 0 ? study.Sensors[saver.Sensor].Name : "none";
        var steadierName = steadier.VolatilityReduction > 0 ? study.Sensors[steadier.Sensor].Name : "none";
        var saved = money.Amount(Math.Max(0, saver.Saving));
        var removed = Percent(Math.Max(0, steadier.VolatilityReduction));

        // Rounded down, so that a fit that is not perfect never reads as 100%.
        var explained = Percent(Math.Floor(1_000 * found.Days.Average(day => day.Fit)) / 1_000);
        return
        [
            ("Saves the most", saverName, "The upgrade that would lower the cost most."),
            ("Cost saved", saved, "By that upgrade, off the average cost figure."),
            ("Steadies the most", steadierName, "The upgrade that would make the cost most even."),
            ("Volatility removed", removed, "By that upgrade, of the cost's variance within a day."),
            ("Cost explained", explained, "By the readings, on rows held out. Low means a rough ranking."),
        ];
    }

    private static Section Ranking(SensorStudy study, SensorResult found, Money money)
    {
        const string Hint =
            "A saving below 0 means that the errors hide cost: the sensor reads low, and a true one would raise it.";
        string[] header =
        [
            "Sensor",
            money.Heading("Cost saved"),
            "Of the cost",
            "Volatility removed",
            "Rank by volatility",
            "Outliers",
            "Real spikes",
        ];
        var bySaving = found.Ranked(one => one.Saving);
        var byVolatility = found.Ranked(one => one.VolatilityReduction);
        return new("Which to upgrade first", Hint) { Table = new(header, [.. bySaving.Select(Row)]) };

        string[] Row(Standing one)
        {
            var name = study.Sensors[one.Sensor].Name;
            if (one.Days == 0)
                return [name, "not known", "–", "–", "–", "–", "–"];
            return
            [
                name,
                money.Number(one.Saving),
                Percent(one.SavingShare, "0.00%"),
                Percent(one.VolatilityReduction),
                $"{byVolatility.IndexOf(one) + 1}",
                $"{SpikeRows(study, found, one.Sensor, real: false).Count:N0}",
                $"{SpikeRows(study, found, one.Sensor, real: true).Count:N0}",
            ];
        }
    }

    /// <summary>On how many days each sensor came first, second and so on.</summary>
    private static Section Placings(SensorStudy study, SensorResult found, string title, Func<SensorDay, double> by)
    {
        var rows = found
            .Placings(by)
            .Select((days, sensor) => (study.Sensors[sensor].Name, Days: days, Total: days.Sum()))
            .Where(one => one.Total > 0)
            .OrderByDescending(one => (one.Total, one.Days[0], one.Days[1]))
            .Select(string[] (one) => [one.Name, .. one.Days.Select(Count), Count(one.Total)]);
        string[] header = ["Sensor", "1st", "2nd", "3rd", "4th", "5th", "In all"];
        return new(title) { IsHalf = true, Table = new(header, [.. rows]) };

        static string Count(int days) => days == 0 ? "–" : $"{days:N0}";
    }

    private static string Fate(Standing one, int rank, Money money) =>
        one.Days == 0
            ? "not known"
            : $"no. {rank}: saves {money.Amount(one.Saving)}, and {Percent(one.VolatilityReduction)} of the volatility";

    private static string Percent(double? share, string format = "0.0%") =>
        share?.ToString($"{format};−{format};{format}") ?? "–";

    /// <summary>The rows of the uploaded file that hold a sensor's real spikes, or else its outliers.</summary>
    private static List<int> SpikeRows(SensorStudy study, SensorResult found, int sensor, bool real) =>
        [
            .. found
                .Days.SelectMany(day => day.Sensors[sensor]?.Spikes ?? [])
                .Where(spike => spike.IsReal == real)
                .Select(spike => study.Rows[spike.Reading])
                .Order(),
        ];
}
