namespace PortfolioWeb.Engine.Studies;

/// <summary>How far the cost and the benefit of a project with this rating may be off, as shares of each.</summary>
internal sealed record Rating(string Name, double CostLow, double CostHigh, double BenefitLow, double BenefitHigh)
{
    public TriangularValue CostFactor() => new(1 + CostLow, 1, 1 + CostHigh);

    public TriangularValue BenefitFactor() => new(1 + BenefitLow, 1, 1 + BenefitHigh);
}

/// <summary>
/// A single estimate that a rating makes into a range: NPV = B × Fb − C × Fc, where C is the investment, B is the
/// estimate plus C, and the factors are independent triangles. Correlations apply to Fb alone.
/// </summary>
/// <param name="Estimate">A value that does not vary.</param>
/// <param name="Investment">Discounted already.</param>
/// <param name="Rate">What it was discounted at. Null for the plain sum.</param>
internal sealed record RatedValue(ProjectValue Estimate, Rating Rating, double Investment, double? Rate) : ProjectValue
{
    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override ProjectValue Stated() => Estimate;

    public override double? DiscountRate() => Rate ?? Estimate.DiscountRate();

    public double Benefit() => Estimate.Mean() + Investment;

    public override double Mean() =>
        (Benefit() * Rating.BenefitFactor().Mean()) - (Investment * Rating.CostFactor().Mean());

    public override double? Variance() =>
        (Math.Pow(Benefit(), 2) * Rating.BenefitFactor().Variance())
        + (Math.Pow(Investment, 2) * Rating.CostFactor().Variance());

    public override bool Varies() => Variance() > 0;
}
