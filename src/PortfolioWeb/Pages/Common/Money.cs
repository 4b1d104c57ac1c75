using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Common;

/// <summary>Writes amounts of one kind alike: the same decimals, thousands marks and unit.</summary>
/// <param name="Scale">The size of the larger amounts, which sets the decimals.</param>
public sealed partial record Money(string? Unit, double Scale)
{
    public int Decimals =>
        Scale <= 0 ? 0 : Math.Clamp(3 - (int)Math.Floor(Math.Log10(Scale)), Scale < 10_000 ? 1 : 0, 10);

    /// <summary>Without the unit, for tables and axes that state it once.</summary>
    public string Number(double value) =>
        (Math.Round(value, Decimals, MidpointRounding.AwayFromZero) + 0.0).ToString($"N{Decimals}").Replace('-', '−');

    /// <summary>"$1,250.5M" for a unit such as $M, otherwise "1,250.5 kEUR".</summary>
    public string Amount(double value)
    {
        var number = Number(value);
        if (Unit is null)
            return number;
        return SymbolFirst().Match(Unit) is { Success: true } parts
            ? $"{(number[0] == '−' ? "−" : "")}{parts.Groups[1]}{number.TrimStart('−')}{parts.Groups[2]}"
            : $"{number}\u00A0{Unit}";
    }

    public string Heading(string text) => Unit is null ? text : $"{text} ({Unit})";

    /// <summary>"+12.5", "−3.0" or "0.0".</summary>
    public string WithSign(double value) =>
        (Math.Round(value, Decimals, MidpointRounding.AwayFromZero) > 0 ? "+" : "") + Number(value);

    /// <summary>Between the amounts as they are written, so that a reader's own subtraction agrees.</summary>
    public double Change(double before, double after) =>
        Math.Round(after, Decimals, MidpointRounding.AwayFromZero)
        - Math.Round(before, Decimals, MidpointRounding.AwayFromZero);

    /// <summary>For an upper bound, so that it never claims more than was proven.</summary>
    public double RoundedUp(double amount) => Math.Round(amount, Decimals, MidpointRounding.ToPositiveInfinity);

    public double RoundedDown(double amount) => Math.Round(amount, Decimals, MidpointRounding.ToNegativeInfinity);

    /// <summary>Whether it would be written as something other than 0.</summary>
    public bool Shows(double amount) => Math.Round(amount, Decimals, MidpointRounding.AwayFromZero) != 0;

    internal static Money For(Study study, IEnumerable<Portfolio> portfolios) =>
        new(
            study.Settings.Currency,
            portfolios
                .Select(portfolio => Math.Max(Math.Abs(portfolio.ExpectedNpv), Math.Abs(portfolio.Deviation())))
                .DefaultIfEmpty()
                .Max()
        );

    internal static Money For(Study study, Limit limit) =>
        new(
            study.Resources.First(column => Names.Same(column.Resource, limit.Resource)).Unit,
            Math.Max(Math.Abs(limit.Max ?? 0), Math.Abs(limit.Min ?? 0)) is > 0 and var size ? size : 100
        );

    [GeneratedRegex(@"^([A-Z]{0,2}\p{Sc}) ?((?:k|K|m|M|MM|bn|B)?(?:/\w+)?)$")]
    private static partial Regex SymbolFirst();
}
