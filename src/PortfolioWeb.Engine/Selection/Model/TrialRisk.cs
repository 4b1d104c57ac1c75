using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>A measure of risk on trials.</summary>
internal sealed class TrialRisk : SecondAxis
{
    private readonly Lazy<double> reach;

    /// <param name="payoffs">For variance, on mirrored trials, whose semivariance it is.</param>
    public TrialRisk(Payoffs payoffs, Measure measure, bool isDiscrete)
        : this(payoffs, measure, ScaleOf(payoffs, measure, isDiscrete)) { }

    private TrialRisk(Payoffs payoffs, Measure measure, RiskScale scale)
    {
        Payoffs = payoffs;
        IsVariance = measure is Variance;
        Measure = IsVariance ? Measure.Default : measure;
        Scale = scale;
        reach = new(() => payoffs.Reach() + Math.Abs(measure.Threshold ?? 0));
    }

    public Payoffs Payoffs { get; }

    /// <summary>What gives the risk on <see cref="Payoffs"/>.</summary>
    public Measure Measure { get; }

    public bool IsVariance { get; }

    public override RiskScale Scale { get; }

    public override double[] Spreads => Payoffs.Spreads;

    public override double Reach => reach.Value;

    public override long Work => 200 + (Payoffs.TrialCount * (30L + Payoffs.Deviations.Length) / 8);

    /// <summary>The same payoffs under another measure of the same units.</summary>
    public TrialRisk Under(Measure measure) => new(Payoffs, measure, Scale);

    public override double Of(double[] x) => Measure.Of(Payoffs.OutcomesOf(x).WithoutRounding(Payoffs.SizeOf(x)));

    public override Plane PlaneAt(double[] x)
    {
        var byTrial = new double[Payoffs.TrialCount];
        var subgradient = Measure.At(Payoffs.OutcomesOf(x), byTrial);
        return new(Payoffs.SlopesOf(byTrial, subgradient.PerMean), subgradient.Constant);
    }

    public override bool Ignores(int column) =>
        Spreads[column] == 0 && (!Measure.DependsOnMean || Payoffs.Means[column] == 0);

    public override SecondAxis After(Substitution substitution) =>
        new TrialRisk(Payoffs.After(substitution), IsVariance ? new Variance() : Measure, Scale);

    private static RiskScale ScaleOf(Payoffs payoffs, Measure measure, bool isDiscrete)
    {
        // A project's largest variable stands for it, since a switch may carry only a token share.
        var sizes = new double[payoffs.Deviations.Length];
        foreach (var (i, source) in payoffs.Sources.Index().Where(pair => pair.Item != Payoffs.Certain))
            sizes[source] = Math.Max(sizes[source], payoffs.Spreads[i]);
        var scale = RiskScale.Of(sizes, payoffs.Means.Average(Math.Abs), isDiscrete);
        return scale with
        {
            IsSquared = measure.IsSquared,
            Floor = measure.CanBeNegative ? -payoffs.Reach() - Math.Abs(measure.Threshold ?? 0) : 0,
        };
    }
}
