using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace PortfolioWeb.Engine.Studies;

/// <param name="Time">Periods from now, over which it is discounted.</param>
/// <param name="Sd">Its own standard deviation, in place of the one that grows with time.</param>
internal sealed record CashFlow(string Period, int Time, double Amount, double? Sd = null);

/// <summary>
/// Discounted cash flows. Each flow, and each period's rate, is an independent normal whose standard deviation is
/// uncertainty × |mean| × time. A rate is cut off at 0 and at twice its mean: near -100% there is no expected value.
/// </summary>
/// <param name="InitialCost">Paid now, and certain.</param>
internal sealed record CashFlowValue(
    IReadOnlyList<CashFlow> Flows,
    double InitialCost,
    double Rate,
    double FlowUncertainty,
    double RateUncertainty
) : ProjectValue
{
    private const int QuadraturePoints = 64;

    private double? mean;

    // A copy that is made to be changed must not remember the original's mean.
    private CashFlowValue(CashFlowValue original)
        : base(original)
    {
        Flows = original.Flows;
        InitialCost = original.InitialCost;
        Rate = original.Rate;
        FlowUncertainty = original.FlowUncertainty;
        RateUncertainty = original.RateUncertainty;
    }

    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double? DiscountRate() => Rate;

    public override double Mean() => mean ??= Flows.Sum(flow => flow.Amount * MeanDiscount(flow.Time)) - InitialCost;

    /// <summary>
    /// Each flow C and its discount factor D are independent, so Var(CD) = E[C²] E[D²] − (E[C] E[D])².
    /// </summary>
    public override double? Variance() =>
        Flows.Sum(flow =>
        {
            var meanSquare = MeanDiscount(flow.Time, power: 2);
            var discountVariance = RateSd(flow.Time) == 0 ? 0 : meanSquare - Math.Pow(MeanDiscount(flow.Time), 2);
            return (Math.Pow(SdOf(flow), 2) * meanSquare) + (flow.Amount * flow.Amount * Math.Max(0, discountVariance));
        });

    public override double OnAverages() =>
        Flows.Sum(flow => flow.Amount * Math.Pow(1 + Rate, -flow.Time)) - InitialCost;

    public override bool Varies() => Flows.Any(flow => SdOf(flow) > 0 || (flow.Amount != 0 && RateSd(flow.Time) > 0));

    public double SdOf(CashFlow flow) => flow.Sd ?? FlowUncertainty * Math.Abs(flow.Amount) * flow.Time;

    public double RateSd(int time) => RateUncertainty * Math.Abs(Rate) * time;

    /// <summary>The discount factor when the rate is at a quantile of its distribution.</summary>
    public double Discount(int time, double quantile)
    {
        var sd = RateSd(time);
        if (sd == 0)
            return Math.Pow(1 + Rate, -time);

        var tail = Normal.CDF(0, sd, -Math.Abs(Rate));
        var rate = Normal.InvCDF(Rate, sd, tail + (quantile * (1 - (2 * tail))));
        return Math.Pow(1 + rate, -time);
    }

    /// <summary>E[((1 + rate)^−time)^power] under the truncated normal, by Gauss-Legendre quadrature.</summary>
    private double MeanDiscount(int time, int power = 1)
    {
        var sd = RateSd(time);
        if (sd == 0)
            return Math.Pow(Discount(time, 0.5), power);

        // Beyond eight standard deviations the density adds nothing that a double can hold.
        var reach = Math.Min(Math.Abs(Rate), 8 * sd);
        var integral = Integrate.GaussLegendre(
            rate => Normal.PDF(Rate, sd, rate) * Math.Pow(1 + rate, -time * power),
            Rate - reach,
            Rate + reach,
            QuadraturePoints
        );
        var chanceWithinReach = 1 - (2 * Normal.CDF(0, sd, -reach));
        return integral / chanceWithinReach;
    }
}
