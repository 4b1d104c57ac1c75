using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations.Fourier;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// Chooses the relaxation for a model, and holds the matrices that its threads share. Those are built between rounds,
/// roughly at first and better as the search proves hard, so that an easy study never pays for them in full.
/// </summary>
internal sealed class RelaxationFactory(SearchModel model)
{
    // A dense matrix of more columns is only built where nothing else can do the work.
    private const int MostDenseColumns = 3_000;

    // This many trials steer an easy search well enough.
    private const int FirstSample = 2_000;

    private Curvature? covariance;
    private PerspectiveVariance? variance;
    private CharacteristicTables? tables;
    private PairedSemivariance? paired;
    private bool hasTriedPairs;
    private int sampled;

    /// <summary>The effort that the matrices have taken.</summary>
    public long Spent { get; private set; }

    // Newton steps need a smooth risk. With shares a linear one is better left to the simplex method, which is exact.
    private bool IsRiskQuadratic =>
        model.Risk switch
        {
            TrialRisk risk => risk.Measure is Semivariance && (model.IsDiscrete || model.Columns <= MostDenseColumns),
            ExactRisk risk => risk.Measure is Semivariance && model.Columns <= MostDenseColumns,
            _ => model.IsDiscrete,
        };

    // Null unless the projects are whole and independent, and the measure has a series.
    private ISpectralBound? SpectralBound { get; } =
        model.Risk is ExactRisk { Values: IndependentValues, Scale.IsDiscrete: true } risk
            ? ISpectralBound.For(risk.Measure)
            : null;

    /// <summary>Builds the matrices that the effort spent so far justifies. True if it has replaced any.</summary>
    /// <exception cref="OperationCanceledException">The search was stopped.</exception>
    public bool Prepare(long spent, Cores cores, CancellationToken cancel)
    {
        var servesLocalSearch = model.WholeColumns.Length > 0 && model.Columns <= MostDenseColumns;
        if (model.Risk is ExactRisk exact)
            return PrepareExact(exact, IsRiskQuadratic || servesLocalSearch);
        if (model.Risk is not TrialRisk risk || variance is not null || !(IsRiskQuadratic || servesLocalSearch))
            return false;
        var allowance = (5 * Effort.Millisecond) + spent;
        var isExactWorthIt = !model.IsDiscrete || PerspectiveVariance.Work(risk.Payoffs) <= allowance;
        if (risk.IsVariance && model.Columns <= MostDenseColumns && isExactWorthIt)
        {
            variance = PerspectiveVariance.Of(model, risk, cores, cancel);
            Spent += PerspectiveVariance.Work(risk.Payoffs);
            return true;
        }

        var isPaired = TryPair(risk, allowance, cores, cancel);
        return PrepareSample(risk, allowance, cores, cancel) || isPaired;
    }

    /// <summary>Null where the model is too large for one, or has no use for one.</summary>
    public IQuadraticModel? CreateRiskModel(Effort effort)
    {
        if (model.Risk is LinearTotal total)
            return new LinearFunction(total.Amounts);
        if (variance is not null)
            return new VarianceFunction(variance, effort);
        if (model.Risk is ExactRisk exact && tables is not null)
            return new MinorantModel(exact, effort);
        if (model.Risk is ExactRisk convex && covariance is not null)
            return new ExactFunction(convex, covariance, effort);
        if (model.Risk is not TrialRisk risk || covariance is null)
            return null;
        return risk.Measure is Semivariance
            ? new SemivarianceFunction(risk, covariance, effort)
            : new MeasureFunction(risk, covariance, effort);
    }

    /// <param name="riskModel">From <see cref="CreateRiskModel"/>.</param>
    /// <param name="offer">Takes points that may be good portfolios.</param>
    public IRelaxation CreateForRisk(
        IQuadraticModel? riskModel,
        Action<double[]> offer,
        Effort effort,
        CancellationToken cancel
    )
    {
        if (riskModel is MinorantModel localModel)
        {
            var builder = new MinorantBuilder((ExactRisk)model.Risk, tables!, SpectralBound!, effort);
            return new FourierRelaxation(model, builder, localModel, effort, cancel);
        }

        if (IsRiskQuadratic)
            return new QuadraticRelaxation(model, paired?.ForWorker(effort) ?? riskModel!, effort, cancel);
        return model.Risk is TrialRisk { Measure: ValueAtRisk } risk
            ? new ValueAtRiskRelaxation(model, risk, offer, effort, cancel)
            : new OuterApproximation(model, offer, effort, cancel);
    }

    /// <summary>For goals that do not use risk.</summary>
    public IRelaxation CreateForValue(Action<double[]> offer, Effort effort, CancellationToken cancel)
    {
        if (!model.IsDiscrete)
            return new OuterApproximation(model, offer, effort, cancel);
        var costs = new LinearFunction(Array.ConvertAll(model.Objective, value => -value));
        return new QuadraticRelaxation(model, costs, effort, cancel);
    }

    private bool TryPair(TrialRisk risk, long allowance, Cores cores, CancellationToken cancel)
    {
        var isPlain = risk is { IsVariance: false, Measure: Semivariance { Threshold: null } };
        var work = 2 * PerspectiveVariance.Work(risk.Payoffs);
        if (hasTriedPairs || !isPlain || !model.IsDiscrete || model.Columns > MostDenseColumns || work > allowance)
            return false;
        hasTriedPairs = true;
        paired = PairedSemivariance.Of(model, risk, cores, cancel);
        Spent += paired is null ? 0 : work;
        return paired is not null;
    }

    private bool PrepareSample(TrialRisk risk, long allowance, Cores cores, CancellationToken cancel)
    {
        var trials = risk.Payoffs.TrialCount;
        long sources = risk.Payoffs.Deviations.Length;
        var perTrial = 1 + (sources * sources / 40);
        var affordable = (int)Math.Min(trials, Math.Max(FirstSample, allowance / perTrial));
        if (affordable <= sampled || affordable < Math.Min(trials, 3 * sampled))
            return false;
        covariance = SampleCovariance(risk.Payoffs, affordable, cores, cancel);
        sampled = affordable;
        Spent += affordable * perTrial;
        return true;
    }

    private bool PrepareExact(ExactRisk risk, bool needsCovariance)
    {
        if (tables is not null || covariance is not null)
            return false;
        if (SpectralBound is not null)
            tables = new(risk, (IndependentValues)risk.Values);
        else if (needsCovariance)
            covariance = Curvature.Of(risk.Covariances(), isPrecise: !model.IsDiscrete);
        Spent += 20L * model.Columns * (tables is null ? model.Columns : 100);
        return tables is not null || covariance is not null;
    }

    // Semivariance has twice the covariance of the trials that fall short as its Hessian. About half of them do,
    // whichever the portfolio, so the covariance of all trials serves the whole frontier.
    private Curvature SampleCovariance(Payoffs payoffs, int sample, Cores cores, CancellationToken cancel)
    {
        var weights = payoffs.Weights[..sample];
        var total = weights.Sum();
        var bySource = Gram.Of(payoffs.Deviations, weights, cores, cancel);
        var rows = payoffs.ByVariable(bySource, total > 0 ? 1 / total : 0);
        return Curvature.Of(rows, isPrecise: !model.IsDiscrete);
    }
}
