using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// Finds the pairs whose values are much less correlated than was asked. A correlation applies to normal scores, and
/// skewed or two-point values keep only a part of it.
/// </summary>
internal sealed class CorrelationShortfall
{
    // Nobody estimates a correlation more finely than this, or than a tenth of its size.
    private const double LeastShortfall = 0.05;
    private const double LeastRelativeShortfall = 0.1;

    // A pair that has no formula costs a pass over the trials, so a large study has only some of them looked at.
    private const int MostPairsMeasured = 2_000;
    private const int MostNamed = 3;

    private readonly Study study;
    private readonly Trials trials;
    private readonly int[] governed;
    private readonly double[][] asked;
    private readonly ScoreSeries?[] series;
    private int unknownPairs;

    private CorrelationShortfall(Study study, Trials trials)
    {
        this.study = study;
        this.trials = trials;
        governed =
        [
            .. Enumerable.Range(0, study.Projects.Count).Where(i => study.Correlations.Govern(study.Projects[i])),
        ];
        asked = CorrelationMatrix.Of([.. governed.Select(i => study.Projects[i])], study.Correlations);
        series = ScoreSeries.Of([.. governed.Select(i => study.Projects[i].Value)], asked);
    }

    /// <summary>Null when every pair comes close to its correlation.</summary>
    /// <param name="mayBeRepaired">The scores may then have other correlations than those asked for.</param>
    public static string? Warning(Study study, Trials trials, bool mayBeRepaired)
    {
        // Normal values keep the whole of a correlation.
        var areNormal = study.Projects.All(project => project.Value is NormalValue or CertainValue);
        if (areNormal || study.Correlations is { Default: 0, Entries.Count: 0 })
            return null;
        return new CorrelationShortfall(study, trials).Describe(mayBeRepaired);
    }

    private static double Noticeable(double correlation) =>
        Math.Max(LeastShortfall, LeastRelativeShortfall * Math.Abs(correlation));

    private string? Describe(bool mayBeRepaired)
    {
        var count = 0;
        var worst = new PriorityQueue<Pair, double>();
        foreach (var pair in ShortPairs())
        {
            count++;
            worst.Enqueue(pair, pair.Shortfall);
            if (worst.Count > MostNamed)
                worst.Dequeue();
        }

        if (count == 0)
            return null;

        var named = worst
            .UnorderedItems.Select(item => item.Element)
            .OrderByDescending(pair => pair.Shortfall)
            .ThenBy(pair => (pair.A, pair.B))
            .Select(Figures);
        var atLeast = unknownPairs > MostPairsMeasured ? "at least " : "";
        var summary = count > MostNamed ? $", in {atLeast}{count:N0} pairs. The furthest off" : "";
        return "Skewed or hit-or-miss values cannot reach the correlation asked for"
            + $"{summary}: {string.Join("; ", named)}. The risk uses the correlation achieved. "
            + "Asking for a stronger one comes closer, as far as their shapes allow.";

        string Figures(Pair pair)
        {
            var achieved = mayBeRepaired ? InTrials(pair.A, pair.B) : pair.Achieved;
            return $"{study.Projects[pair.A].Id} with {study.Projects[pair.B].Id} "
                + $"achieves {Math.Round(achieved, 2) + 0.0:0.##} for {pair.Asked:0.###}";
        }
    }

    private IEnumerable<Pair> ShortPairs()
    {
        // Chance alone seldom moves a correlation in the trials by more than three standard errors.
        var noise = 3 / Math.Sqrt(trials.Count);
        for (var a = 0; a < governed.Length; a++)
        {
            for (var b = a + 1; b < governed.Length; b++)
            {
                var wanted = asked[a][b];
                if (Math.Abs(wanted) <= LeastShortfall || (SharesAPrice(a) && SharesAPrice(b)))
                    continue;

                // A rated value's correlations are those of its benefit, which its independent cost is meant to dilute.
                if (IsRated(a) || IsRated(b))
                    continue;

                var exact = series[b] is { } other ? series[a]?.CorrelationWith(other, wanted) : null;
                if (exact is null)
                    unknownPairs++;
                if (exact is null && unknownPairs > MostPairsMeasured)
                    continue;

                var pair = new Pair(governed[a], governed[b], wanted, exact ?? InTrials(governed[a], governed[b]));
                if (pair.Shortfall > Noticeable(wanted) + (exact is null ? noise : 0))
                    yield return pair;
            }
        }
    }

    // The price moves such projects together whatever their scores do, and is meant to.
    private bool SharesAPrice(int place) => study.Projects[governed[place]].Value.IfSuccessful() is OilAndGasValue;

    private bool IsRated(int place) => study.Projects[governed[place]].Value is RatedValue;

    private double InTrials(int a, int b)
    {
        var sds = Math.Sqrt(trials.Covariance(a, a) * trials.Covariance(b, b));
        return trials.Covariance(a, b) / Math.Max(sds, Tolerances.Tiny);
    }

    private readonly record struct Pair(int A, int B, double Asked, double Achieved)
    {
        public double Shortfall => Math.Sign(Asked) * (Asked - Achieved);
    }
}
