using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Sensors;

/// <summary>
/// Day by day: learns how the cost follows the readings, cleans one sensor at a time, and prices the difference.
/// </summary>
internal sealed class SensorAnalysis(SensorStudy study, SensorChoices choices)
{
    private const double PoorFit = 0.5;

    private readonly Dictionary<string, double[]> signals = study.Signals.ToDictionary(
        signal => signal.Name,
        signal => signal.Dense()
    );

    public Solution Solve(Action<AnalysisProgress> onProgress, CancellationToken stop)
    {
        var ranges = study.Days(choices);
        var cores = Cores.All();
        var days = new List<Day>();
        var inputs = new Inputs(study, signals, ranges[0].Start..ranges[^1].End);
        try
        {
            foreach (var round in ranges.Chunk(cores.Count))
            {
                var done = new Day[round.Length];
                cores.For(round.Length, (k, _) => done[k] = Analyse(round[k], inputs.All, stop));
                days.AddRange(done);
                onProgress(new(days.Count, ranges.Count));
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The days that are done still stand.
        }

        if (days.Count == 0)
        {
            return Solution.NothingYet with
            {
                Explanation = "The run stopped before it had finished a day. Allow it more time.",
            };
        }

        var stopped = days.Count < ranges.Count;
        var warnings = new List<string>();
        if (stopped)
        {
            warnings.Add(
                $"The run stopped early, and covers only the first {days.Count:N0} of {ranges.Count:N0} days."
            );
        }
        return new(stopped ? SolutionStatus.Feasible : SolutionStatus.Complete, [])
        {
            Result = new SensorResult(days),
            Stopped = stopped,
            Warnings =
            [
                .. warnings,
                .. inputs.Warnings,
                .. ReadingWarnings(days, inputs.All),
                .. ModelWarnings(days, inputs.All),
                .. CleaningWarnings(days),
            ],
        };
    }

    private Day Analyse(Range day, List<string> inputs, CancellationToken stop)
    {
        var from = day.Start.Value;
        var costs = study.Cost.Values[day];
        int[] priced = [.. Enumerable.Range(0, costs.Length).Where(t => costs[t] is not null)];
        var cost = Array.ConvertAll(priced, t => costs[t]!.Value);
        var (fit, effects, unheeded) = CostModel.Learn(
            inputs.Select(name => (name, signals[name][day])),
            priced,
            cost,
            stop
        );
        var variance = cost.Variance();
        SensorDay?[] judged = [.. study.Sensors.Select(Judge)];
        return new(from, day.End.Value, priced.Length, cost.Mean(), variance, fit?.Penalty ?? 0, fit?.Fit ?? 0, judged)
        {
            Unheeded = [.. unheeded.Keys],
        };

        SensorDay? Judge(Sensor sensor)
        {
            stop.ThrowIfCancellationRequested();
            var raw = signals[sensor.Name][day];
            var live = Cleaning.Live(raw);
            if (!effects.TryGetValue(sensor.Name, out var effect) || live.Length < SensorStudy.LeastReadings)
                return null;

            var signal = Array.ConvertAll(live, t => raw[t]);
            var witness = sensor.Companion is { } companion
                ? Array.ConvertAll(live, t => signals[companion][from + t])
                : null;
            var found = Spikes.In(signal, witness, sensor.NoiseSd ?? 0);
            found.ForEach(spike => signal[spike.Reading] = spike.Expected);
            Spike[] spikes = [.. found.Select(spike => spike with { Reading = from + live[spike.Reading] })];
            var noise = sensor.NoiseSd ?? Cleaning.NoiseSd(signal, witness);
            var bias = choices.Bias ? sensor.Bias : 0;
            var clean = Cleaning.Clean(raw, from, spikes, bias, noise);
            Array.ForEach(unheeded.GetValueOrDefault(sensor.Name, []), t => raw[t] = double.NaN);
            var savings = Array.ConvertAll(priced, t =>
                choices.Improvement * effect * (double.IsNaN(raw[t]) ? bias : raw[t] - clean[t])
            );

            // The filter keeps the mean, but for rounding that would otherwise decide a ranking.
            var rounding = Tolerances.Rounding * Math.Abs(effect) * signal.MaximumAbsolute();
            var saving = Math.Abs(savings.Mean()) > rounding ? savings.Mean() : 0;
            var varianceAfter = cost.Zip(savings, (before, saved) => before - saved).Variance();
            return new(effect, saving, variance - varianceAfter, noise, spikes);
        }
    }

    private IEnumerable<string> ReadingWarnings(List<Day> days, List<string> inputs)
    {
        var all = days[0].From..days[^1].To;
        var readings = days[^1].To - days[0].From;
        var unpriced = study.Cost.Values[all].Count(cost => cost is null);
        if (unpriced > 0)
        {
            yield return $"Gaps in the cost: {unpriced:N0} of {readings:N0} readings have none, "
                + "and count in no figure.";
        }

        var gappy = inputs.FindAll(name => Array.Exists(signals[name][all], double.IsNaN));
        if (gappy.Count > 0)
        {
            yield return $"Gaps in {Names.List(gappy)}: the cost was learnt from the other rows, "
                + "or across straight lines where those were few. No noise or outlier was counted in a gap.";
        }

        var stuck = SensorsWhere((sensor, _) => days.Exists(day => IsStuck(sensor, day)));
        if (stuck.Count > 0)
        {
            yield return $"Stuck on one value for {Cleaning.StuckRun} readings or more: {Names.List(stuck)}. "
                + "The error in that time cannot be known, so it may cost more than is shown. Have it checked.";
        }

        var unjudged = new List<string>();
        foreach (var (s, sensor) in study.Sensors.Index())
        {
            var missed = days.Count(day => day.Sensors[s] is null);
            if (missed > 0)
                unjudged.Add($"{sensor.Name} ({missed:N0} of {days.Count:N0} days)");
        }

        if (unjudged.Count > 0)
        {
            yield return "Not judged on a day when it was stuck or mostly missing, or the cost never changed: "
                + $"{Names.List(unjudged)}.";
        }

        var wild = inputs.FindAll(name => days.Exists(day => day.Unheeded.Contains(name)));
        if (wild.Count > 0)
        {
            yield return "Wild readings that the cost did not follow, like a logger's error codes, "
                + $"in {Names.List(wild)}: they count in no effect or saving.";
        }
    }

    private IEnumerable<string> ModelWarnings(List<Day> days, List<string> inputs)
    {
        var wide = days.Count(day => inputs.Count >= day.Priced);
        if (wide > 0)
        {
            yield return $"On {wide:N0} of {days.Count:N0} days there were no more readings than sensors "
                + $"({inputs.Count:N0}). Their effects cannot be fully told apart, "
                + "so savings are understated and shared among sensors that move together.";
        }

        var poor = days.Count(day => day.Fit < PoorFit);
        if (poor > 0)
        {
            yield return $"On {poor:N0} of {days.Count:N0} days the readings explain less than half of the changes "
                + "in cost. Treat the ranking as rough.";
        }

        var joined = days.Count(day => study.Times[day.From].Date != study.Times[day.To - 1].Date);
        if (joined > 0)
        {
            yield return "Days with few readings were joined to their neighbours: "
                + $"{joined:N0} of the {days.Count:N0} days shown span several dates.";
        }
    }

    private IEnumerable<string> CleaningWarnings(List<Day> days)
    {
        var alone = SensorsWhere(
            (sensor, s) => sensor.Companion is null && days.Exists(day => day.Sensors[s]?.Spikes.Length > 0)
        );
        if (alone.Count > 0)
        {
            yield return $"No companion for {Names.List(alone)}: "
                + "every spike was taken as a fault, though some may be real.";
        }

        var unseen = SensorsWhere((_, s) => days.Exists(day => IsUnwitnessed(s, day)));
        if (unseen.Count > 0)
        {
            yield return $"The companion was missing or stuck during spikes of {Names.List(unseen)}: "
                + "they were taken as faults, though some may be real.";
        }

        var guessed = SensorsWhere((sensor, _) => sensor.NoiseSd is null);
        if (guessed.Count > 0)
        {
            yield return $"No noise sd for {Names.List(guessed)}: it was estimated from each day's readings. "
                + "Quick changes that no companion confirms count as noise, "
                + "so the volatility removed may be overstated.";
        }
    }

    private List<string> SensorsWhere(Func<Sensor, int, bool> test) =>
        [.. study.Sensors.Where(test).Select(sensor => sensor.Name)];

    private bool IsStuck(Sensor sensor, Day day)
    {
        var raw = signals[sensor.Name][day.From..day.To];
        return Cleaning.Live(raw).Length < raw.Count(double.IsFinite);
    }

    /// <summary>Whether the sensor had a spike that was taken as a fault while its companion said nothing.</summary>
    private bool IsUnwitnessed(int sensor, Day day)
    {
        if (study.Sensors[sensor].Companion is not { } companion)
            return false;
        if (day.Sensors[sensor]?.Spikes is not { Length: > 0 } spikes)
            return false;

        var faults = spikes.Where(spike => !spike.IsReal).Select(spike => spike.Reading - day.From);
        var witnessed = Cleaning.Live(signals[companion].AsSpan(day.From..day.To));
        return faults.Except(witnessed).Any();
    }
}
