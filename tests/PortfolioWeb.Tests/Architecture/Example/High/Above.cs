namespace PortfolioWeb.Tests.Architecture.Example.High;

internal sealed class Above
{
    public static int Value() => Low.Innocent.Value();
}
