using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Sensors;

/// <param name="Companion">A signal that moves when the thing measured really does.</param>
/// <param name="Bias">How much too high it reads.</param>
/// <param name="NoiseSd">Null leaves it to be estimated.</param>
internal sealed record Sensor(
    string Name,
    string? Companion = null,
    double Bias = 0,
    double? NoiseSd = null,
    double? UpgradeCost = null
);

/// <summary>A plant's readings, in order of time, and the cost that acting on each led to.</summary>
/// <param name="Rows">Where each reading stood in its file, counted from 1 below the header.</param>
/// <param name="Signals">The sensors, their companions, and anything else that the cost may depend on.</param>
internal sealed record SensorStudy(
    DateTime[] Times,
    int[] Rows,
    Signal Cost,
    IReadOnlyList<Signal> Signals,
    IReadOnlyList<Sensor> Sensors
) : SolvableAnalysis
{
    public const string Name = "sensors";
    public const int MostSignals = 2_000;

    /// <summary>The fewest readings with a cost that a day can be analysed on.</summary>
    public const int LeastReadings = 10;

    // A day with fewer readings than this is joined to the next.
    private const int FewReadings = 20;

    public override string KindName() => Name;

    public override int Size() => Sensors.Count;

    public override AnalysisChoices FirstChoices() => new SensorChoices();

    public override IEnumerable<Problem> Problems(AnalysisChoices choices)
    {
        var asked = (SensorChoices)choices;
        if (asked.Improvement is not (> 0.01 and <= 1))
        {
            yield return new(
                "Give the share of its error that an upgrade removes, such as 50%, 75% or 100%.",
                "improvement"
            );
        }
        if (Days(asked).Count == 0)
        {
            yield return new(
                $"The period has fewer than {LeastReadings} readings with a cost. "
                    + $"The readings run from {Times[0]:yyyy-MM-dd} to {Times[^1]:yyyy-MM-dd}.",
                "period"
            );
        }
    }

    public override Solution Solve(
        AnalysisChoices choices,
        Action<AnalysisProgress> onProgress,
        CancellationToken stop
    ) => new SensorAnalysis(this, (SensorChoices)choices).Solve(onProgress, stop);

    /// <summary>
    /// "$/day" is dollars, per day. Plain money is per reading, and a rate such as "$/t" is for no known time.
    /// </summary>
    public (string? Money, string? Per) CostUnit()
    {
        var parts = Currency?.Replace(" per ", "/").Split('/', 2, StringSplitOptions.TrimEntries);
        if (parts is not [var money, var per])
            return (Currency, "reading");

        var time = Names.Key(per) switch
        {
            "minute" or "min" => "minute",
            "hour" or "h" or "hr" => "hour",
            "day" or "d" => "day",
            "week" or "wk" => "week",
            "month" or "mo" => "month",
            "year" or "yr" or "y" or "a" or "annum" => "year",
            _ => null,
        };
        return (money, time);
    }

    /// <summary>The stretches of readings that are analysed apart: calendar days, with short ones joined up.</summary>
    public List<Range> Days(SensorChoices choices)
    {
        List<Range> days = [];
        var start = Times.Count(time => DateOnly.FromDateTime(time) < choices.From);
        var end = Times.Count(time => !(DateOnly.FromDateTime(time) > choices.To));
        var priced = 0;
        for (var t = start; t < end; t++)
        {
            priced += Cost.Values[t] is null ? 0 : 1;
            if (priced >= FewReadings && (t + 1 == end || Times[t + 1].Date != Times[t].Date))
            {
                days.Add(start..(t + 1));
                start = t + 1;
                priced = 0;
            }
        }

        if (days.Count > 0)
            days[^1] = days[^1].Start..end;
        else if (priced >= LeastReadings)
            days.Add(start..end);
        return days;
    }
}

internal sealed record SensorChoices : AnalysisChoices
{
    /// <summary>The share of a sensor's error that an upgrade removes.</summary>
    public double Improvement { get; init; } = 0.75;

    /// <summary>Whether an upgrade also removes the known bias.</summary>
    public bool Bias { get; init; } = true;

    /// <summary>The first day; null for the first of the readings.</summary>
    public DateOnly? From { get; init; }

    public DateOnly? To { get; init; }
}
