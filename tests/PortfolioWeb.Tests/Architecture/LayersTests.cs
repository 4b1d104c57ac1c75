using PortfolioWeb.Tests.Architecture.Example.Low;

namespace PortfolioWeb.Tests.Architecture;

/// <summary>Shows that the rules can fail, on the example folders beside this file.</summary>
public sealed class LayersTests
{
    private const string Example = "PortfolioWeb.Tests.Architecture.Example";

    private static readonly Code Tests = new(typeof(LayersTests).Assembly);

    [Fact]
    public void A_use_of_a_higher_folder_is_found_wherever_it_hides()
    {
        string[] offenders =
        [
            nameof(InAsyncLambda),
            nameof(InAsyncMethod),
            nameof(InCall),
            nameof(InClosure),
            nameof(InIterator),
            nameof(InLambda),
            nameof(InLocalFunction),
            nameof(InSignature),
            nameof(InTypeArgument),
        ];
        Assert.Equal(
            offenders.Select(name => $"{Example}.Low.{name} uses {Example}.High.Above"),
            new Layers(
                Example,
                [
                    ["Low"],
                    ["High"],
                ]
            ).Breaches(Tests)
        );
    }

    [Fact]
    public void Folders_of_one_layer_may_not_use_each_other() =>
        Assert.Contains(
            $"{Example}.High.Above uses {Example}.Low.Innocent",
            new Layers(
                Example,
                [
                    ["Low", "High"],
                ]
            ).Breaches(Tests)
        );

    [Fact]
    public void A_folder_that_the_order_forgot_is_found() =>
        Assert.Equal(
            ["High"],
            new Layers(
                Example,
                [
                    ["Low"],
                ]
            ).Unplaced(typeof(LayersTests).Assembly)
        );
}
