namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// Work that differs for every kind of <see cref="ProjectValue"/>. Unlike a switch over types, it lets the compiler
/// point out each place that a new kind must be handled.
/// </summary>
internal interface IValueVisitor<out T>
{
    T Visit(CertainValue value);

    T Visit(NormalValue value);

    T Visit(LognormalValue value);

    T Visit(TriangularValue value);

    T Visit(PertValue value);

    T Visit(PercentileValue value);

    T Visit(CashFlowValue value);

    T Visit(OilAndGasValue value);

    T Visit(ChanceValue value);

    T Visit(UploadedValue value);

    T Visit(YearlyValue value);

    T Visit(RatioValue value);

    T Visit(RatedValue value);
}
