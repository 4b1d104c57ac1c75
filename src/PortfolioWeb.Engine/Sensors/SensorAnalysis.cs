using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Sensors;

/// <summary>Day by day: learns how the cost follows the readings, cleans one sensor at a time, and prices the difference.</summary>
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

        var stopped = days.Count < ranges.Count;
        return days.Count == 0
            ? Solution.NothingYet with
            {
                Explanation = "The run stopped before it had finished a day. Allow it more time.",
            }
            : new(stopped ? SolutionStatus.Feasible : SolutionStatus.Complete, [])
            {
                Result = new SensorResult(days),
                Stopped = stopped,
                Warnings =
                [
                    .. stopped
                        ?
                        [
                            $"The run stopped early, and covers only the first {days.Count:N0} of {ranges.Count:N0} days.",
                        ]
                        : (string[])[],
                    .. inputs.Warnings,
                    .. Warnings(days, inputs.All),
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
        return new(
            from,
            day.End.Value,
            priced.Length,
            cost.Mean(),
            variance,
            fit?.Penalty ?? 0,
            fit?.Fit ?? 0,
            [.. study.Sensors.Select(Judge)]
        )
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
            var saving =
                Math.Abs(savings.Mean()) > 1e-12 * Math.Abs(effect) * signal.MaximumAbsolute() ? savings.Mean() : 0;
            return new(
                effect,
                saving,
                variance - cost.Zip(savings, (before, saved) => before - saved).Variance(),
                noise,
                spikes
            );
        }
    }

    private IEnumerable<string> Warnings(List<Day> days, List<string> inputs)
    {
        var all = days[0].From..days[^1].To;
        if (study.Cost.Values[all].Count(cost => cost is null) is > 0 and var unpriced)
            yield return $"Gaps in the cost: {unpriced:N0} of {all.End.Value - all.Start.Value:N0} readings have none, and count in no figure.";
        if (Those(inputs, name => Array.Exists(signals[name][all], double.IsNaN)) is { } gappy)
            yield return $"Gaps in {gappy}: the cost was learnt from the other rows, or across straight lines where those were few. No noise or outlier was counted in a gap.";
        if (
            Those(study.Sensors.Select(sensor => sensor.Name), name =>
                days.Exists(day =>
                    signals[name][day.From..day.To] is var raw && Cleaning.Live(raw).Length < raw.Count(double.IsFinite)
                )
            ) is
            { } stuck
        )
        {
            yield return $"Stuck on one value for {Cleaning.StuckRun} readings or more: {stuck}. The error in that time cannot be known, so it may cost more than is shown. Have it checked.";
        }
        if (
            Those(
                study.Sensors.Select(
                    (sensor, s) =>
                        days.Count(day => day.Sensors[s] is null) is > 0 and var missed
                            ? $"{sensor.Name} ({missed:N0} of {days.Count:N0} days)"
                            : ""
                ),
                name => name.Length > 0
            ) is
            { } unjudged
        )
        {
            yield return $"Not judged on a day when it was stuck or mostly missing, or the cost never changed: {unjudged}.";
        }
        if (Those(inputs, name => days.Exists(day => day.Unheeded.Contains(name))) is { } wild)
            yield return $"Wild readings that the cost did not follow, like a logger's error codes, in {wild}: they count in no effect or saving.";
        if (days.Count(day => inputs.Count >= day.Priced) is > 0 and var wide)
            yield return $"On {wide:N0} of {days.Count:N0} days there were no more readings than sensors ({inputs.Count:N0}). Their effects cannot be fully told apart, so savings are understated and shared among sensors that move together.";
        if (days.Count(day => day.Fit < PoorFit) is > 0 and var poor)
            yield return $"On {poor:N0} of {days.Count:N0} days the readings explain less than half of the changes in cost. Treat the ranking as rough.";
        if (days.Count(day => study.Times[day.From].Date != study.Times[day.To - 1].Date) is > 0 and var joined)
            yield return $"Days with few readings were joined to their neighbours: {joined:N0} of the {days.Count:N0} days shown span several dates.";
        if (
            Those(
                study
                    .Sensors.Where(
                        (sensor, s) => sensor.Companion is null && days.Exists(day => day.Sensors[s]?.Spikes.Length > 0)
                    )
                    .Select(sensor => sensor.Name),
                _ => true
            ) is
            { } alone
        )
        {
            yield return $"No companion for {alone}: every spike was taken as a fault, though some may be real.";
        }
        if (
            Those(
                study
                    .Sensors.Where(
                        (sensor, s) =>
                            sensor.Companion is { } companion
                            && days.Exists(day => IsUnwitnessed(day, s, signals[companion]))
                    )
                    .Select(sensor => sensor.Name),
                _ => true
            ) is
            { } unseen
        )
        {
            yield return $"The companion was missing or stuck during spikes of {unseen}: they were taken as faults, though some may be real.";
        }
        if (
            Those(study.Sensors.Where(sensor => sensor.NoiseSd is null).Select(sensor => sensor.Name), _ => true) is
            { } guessed
        )
        {
            yield return $"No noise sd for {guessed}: it was estimated from each day's readings. Quick changes that no companion confirms count as noise, so the volatility removed may be overstated.";
        }

        static bool IsUnwitnessed(Day day, int sensor, double[] companion) =>
            day.Sensors[sensor]?.Spikes is { Length: > 0 } spikes
            && spikes
                .Where(spike => !spike.IsReal)
                .Select(spike => spike.Reading - day.From)
                .Except(Cleaning.Live(companion.AsSpan(day.From..day.To)))
                .Any();

        static string? Those(IEnumerable<string> names, Func<string, bool> test) =>
            names.Where(test).ToList() is { Count: > 0 } some ? Names.List(some) : null;
    }
}
