using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>How finely the two axes of a study can be told apart. A smaller model keeps those of its study.</summary>
internal sealed record Scales(ValueScale Value, RiskScale Risk);

/// <summary>
/// How finely values of the objective can differ. When projects are whole and worth whole cents, so is every portfolio,
/// and bounds round to that. With shares, values come out of a linear program and have fewer good digits.
/// </summary>
internal sealed class ValueScale
{
    // The error that a linear program leaves in one share.
    private const double ShareError = 1e-10;

    // With shares, targets that are relatively closer than this give the same portfolio to all intents.
    private const double DistinctTargets = 1e-5;

    private readonly bool isDiscrete;
    private readonly Grid grid;
    private readonly double smallest;

    /// <param name="amounts">The most that each choice adds to the objective, or takes from it.</param>
    public ValueScale(double[] amounts, bool isDiscrete)
    {
        this.isDiscrete = isDiscrete;
        Total = amounts.Sum(Math.Abs);
        smallest = amounts.Select(Math.Abs).Where(size => size > 0).DefaultIfEmpty().Min();
        Rounding = isDiscrete ? Tolerances.Sum * Total : ShareError * Total / Math.Sqrt(amounts.Length);
        grid = isDiscrete ? Grid.Of(amounts) : default;
        Step = grid.Step > 0 ? grid.Step : 100 * Rounding;
    }

    /// <summary>No portfolio's value is further from 0.</summary>
    public double Total { get; }

    /// <summary>The most error that a portfolio's value can have.</summary>
    public double Rounding { get; }

    /// <summary>A difference that always counts as more. For whole projects it is the least that does.</summary>
    public double Step { get; }

    /// <summary>A target that every portfolio reaches.</summary>
    public double Lowest => -Total - Step;

    /// <summary>Values this close to the given one equal it. However large some projects are, it stays small.</summary>
    public double Tolerance(double value) =>
        isDiscrete ? Rounding : Math.Min(Rounding, Tolerances.Negligible * Math.Max(Math.Abs(value), smallest));

    public bool Reaches(double value, double target) => value >= target - Tolerance(value);

    /// <summary>A bound this close above a value proves that nothing counts as more.</summary>
    public double ProofTolerance(double value)
    {
        if (!isDiscrete)
            return (Tolerances.Optimality * Math.Abs(value)) + (2 * Tolerance(value));
        return grid.Step > 0 ? Step / 2 : Step + Rounding;
    }

    /// <summary>The greatest value that a portfolio can have without exceeding the bound.</summary>
    public double Floor(double bound) => grid.Floor(bound);

    /// <summary>The least value that a portfolio which reaches the target can have.</summary>
    public double Ceiling(double target) => grid.Ceiling(target);

    /// <summary>The least value that beats the given one by more than a margin.</summary>
    public double Beating(double value, double margin) =>
        isDiscrete ? Floor(value + margin) + Step : value + Math.Max(margin, ProofTolerance(value) / 2);

    /// <summary>The least target that is worth asking for above a portfolio's value.</summary>
    public double NextTarget(double value) =>
        isDiscrete ? Beating(value, 0) : value + (DistinctTargets * Math.Abs(value)) + (1_000 * Tolerance(value));
}

/// <summary>How finely the second axis can be told apart.</summary>
/// <param name="IsSquared">It is in money squared. Its level is then its square root, and otherwise itself.</param>
/// <param name="Floor">No portfolio has less.</param>
/// <param name="Unit">A typical project's level.</param>
/// <param name="Smallest">The least level of a project that has any.</param>
internal sealed record RiskScale(bool IsSquared, double Floor, double Unit, double Smallest, bool IsDiscrete)
{
    /// <summary>The relative gap that counts as none.</summary>
    public double Precision { get; init; } = IsDiscrete ? Tolerances.SameFigure : Tolerances.Optimality;

    /// <summary>Only a second total of whole projects can have a step.</summary>
    public Grid Grid { get; init; }

    /// <param name="sizes">The level of each project by itself.</param>
    /// <param name="fallbackUnit">For a study in which none has any.</param>
    public static RiskScale Of(IEnumerable<double> sizes, double fallbackUnit, bool isDiscrete)
    {
        var sorted = sizes
            .Where(size => size > 0)
            .Order()
            .DefaultIfEmpty(fallbackUnit > 0 ? fallbackUnit : 1)
            .ToArray();
        var unit = Math.Max(sorted[sorted.Length / 2], sorted[^1] / 1_000);
        return new(IsSquared: false, Floor: 0, unit, sorted[0], isDiscrete);
    }

    public double LevelOf(double risk) => IsSquared ? Math.Sqrt(Math.Max(0, risk)) : risk;

    public double RiskOf(double level) => IsSquared ? Math.Max(0, level) * Math.Max(0, level) : level;

    /// <summary>
    /// A bound this close under a risk proves it. Near 0 that takes an absolute part, which stays small beside the risk
    /// itself however large some projects are.
    /// </summary>
    public double ProofTolerance(double risk)
    {
        var absolute = IsSquared ? RiskOf(Precision * Unit) : 0.1 * Precision * Unit;
        var unnoticed = Math.Max(Tolerances.Negligible * Math.Abs(risk), RiskOf(Tolerances.Negligible * Smallest));
        return (Precision * Math.Abs(risk)) + Math.Min(absolute, unnoticed);
    }

    /// <summary>Risks this close to the given one equal it.</summary>
    public double Tolerance(double risk) => ProofTolerance(risk) / 100;
}
