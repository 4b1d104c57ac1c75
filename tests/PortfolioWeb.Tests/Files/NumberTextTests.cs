using System.Globalization;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Tests.Files;

public class NumberTextTests
{
    [Theory]
    [InlineData("$2,500.50", 2500.5, null)]
    [InlineData("($250.00)", -250.0, null)]
    [InlineData("1.234,5 €", null, 1234.5)]
    [InlineData("1\u00A0234,5", null, 1234.5)]
    [InlineData("1'234.5", 1234.5, null)]
    [InlineData("12,34,567", 1234567.0, null)]
    [InlineData("1.234", 1.234, 1234.0)]
    [InlineData("0.125", 0.125, null)]
    [InlineData("7%", 0.07, 0.07)]
    [InlineData("\u22125", -5.0, -5.0)]
    [InlineData("5-", -5.0, -5.0)]
    [InlineData("1.5E+3", 1500.0, null)]
    [InlineData("$ -", 0.0, 0.0)]
    [InlineData("1,23.4", null, null)]
    [InlineData("(-5)", null, null)]
    [InlineData("5k", null, null)]
    [InlineData("10-20", null, null)]
    [InlineData("1.2.2027", null, null)]
    [InlineData("NaN", null, null)]
    [InlineData("1e999", null, null)]
    [InlineData("$", null, null)]
    public void Text_is_read_under_each_decimal_mark_or_refused(string text, double? withPoint, double? withComma)
    {
        Assert.Equal(withPoint, NumberText.Parse(text, DecimalMark.Point));
        Assert.Equal(withComma, NumberText.Parse(text, DecimalMark.Comma));
    }

    [Fact]
    public void Whatever_a_culture_writes_is_read_back()
    {
        var random = new Random(2027);
        string[] names = ["en-US", "de-DE", "fr-FR", "de-CH", "sv-SE", "en-IN", "pt-BR"];
        string[] formats = ["N2", "F2", "C2"];
        for (var k = 0; k < 3000; k++)
        {
            var cents = random.NextInt64(-99_999_999_999, 99_999_999_999) >> random.Next(36);
            var name = names[k % 7];
            var format = formats[k % 3];
            var culture = CultureInfo.GetCultureInfo(name);
            var text = (cents / 100m).ToString(format, culture);
            Assert.Equal(
                (text, cents / 100.0),
                (
                    text,
                    NumberText.Parse(
                        text,
                        culture.NumberFormat.NumberDecimalSeparator == "." ? DecimalMark.Point : DecimalMark.Comma
                    )
                )
            );
        }
    }
}
