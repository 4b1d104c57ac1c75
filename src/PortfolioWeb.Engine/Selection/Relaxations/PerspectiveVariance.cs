using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// Variance, written so that it is the same for every real portfolio and far higher for fractions. Shared between
/// threads.
/// </summary>
/// <remarks>
/// With e for the exposures, variance is e'(C − D)e + Σ d e², for any diagonal D that leaves C − D convex. Each start's
/// own term d e² is replaced by d ((e − p y)² + 2 p e − p² y), where y is its switch and p is a pivot. The two agree
/// wherever y is 0 or 1. For a whole project, with p as its exposure, the term becomes linear. For a share it is the
/// approximated perspective reformulation of Frangioni, Furini and Gentile (2016).
/// </remarks>
internal sealed class PerspectiveVariance
{
    private readonly Payoffs payoffs;
    private readonly double[][] rest;
    private readonly double[] own;
    private readonly Term[] terms;
    private readonly bool isDiscrete;
    private readonly double unit;

    private PerspectiveVariance(TrialRisk risk, double[][] rest, double[] own, Term[] terms)
    {
        Risk = risk;
        payoffs = risk.Payoffs;
        isDiscrete = risk.Scale.IsDiscrete;
        unit = risk.Scale.Unit;
        this.rest = rest;
        this.own = own;
        this.terms = terms;
        Curvature = Hessian();
    }

    public TrialRisk Risk { get; }

    public Curvature Curvature { get; }

    /// <summary>About what making one costs, in the units of <see cref="Effort"/>.</summary>
    public static long Work(Payoffs payoffs)
    {
        long sources = payoffs.Deviations.Length;
        return (sources * sources * payoffs.TrialCount / 80) + DiagonalShift.Work(payoffs.Deviations.Length);
    }

    public static PerspectiveVariance Of(SearchModel model, TrialRisk risk, Cores cores, CancellationToken cancel)
    {
        // The trials are mirrored and scaled so that their first half alone gives the covariance.
        var payoffs = risk.Payoffs;
        var covariance = Gram.Of(payoffs.Deviations, payoffs.Weights[..(payoffs.TrialCount / 2)], cores, cancel);
        return Of(model, risk, covariance, cores, cancel);
    }

    /// <summary>The same for any convex quadratic form over the sources. It takes over the matrix.</summary>
    public static PerspectiveVariance Of(
        SearchModel model,
        TrialRisk risk,
        double[][] covariance,
        Cores cores,
        CancellationToken cancel
    )
    {
        var terms = TermsOf(model, risk.Payoffs).ToArray();
        var hasSwitches = terms.Count(term => term.Exposure.Switch != ShareVariables.None) > 1;
        var own = hasSwitches ? DiagonalShift.Of(covariance, cores, cancel) : new double[covariance.Length];
        for (var source = 0; source < own.Length; source++)
            covariance[source][source] -= own[source];
        return new(risk, covariance, own, Array.FindAll(terms, term => own[term.Source] > 0));
    }

