namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// A price whose logarithm reverts to a mean. Its expected value goes from the start to the long-run price.
/// </summary>
/// <param name="Reversion">The speed, per period: a shock halves in 0.69 / this.</param>
/// <param name="Volatility">Of the logarithm, per period.</param>
internal sealed record PriceModel(double Start, double LongRun, double Reversion, double Volatility)
{
    // Below this speed the formula for a step tends to 0 / 0, and the price is a random walk.
    private const double LeastReversion = 1e-9;

    public double Expected(int time) => LongRun * Math.Pow(Start / LongRun, Math.Exp(-Reversion * time));

    /// <summary>
    /// The standard deviation of the shock that one period adds to the logarithm: σ √((1 − e^(−2κ)) / 2κ), the exact
    /// step of an Ornstein-Uhlenbeck process with volatility σ and speed κ.
    /// </summary>
    public double StepSd() =>
        Reversion < LeastReversion
            ? Volatility
            : Volatility * Math.Sqrt((1 - Math.Exp(-2 * Reversion)) / (2 * Reversion));
}

/// <summary>
/// Production sold at the study's one price path, times a triangular production factor, less certain costs.
/// </summary>
/// <param name="Production">By time, from now.</param>
/// <param name="Costs">Capex plus opex, by time.</param>
internal sealed record OilAndGasValue(
    IReadOnlyList<double> Production,
    IReadOnlyList<double> Costs,
    double Rate,
    TriangularValue Factor,
    PriceModel Price
) : ProjectValue
{
    public const string Produced = "production";
    public const string Running = "opex";

    /// <summary>The resources that it is worked out from.</summary>
    public static readonly string[] Resources = [Produced, "capex", Running];

    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double? DiscountRate() => Rate;

    public override double Mean() => ExpectedRevenue() - Costs.Select((cost, time) => cost * Discount(time)).Sum();

    public override bool Varies() =>
        Production.Any(amount => amount != 0) && (Factor.Min < Factor.Max || Price.Volatility > 0);

    public double ExpectedRevenue() =>
        Factor.Mean() * Production.Select((amount, time) => amount * Price.Expected(time) * Discount(time)).Sum();

    public double Discount(int time) => Math.Pow(1 + Rate, -time);
}
