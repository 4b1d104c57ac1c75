using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// A convex function that is a little under the semivariance for real portfolios, and far over it for fractions. It
/// needs trials whose second half nearly mirrors the first. Shared between threads.
/// </summary>
/// <remarks>
/// Write a portfolio's deviations in a pair of trials as b + a and b − a, so that b is small. For any k ≥ 1,
/// <code>min(0, b + a)² + min(0, b − a)² ≥ max(0, |a| − b)² ≥ (1 − 1/k)(a² − k b²) + max(0, |a| − k b)² / k.</code>
/// The second step is an equality unless |a| &lt; k b. The last term is convex. The one before it, summed over the
/// pairs, is a quadratic form, which is tightened as variance is (see <see cref="PerspectiveVariance"/>). A larger k
/// moves more into that form, and loses more in the pairs where |a| &lt; k b. The bound holds for any trials of equal
/// weight.
/// </remarks>
internal sealed class PairedSemivariance
{
    // For normal a and b, where b has the share r of the variance, the relative loss is about 0.27 k (k − 1) r^1.5.
    // This keeps it near 0.3%, which is inside the usual gap.
    private const double AllowedLoss = 0.003 / 0.27;
    private const double LargestStretch = 20;

    // Under this k, too little moves into the quadratic form to pay for a second function.
    private const double LeastStretch = 1.2;

    private readonly PerspectiveVariance form;
    private readonly TrialRisk remainder;
    private readonly Curvature curvature;

    private PairedSemivariance(PerspectiveVariance form, TrialRisk remainder, Curvature curvature)
    {
        this.form = form;
        this.remainder = remainder;
        this.curvature = curvature;
    }

    /// <summary>Null where the trials are too far from mirrored, as a plain sample always is.</summary>
    public static PairedSemivariance? Of(SearchModel model, TrialRisk risk, Cores cores, CancellationToken cancel)
    {
        var payoffs = risk.Payoffs;
        var pairs = payoffs.TrialCount / 2;
        var isPairable = payoffs.TrialCount % 2 == 0 && !payoffs.Weights.AsSpan().ContainsAnyExcept(payoffs.Weights[0]);
        var stretch = isPairable ? StretchFor(EvenShare(payoffs.Deviations)) : 0;
        if (!(stretch >= LeastStretch))
            return null;

        var odd = Array.ConvertAll(payoffs.Deviations, column => HalfSum(column, -1));
        var even = Array.ConvertAll(payoffs.Deviations, column => HalfSum(column, 1));
        var ofOdd = Gram.Of(odd, payoffs.Weights[..pairs], cores, cancel);
        var ofEven = Gram.Of(even, payoffs.Weights[..pairs], cores, cancel);

        // One project that is far more skewed than the rest can keep the form from being convex.
        while (stretch >= LeastStretch && !DiagonalShift.IsDefinite(Combine(ofOdd, 1, ofEven, -stretch)))
            stretch = (1 + stretch) / 2;
        if (stretch < LeastStretch)
            return null;

        var moved = 1 - (1 / stretch);
        var quadratic = Combine(ofOdd, moved, ofEven, -moved * stretch);
        var form = PerspectiveVariance.Of(model, risk, quadratic, cores, cancel);
        var ofRemainder = payoffs.ByVariable(Combine(ofOdd, 1 / stretch, ofEven, stretch), 2);
        var curvature = Curvature.Of(Combine(form.Curvature.Rows!, 1, ofRemainder, 1), isPrecise: false);
        return new(form, Remainder(payoffs, odd, even, stretch), curvature);
    }

    /// <summary>One thread's view of it.</summary>
    public IQuadraticModel ForWorker(Effort effort) => new Function(this, effort);

    private static double StretchFor(double evenShare)
    {
        var product = AllowedLoss / Math.Pow(evenShare, 1.5);
        return Math.Min(LargestStretch, 0.5 + Math.Sqrt(0.25 + product));
    }

    // Σ b² / Σ a², over all projects and pairs.
    private static double EvenShare(double[][] deviations)
    {
        var squares = deviations.Sum(column => Kernels.Dot(column, column));
        var products = deviations.Sum(column =>
            2 * Kernels.Dot(column.AsSpan(0, column.Length / 2), column.AsSpan(column.Length / 2))
        );
        return Math.Max(0, squares + products) / (squares - products);
    }

    private static double[] HalfSum(double[] column, int sign)
    {
        var half = new double[column.Length / 2];
        for (var j = 0; j < half.Length; j++)
            half[j] = (column[j] + (sign * column[half.Length + j])) / 2;
        return half;
    }

    private static double[] Combine(double[] first, double times, double[] second, double secondTimes)
    {
        var sum = new double[first.Length];
        Kernels.AddScaled(sum, times, first);
        Kernels.AddScaled(sum, secondTimes, second);
        return sum;
    }

    private static double[][] Combine(double[][] first, double times, double[][] second, double secondTimes) =>
        [.. first.Select((row, i) => Combine(row, times, second[i], secondTimes))];

    // max(0, |a| − k b) is the worse shortfall of two trials whose deviations are k b + a and k b − a.
    private static TrialRisk Remainder(Payoffs payoffs, double[][] odd, double[][] even, double stretch)
    {
        double[][] deviations =
        [
            .. even.Select<double[], double[]>(
                (column, i) => [.. Combine(column, stretch, odd[i], 1), .. Combine(column, stretch, odd[i], -1)]
            ),
        ];
        var weights = Array.ConvertAll(payoffs.Weights, weight => weight / stretch);
        var stretched = new Payoffs(payoffs.Means, deviations, weights, payoffs.Sources, payoffs.Factors);
        return new(stretched, Measure.Default, isDiscrete: true);
    }

    private sealed class Function(PairedSemivariance shared, Effort effort) : IQuadraticModel
    {
        private readonly SemivarianceFunction remainder = new(shared.remainder, shared.curvature, effort)
        {
            CountsWorseOfEachPair = true,
        };

        private readonly double[] remainderGradient = new double[shared.curvature.Diagonal.Length];

        public Curvature Curvature => shared.curvature;

        public bool IsCostly => true;

        public void Reset() => remainder.Reset();

        public double ValueOf(double level) => Math.Max(0, level);

        public double ValueAt(double[] point) => TangentAt(point, [], new double[point.Length]).Value;

        public Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient)
        {
            Array.Clear(remainderGradient);
            var ofRemainder = remainder.TangentAt(point, fixings, remainderGradient);
            var ofForm = shared.form.TangentAt(point, gradient, effort);
            Kernels.AddScaled(gradient, 1, remainderGradient);

            // The remainder's allowance is on its square root.
            var error = ofForm.Error + (2 * ofRemainder.Level * ofRemainder.Error);
            var value = ofForm.Value + ofRemainder.Value;
            return new(point, value, gradient, value, 1, error);
        }
    }
}