    /// <summary>
    /// With each pivot at √(price / d), the exposure that is best for a project when being funded has a price. Null if
    /// that moves none.
    /// </summary>
    /// <param name="prices">By switch.</param>
    public PerspectiveVariance? Repivoted(double[] prices)
    {
        var moved = Array.ConvertAll(terms, Repivot);
        var hasMoved = moved
            .Zip(terms)
            .Any(pair => Math.Abs(pair.First.Pivot - pair.Second.Pivot) > 0.05 * pair.Second.Pivot);
        return hasMoved ? new(Risk, rest, own, moved) : null;

        Term Repivot(Term term)
        {
            var exposure = term.Exposure;
            if (!exposure.IsSemicontinuous)
                return term;
            var best = Math.Sqrt(Math.Max(0, prices[exposure.Switch]) / own[term.Source]);
            return term with { Pivot = Math.Clamp(best, exposure.Least, exposure.Least + exposure.Width) };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tangent TangentAt(double[] point, double[] gradient, Effort effort)
    {
        var exposures = new double[own.Length];
        payoffs.ExposuresOf(point, exposures);
        var held = new SparseVector(exposures.Length);
        var size = 0.0;
        for (var source = 0; source < exposures.Length; source++)
        {
            if (exposures[source] != 0)
                held.Add(source, 2 * exposures[source]);
            size += Math.Abs(exposures[source]) * payoffs.SourceSpreads[source];
        }

        var bySource = new double[own.Length];
        held.AddProductTo(bySource, rest);
        effort.Vector(held.Count, own.Length);
        effort.Scalar(15 * point.Length);
        var value = Kernels.Dot(bySource, exposures) / 2;
        for (var i = 0; i < point.Length; i++)
            gradient[i] = payoffs.Sources[i] == Payoffs.Certain ? 0 : payoffs.Factors[i] * bySource[payoffs.Sources[i]];
        foreach (var (exposure, source, pivot) in terms)
        {
            var on = exposure.Switch == ShareVariables.None ? 0 : point[exposure.Switch];
            var amount = exposure.At(point);
            var distance = amount - (pivot * on);
            value += own[source] * ((distance * distance) + (pivot * ((2 * amount) - (pivot * on))));
            exposure.AddTo(gradient, 2 * own[source] * (distance + pivot));
            if (exposure.Switch != ShareVariables.None)
                gradient[exposure.Switch] -= own[source] * pivot * ((2 * distance) + pivot);
        }

        return new(point, value, gradient, value, 1, Tolerances.DotProduct * size * (size + unit));
    }

    // One for each start. Those of one source shut each other out, so their products are 0 and need no term.
    private static IEnumerable<Term> TermsOf(SearchModel model, Payoffs payoffs)
    {
        const int None = ShareVariables.None;
        var extras = model.Shares.Select(share => share.Extra).ToHashSet();
        foreach (var (i, source) in payoffs.Sources.Index())
        {
            if (source == Payoffs.Certain || extras.Contains(i))
                continue;
            var factor = payoffs.Factors[i];
            if (model.ShareOf(i) is { } share)
            {
                yield return new(new(i, factor, share.Extra, payoffs.Factors[share.Extra]), source, factor);
            }
            else
            {
                yield return model.IsWhole[i]
                    ? new(new(i, factor, None, 0), source, factor)
                    : new(new(None, 0, i, factor), source, 0);
            }
        }
    }

    private Curvature Hessian()
    {
        var rows = payoffs.ByVariable(rest, 2);
        foreach (var (exposure, source, pivot) in terms.Where(term => term.Exposure.Extra != ShareVariables.None))
        {
            var on = exposure.Switch;
            var extra = exposure.Extra;
            var weight = 2 * own[source];
            rows[extra][extra] += weight * exposure.Width * exposure.Width;
            if (on == ShareVariables.None)
                continue;
            var perSwitch = exposure.Least - pivot;
            rows[on][on] += weight * perSwitch * perSwitch;
            rows[on][extra] += weight * perSwitch * exposure.Width;
            rows[extra][on] = rows[on][extra];
        }

        return Curvature.Of(rows, isPrecise: !isDiscrete, payoffs.Spreads.Select(spread => spread * spread));
    }

    /// <param name="Exposure">A start's share, times its discount.</param>
    private readonly record struct Term(ShareVariables Exposure, int Source, double Pivot);
}

/// <summary>One thread's view of a <see cref="PerspectiveVariance"/>.</summary>
internal sealed class VarianceFunction(PerspectiveVariance form, Effort effort) : IQuadraticModel
{
    public PerspectiveVariance Form => form;

    public Curvature Curvature => form.Curvature;

    public double ValueAt(double[] point) => form.TangentAt(point, new double[point.Length], effort).Value;

    public Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient) =>
        form.TangentAt(point, gradient, effort);

    public double ValueOf(double level) => Math.Max(0, level);
}
