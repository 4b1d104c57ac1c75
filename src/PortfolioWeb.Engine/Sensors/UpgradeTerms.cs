using MathNet.Numerics.Statistics;

namespace PortfolioWeb.Engine.Sensors;

/// <param name="Sd">Of the NPV.</param>
internal sealed record Upgrade(string Sensor, double Cost, double Npv, double Sd);

/// <summary>What turns a saving on the cost figure into an upgrade's NPV.</summary>
/// <param name="CostPer">
/// What one cost figure pays for: reading (the time until the next), or one of <see cref="Times"/>.
/// </param>
/// <param name="Years">How long an upgrade lasts.</param>
internal sealed record UpgradeTerms(string? CostPer, int Years, double DiscountRate)
{
    /// <summary>
    /// The least standard deviation of a saving, as a share of it. Even days that agree with each other share the
    /// model's errors.
    /// </summary>
    public const double LeastDoubt = 0.25;

    /// <summary>With how many of each make a year.</summary>
    public static IReadOnlyDictionary<string, double> Times { get; } =
        new OrderedDictionary<string, double>
        {
            ["minute"] = 525_600,
            ["hour"] = 8_760,
            ["day"] = 365,
            ["week"] = 365 / 7.0,
            ["month"] = 12,
            ["year"] = 1,
        };

    public IEnumerable<Studies.Problem> Problems()
    {
        if (CostPer is not "reading" && !Times.ContainsKey(CostPer ?? ""))
        {
            yield return new(
                $"Say what time each cost figure is for: reading, {string.Join(", ", Times.Keys)}. "
                    + "A cost per unit made must first be multiplied by the output.",
                "cost per"
            );
        }
        if (Years is not (>= 1 and <= 50))
            yield return new("Give 1 to 50 years.", "years");
        if (DiscountRate is not (>= 0 and <= 1))
            yield return new("Give a rate from 0 to 100%.", "discount rate");
    }

    /// <summary>How many cost figures make a year of running round the clock.</summary>
    public double PerYear(SensorStudy study)
    {
        if (Times.TryGetValue(CostPer ?? "", out var count))
            return count;
        var daysApart = study.Times.Skip(1).Select((time, t) => (time - study.Times[t]).TotalDays);
        return 365 / daysApart.Where(step => step > 0).DefaultIfEmpty(1).Median();
    }

    /// <summary>
    /// For each sensor that has an upgrade cost and could be judged. Savings come at the end of each year.
    /// </summary>
    public List<Upgrade> Upgrades(SensorStudy study, SensorResult result)
    {
        var worth = PerYear(study) * Enumerable.Range(1, Years).Sum(year => Math.Pow(1 + DiscountRate, -year));
        var upgrades = new List<Upgrade>();
        foreach (var standing in result.Standings())
        {
            var sensor = study.Sensors[standing.Sensor];
            if (standing.Days == 0 || sensor.UpgradeCost is not { } cost)
                continue;

            var dailySd = result.Days.Select(day => day.Sensors[standing.Sensor]?.Saving).StandardDeviation();
            var savingSd = Math.Max(standing.Days > 1 ? dailySd : 0, LeastDoubt * Math.Abs(standing.Saving));
            upgrades.Add(new(sensor.Name, cost, (worth * standing.Saving) - cost, worth * savingSd));
        }

        return upgrades;
    }
}
