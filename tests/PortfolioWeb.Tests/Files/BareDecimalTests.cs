using System.Globalization;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Tests.Files;

public class BareDecimalTests
{
    [Fact]
    public void It_agrees_with_the_general_parser_to_the_last_bit()
    {
        var random = new Random(1);
        for (var k = 0; k < 200_000; k++)
        {
            var wholeDigits = random.Next(7);
            var number = (random.NextDouble() - 0.5) * Math.Pow(10, wholeDigits);
            var text = number.ToString($"F{random.Next(18 - wholeDigits)}", CultureInfo.InvariantCulture);
            var expected = double.Parse(text, CultureInfo.InvariantCulture);
            Assert.True(BareDecimal.TryParse(text, '.', out var value));
            Assert.Equal(BitConverter.DoubleToInt64Bits(expected), BitConverter.DoubleToInt64Bits(value));
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("1.")]
    [InlineData("1.2.3")]
    [InlineData("1,5")]
    [InlineData("1-2")]
    [InlineData("1e3")]
    [InlineData("12345678901234567890")]
    [InlineData("9007199254740993")]
    public void Anything_else_is_left_to_that_parser(string text) =>
        Assert.False(BareDecimal.TryParse(text, '.', out _));
}
