using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

public class MeasureTests : EnumerationTests
{
    private static readonly Lazy<RandomStudy[]> All = Under("below", "lsad", "lsad", "edr", "cvar", "var");

    private protected override Lazy<RandomStudy[]> Studies => All;

    // Tail measures count gains, so few portfolios are efficient under them.
    private protected override int LongFrontiers => Given.Seeds / 40;
}
