using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Sensors;

/// <summary>
/// The signals that the cost is learnt from. One that is worked out from the sensors or from the cost, such as a total,
/// would take the sensors' effects for its own.
/// </summary>
internal sealed class Inputs
{
    private const int MostCompared = 500;

    // Shares of a signal's variance. When others explain more than the first, it was worked out from them. When the
    // cost explains more than the second, the user is asked to check that it is a cause.
    private const double Derived = 0.999;
    private const double Alike = 0.9;

    // A signal that moves by less than this share of its mean moves only by rounding.
    private const double LeastMovement = 1e-10;

    public Inputs(SensorStudy study, Dictionary<string, double[]> signals, Range period)
    {
        List<string> ranked = [.. study.Sensors.Select(sensor => sensor.Name)];

        // A companion echoes its sensor in the same way.
        var others = signals
            .Keys.Except(ranked)
            .Except(study.Sensors.Select(sensor => sensor.Companion).OfType<string>())
            .ToList();
        var priced = Enumerable
            .Range(0, study.Times.Length)
            .Take(period)
            .Where(t => study.Cost.Values[t] is not null)
            .ToList();
        var rows = priced.Where((_, k) => k % (1 + (priced.Count / (4 * MostCompared))) == 0).ToList();
        var cost = Unit(study.Cost.Dense());
        var basis = new List<double[]>();
        var canCompare = ranked.Count <= Math.Min(MostCompared, rows.Count / 2);
        var sums = canCompare ? ranked.FindAll(name => IsSum(name, keep: true)) : null;
        var echoes = others.FindAll(name => Likeness(name) > Derived || (sums is not null && IsSum(name, keep: false)));
        All = [.. ranked, .. others.Except(echoes)];
        if (echoes.Count > 0)
            Warnings.Add($"Left out, as worked out from the sensors or from the cost: {Names.List(echoes)}.");
        if (sums is { Count: > 0 })
        {
            Warnings.Add(
                $"Nearly a copy or a sum of other sensors: {Names.List(sums)}. "
                    + "Their effects cannot be told apart, so their savings may be far out. "
                    + "Leave out any that is worked out from the others."
            );
        }

        var doubtful = All.FindAll(name => IsNamedAsCost(name) || (others.Contains(name) && Likeness(name) > Alike));
        if (doubtful.Count > 0)
        {
            Warnings.Add(
                $"Taken as a cause of the cost: {Names.List(doubtful)}. If it is a part or a result of the cost, "
                    + "it hides what the sensors do: leave it out, and run again."
            );
        }

        static bool IsNamedAsCost(string name) => Names.Key(name).Split(' ').Contains("cost");

        // The square of its correlation with the cost.
        double Likeness(string name) =>
            cost is not null && Unit(signals[name]) is { } own ? Math.Pow(Kernels.Dot(own, cost), 2) : 0;

        // One step of Gram-Schmidt: whether next to nothing is left of a signal once the kept ones are taken out.
        bool IsSum(string name, bool keep)
        {
            if (Unit(signals[name]) is not { } rest)
                return false;
            basis.ForEach(earlier => Kernels.AddScaled(rest, -Kernels.Dot(rest, earlier), earlier));
            var left = Kernels.Dot(rest, rest);
            if (keep && left > Tolerances.Rounding)
                basis.Add(Array.ConvertAll(rest, value => value / Math.Sqrt(left)));
            return left < 1 - Derived;
        }

        // Centred, and of length 1. Null for a signal that never moves.
        double[]? Unit(double[] raw)
        {
            if (!Array.Exists(raw, double.IsFinite))
                return null;
            var filled = Cleaning.Filled(raw);
            var mean = rows.Average(t => filled[t]);
            double[] centred = [.. rows.Select(t => filled[t] - mean)];
            var length = Math.Sqrt(Kernels.Dot(centred, centred));
            return length > LeastMovement * Math.Abs(mean) ? Array.ConvertAll(centred, value => value / length) : null;
        }
    }

    public List<string> All { get; }

    public List<string> Warnings { get; } = [];
}
