using System.Reflection;
using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Risk;

/// <summary>Gives a measure its name in flags, JSON and storage. Never rename one.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class MeasureAttribute(string name) : Attribute
{
    public string Name => name;
}

/// <summary>
/// A measure in money at one portfolio, with its plane there: Constant + PerMean × mean + Σ slopes × deviations, where
/// the slopes are by trial. A convex measure lies nowhere below that plane.
/// </summary>
internal readonly record struct Subgradient(double Level, double PerMean, double Constant);

/// <summary>
/// A measure of risk; lower is better. A new convex one is one class with a <see cref="MeasureAttribute"/>: the
/// search, the command and the reports need nothing else.
/// </summary>
internal abstract record Measure
{
    public const string DefaultName = "semivariance";
    public const double DefaultAlpha = 0.05;

    // As a share of the variance.
    private const double LeastSquaredShortfall = 1e-8;

    private static readonly Dictionary<string, Type> Kinds = FindKinds();

    public static Measure Default { get; } = new Measures.Semivariance();

    public static IReadOnlyCollection<string> Names => Kinds.Keys;

    /// <summary>The share of trials in the tail.</summary>
    public double Alpha { get; init; } = DefaultAlpha;

    public double? Threshold { get; init; }

    public virtual bool TakesAlpha => false;

    /// <summary>Null where a threshold is optional.</summary>
    public virtual bool? TakesThreshold => false;

    /// <summary>It is in money squared, and its root is what people see.</summary>
    public virtual bool IsSquared => false;

    /// <summary>A negative value is a gain.</summary>
    public virtual bool CanBeNegative => false;

    /// <summary>Whether a certain amount changes it. A measure of deviation from the mean ignores one.</summary>
    public virtual bool DependsOnMean => CanBeNegative || Threshold is not null;

    public bool HasExactForm => OfExact(0, new NormalDeviation(1)) is not null;

    /// <summary>What people see it called, in money.</summary>
    public abstract string Title { get; }

    /// <summary>Its entry in a list of measures, with the name that the books use.</summary>
    public abstract string Label { get; }

    public abstract string Explanation { get; }

    /// <summary>Null for a name that is not known.</summary>
    public static Measure? Named(string name) =>
        Kinds.TryGetValue(name, out var type) ? (Measure)Activator.CreateInstance(type)! : null;

    /// <param name="slopes">Gets one for each trial.</param>
    public abstract Subgradient At(Outcomes outcomes, Span<double> slopes);

    public virtual double Of(Outcomes outcomes) =>
        FromMoney(At(outcomes, new double[outcomes.Deviations.Length]).Level);

    /// <summary>The measure on an exact distribution. One that has no such form is always taken on trials.</summary>
    public virtual double? OfExact(double mean, Deviation deviation) => null;

    /// <summary>
    /// <see cref="OfExact"/> as it is reported. An exact tail never quite ends, so a shortfall from a threshold that is
    /// too small to work out, or to matter, is none.
    /// </summary>
    public double Exactly(double mean, Deviation deviation)
    {
        var risk = OfExact(mean, deviation)!.Value;
        var least = IsSquared
            ? LeastSquaredShortfall * deviation.Variance
            : Tolerances.Negligible * Math.Sqrt(deviation.Variance);
        return Threshold is not null && risk < least ? 0 : risk;
    }

    /// <summary>A convex measure that favours much the same portfolios, for heuristics to steer by.</summary>
    public virtual Measure ConvexGuide() => this;

    /// <summary>Whether an amount can be a tolerance.</summary>
    public bool Tolerates(double money) => Math.Abs(money) <= SizeLimits.Magnitude && (money >= 0 || CanBeNegative);

    public double ToMoney(double risk) => IsSquared ? Math.Sqrt(Math.Max(0, risk)) : risk;

    public double FromMoney(double level) => IsSquared ? Math.Max(0, level) * Math.Max(0, level) : level;

    protected string Level() => Threshold is { } threshold ? Figures.Exact(threshold) : "the expected NPV";

    protected string Odds()
    {
        var oneIn = 1 / Alpha;
        var isWhole = Math.Abs(oneIn - Math.Round(oneIn)) < Tolerances.SameFigure;
        return isWhole ? $"1 in {oneIn:N0}" : $"{Figures.Exact(Figures.Tidy(100 * Alpha))}%";
    }

    /// <summary>
    /// For a measure that is Σ pulls × (reference − NPV). The reference is the threshold, or else the mean.
    /// </summary>
    /// <param name="slopes">Holds the pulls, and gets their negatives.</param>
    protected Subgradient Shortfall(Outcomes outcomes, Span<double> slopes)
    {
        var reach = Threshold - outcomes.Mean ?? 0;
        var total = 0.0;
        var level = 0.0;
        for (var j = 0; j < slopes.Length; j++)
        {
            total += slopes[j];
            level += slopes[j] * (reach - outcomes.Deviations[j]);
            slopes[j] = -slopes[j];
        }

        return Threshold is { } threshold ? new(level, -total, total * threshold) : new(level, 0, 0);
    }

    // The default first, then by name.
    private static Dictionary<string, Type> FindKinds()
    {
        var kinds = new List<(string Name, Type Type)>();
        foreach (var type in typeof(Measure).Assembly.GetTypes())
        {
            if (type.GetCustomAttribute<MeasureAttribute>(inherit: false) is { } named)
                kinds.Add((named.Name, type));
        }

        return kinds
            .OrderBy(kind => kind.Name != DefaultName)
            .ThenBy(kind => kind.Name, StringComparer.Ordinal)
            .ToDictionary();
    }
}
