using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>Independent values of any shape.</summary>
/// <param name="shapes">By project.</param>
internal sealed class IndependentValues(Shape[] shapes) : ExactValues
{
    // A loss this many standard deviations below its project's mean is remote.
    private const double RemoteLoss = 12;

    // How many times the usual spread a remote loss may be before a series cannot resolve both.
    private const double MostContrast = 2_000;

    private readonly Holding[] whole = Array.ConvertAll(shapes, shape => new Holding(shape, 1));
    private readonly ConcurrentDictionary<(int Project, double Stake), Holding> kept = [];

    public override double[] Variances { get; } = Array.ConvertAll(shapes, shape => shape.Variance);

    public override bool IsNormal { get; } = Array.TrueForAll(shapes, shape => shape.IsNormal);

    /// <summary>
    /// False when one rare loss is so vast beside the ordinary spreads that percentiles would be blurred. Variance and
    /// semivariance are ruled by that loss, and stay exact.
    /// </summary>
    public bool ResolvesPercentiles()
    {
        var remote = shapes.Where(shape => shape.LeftExtent > RemoteLoss * Math.Sqrt(shape.Variance));
        var spreads = shapes.Where(shape => shape.AtomMass < 1).Select(SpreadWithoutAtoms).Order().ToList();
        return spreads.Count == 0 || remote.All(shape => shape.LeftExtent <= MostContrast * spreads[spreads.Count / 2]);
    }

    /// <summary>
    /// A holding whose transforms are kept for good. It is for stakes that recur, such as those of late starts.
    /// </summary>
    public Holding Keep(int project, double stake) =>
        stake == 1 ? whole[project] : kept.GetOrAdd((project, stake), _ => new(shapes[project], stake));

    public override double Covariance(int first, int second) => first == second ? Variances[first] : 0;

    public override Deviation Of(double[] stakes) => Sums.Of(HoldingsOf(stakes));

    // A convex figure's slope lies between its backward and its forward difference, so half their distance bounds the
    // error, but for their rounding. A project that is not held has a slope of 0, since it is independent of the rest
    // and has no mean.
    public override StakeSlopes SlopesOf(double[] stakes, Func<Deviation, double> figure)
    {
        var holdings = HoldingsOf(stakes);
        var centre = Sums.Of(holdings);
        var value = figure(centre);
        var slopes = new double[stakes.Length];
        var rounding = Tolerances.Sum * (Math.Sqrt(centre.Variance) + Math.Abs(value));
        var errors = new double[stakes.Length];
        var held = Enumerable.Range(0, stakes.Length).Where(i => IsHeld(stakes, i));
        foreach (var (place, project) in held.Index())
        {
            var step = DifferenceStep * Math.Sqrt(centre.Variance / Variances[project]);
            var forward = (FigureWith(place, stakes[project] + step) - value) / step;
            var backward = stakes[project] > step ? (value - FigureWith(place, stakes[project] - step)) / step : 0;
            slopes[project] = (forward + backward) / 2;
            errors[project] = (Math.Abs(forward - backward) / 2) + (rounding / step);
        }

        return new(slopes, errors);

        double FigureWith(int place, double stake)
        {
            Holding[] changed = [.. holdings];
            changed[place] = new(holdings[place].Shape, stake);
            return figure(Sums.Of(changed, pattern: centre as SumDeviation));
        }
    }

    private static double SpreadWithoutAtoms(Shape shape)
    {
        if (shape.Density is not { } density)
            return shape.Normal!.Sd;
        var mass = 1 - shape.AtomMass;
        var mean = density.UpperMoment(double.NegativeInfinity, 0, 1) / mass;
        return Math.Sqrt(density.UpperMoment(double.NegativeInfinity, mean, 2) / mass);
    }

    private bool IsHeld(double[] stakes, int project) => stakes[project] > 0 && Variances[project] > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Holding[] HoldingsOf(double[] stakes)
    {
        var holdings = new List<Holding>();
        for (var i = 0; i < stakes.Length; i++)
        {
            if (IsHeld(stakes, i))
            {
                holdings.Add(
                    stakes[i] == 1 ? whole[i] : kept.GetValueOrDefault((i, stakes[i])) ?? new(shapes[i], stakes[i])
                );
            }
        }

        return [.. holdings];
    }
}
