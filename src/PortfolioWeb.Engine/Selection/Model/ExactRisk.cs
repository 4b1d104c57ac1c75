using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>So much of one project's value.</summary>
internal readonly record struct Stake(int Project, double Amount);

/// <summary>A measure of risk on the projects' own distributions, with no trials.</summary>
internal sealed class ExactRisk : SecondAxis
{
    // With shares the planes come from finite differences, so a gap this small counts as none.
    private const double SharePrecision = 2e-5;

    private readonly double[] factors;

    private ExactRisk(
        ExactValues values,
        Measure measure,
        double[] means,
        Stake[][] stakes,
        RiskScale? scale,
        bool isDiscrete
    )
    {
        Values = values;
        Measure = measure;
        Means = means;
        Stakes = stakes;
        Spreads = Array.ConvertAll(stakes, held =>
            held.Sum(stake => stake.Amount * Math.Sqrt(values.Variances[stake.Project]))
        );
        factors = Array.ConvertAll(stakes, held => held.Sum(stake => stake.Amount));

        // By Cantelli's inequality, no tail figure is further from the mean than this many standard deviations.
        var mostSds = measure.TakesAlpha
            ? Math.Sqrt(1 / Math.Min(measure.Alpha, Math.Max(1 - measure.Alpha, Tolerances.Negligible)))
            : 1;
        Reach = (mostSds * Spreads.Sum()) + means.Sum(Math.Abs) + Math.Abs(measure.Threshold ?? 0);
        Scale = scale ?? ScaleOf(isDiscrete);
    }

    public ExactValues Values { get; }

    public Measure Measure { get; }

    /// <summary>By variable: its expected NPV.</summary>
    public double[] Means { get; }

    /// <summary>By variable: the uncertain values that it holds.</summary>
    public Stake[][] Stakes { get; }

    public override RiskScale Scale { get; }

    public override double[] Spreads { get; }

    public override double Reach { get; }

    public override long Work => 4_000 + (150L * Values.Variances.Length);

    public override long PlaneWork =>
        Values is NormalValues ? Work * Values.Variances.Length / 50 : Work * Values.Variances.Length;

    /// <param name="means">By project.</param>
    public static ExactRisk Of(DecisionVariables variables, double[] means, ExactValues values, Measure measure)
    {
        var discounts = variables.Linear(variables.DiscountOf);
        var stakes = Array.ConvertAll(discounts, _ => Array.Empty<Stake>());
        foreach (var start in variables.Starts.Where(start => values.Variances[start.Project] > 0))
        {
            foreach (
                var column in new[] { start.Share.Switch, start.Share.Extra }.Where(column =>
                    column != ShareVariables.None
                )
            )
            {
                stakes[column] = [new(start.Project, discounts[column])];
            }
        }

        var isDiscrete = Array.TrueForAll(variables.Integrality(), whole => whole);
        return new(values, measure, variables.ExpectedNpvs(means), stakes, null, isDiscrete);
    }

    /// <summary>By variable: the variance that it adds by itself, where the values are independent.</summary>
    public double[] IndependentVariances() =>
        Array.ConvertAll(Stakes, held =>
            held.Sum(stake => stake.Amount * stake.Amount * Values.Variances[stake.Project])
        );

    /// <summary>The covariance of every two variables.</summary>
    public double[][] Covariances() =>
        Array.ConvertAll(Stakes, first => Array.ConvertAll(Stakes, second => Covariance(first, second)));

    public Deviation DeviationOf(double[] x) => Values.Of(StakesOf(x));

    public override double Of(double[] x) => Measure.Exactly(ExactSum.Dot(Means, x), DeviationOf(x));

    public override Plane PlaneAt(double[] x)
    {
        var point = Array.ConvertAll(x[..Means.Length], amount => Math.Clamp(amount, 0, 1));
        var slope = ExactSlope.Of(Values, Measure, ExactSum.Dot(Means, point), StakesOf(point));
        var (byProject, errors) = slope.ByStake;

        // With no threshold, doubling a portfolio doubles its risk, so every tangent passes through the empty one.
        // Stakes are never negative, so the least slopes that could be true keep the plane under the risk.
        if (Measure.Threshold is null)
            return new(ByVariable(slope.PerMean, [.. byProject.Zip(errors, (middle, error) => middle - error)]), 0);
        var slopes = ByVariable(slope.PerMean, byProject);
        var allowance = (errors.Sum() * Math.Max(1, factors.Max())) + (slope.PerMeanError * Means.Sum(Math.Abs));
        var ofNothing = Math.Max(0, Measure.Threshold.Value);
        return new(slopes, Math.Min(ofNothing, slope.Level - Kernels.Dot(slopes, point) - allowance));
    }

    public override bool Ignores(int column) => Spreads[column] == 0 && (!Measure.DependsOnMean || Means[column] == 0);

    public override SecondAxis After(Substitution substitution)
    {
        var stakes = Array.ConvertAll(substitution.Members(), members => members.SelectMany(Multiplied).ToArray());
        return new ExactRisk(Values, Measure, substitution.Combine(Means), stakes, Scale, Scale.IsDiscrete);

        IEnumerable<Stake> Multiplied(int column) =>
            Stakes[column].Select(stake => stake with { Amount = stake.Amount * substitution.Multiples[column] });
    }

    private double[] ByVariable(double perMean, double[] perStake) =>
        [
            .. Stakes.Select(
                (held, i) => (perMean * Means[i]) + held.Sum(stake => stake.Amount * perStake[stake.Project])
            ),
        ];

    private RiskScale ScaleOf(bool isDiscrete)
    {
        var scale = RiskScale.Of(Values.Variances.Select(Math.Sqrt), Means.Average(Math.Abs), isDiscrete);
        var floor = Measure.CanBeNegative ? -Reach : 0;
        scale = scale with { IsSquared = Measure.IsSquared, Floor = floor };
        return isDiscrete || Values is NormalValues ? scale : scale with { Precision = SharePrecision };
    }

    private double Covariance(Stake[] first, Stake[] second)
    {
        var sum = 0.0;
        foreach (var one in first)
        {
            foreach (var other in second)
                sum += one.Amount * other.Amount * Values.Covariance(one.Project, other.Project);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] StakesOf(double[] x)
    {
        var byProject = new double[Values.Variances.Length];
        for (var i = 0; i < Stakes.Length; i++)
        {
            foreach (var stake in Stakes[i])
                byProject[stake.Project] += stake.Amount * x[i];
        }

        return byProject;
    }
}
