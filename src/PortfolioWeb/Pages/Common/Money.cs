using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Common;

/// <summary>Writes amounts of one kind alike: the same decimals, thousands marks and unit.</summary>
/// <param name="Scale">The size of the larger amounts, which sets the decimals.</param>
public sealed partial record Money(string? Unit, double Scale)
{
    /// <summary>Enough for four significant digits of the scale, and at least one below 10,000.</summary>
    public int Decimals
    {
        get
        {
            if (Scale <= 0)
                return 0;
            var forFourDigits = 3 - (int)Math.Floor(Math.Log10(Scale));
            return Math.Clamp(forFourDigits, Scale < 10_000 ? 1 : 0, 10);
        }
    }

    /// <summary>Without the unit, for tables and axes that state it once.</summary>
    /// <remarks>Adding 0.0 turns a negative zero into a plain one.</remarks>
    public string Number(double value) => (Rounded(value) + 0.0).ToString($"N{Decimals}").Replace('-', '−');

    /// <summary>"$1,250.5M" for a unit such as $M, otherwise "1,250.5 kEUR".</summary>
    public string Amount(double value)
    {
        var number = Number(value);
        if (Unit is null)
            return number;
        var unit = SymbolFirst().Match(Unit);
        if (!unit.Success)
            return $"{number}\u00A0{Unit}";
        var sign = number[0] == '−' ? "−" : "";
        return $"{sign}{unit.Groups[1]}{number.TrimStart('−')}{unit.Groups[2]}";
    }

    public string Heading(string text) => Unit is null ? text : $"{text} ({Unit})";

    /// <summary>"+12.5", "−3.0" or "0.0".</summary>
    public string WithSign(double value) => (Rounded(value) > 0 ? "+" : "") + Number(value);

    /// <summary>Between the amounts as they are written, so that a reader's own subtraction agrees.</summary>
    public double Change(double before, double after) => Rounded(after) - Rounded(before);

    /// <summary>For an upper bound, so that it never claims more than was proven.</summary>
    public double RoundedUp(double amount) => Math.Round(amount, Decimals, MidpointRounding.ToPositiveInfinity);

    public double RoundedDown(double amount) => Math.Round(amount, Decimals, MidpointRounding.ToNegativeInfinity);

    /// <summary>Whether it would be written as something other than 0.</summary>
    public bool Shows(double amount) => Rounded(amount) != 0;

    internal static Money For(Study study, IEnumerable<Portfolio> portfolios)
    {
        var sizes = portfolios.Select(one => Math.Max(Math.Abs(one.ExpectedNpv), Math.Abs(one.Deviation())));
        return new(study.Settings.Currency, sizes.DefaultIfEmpty().Max());
    }

    internal static Money For(Study study, Limit limit)
    {
        var unit = study.Resources.First(column => Names.Same(column.Resource, limit.Resource)).Unit;
        var size = Math.Max(Math.Abs(limit.Max ?? 0), Math.Abs(limit.Min ?? 0));
        return new(unit, size > 0 ? size : 100);
    }

    private double Rounded(double amount) => Math.Round(amount, Decimals, MidpointRounding.AwayFromZero);

    [GeneratedRegex(@"^([A-Z]{0,2}\p{Sc}) ?((?:k|K|m|M|MM|bn|B)?(?:/\w+)?)$")]
    private static partial Regex SymbolFirst();
}
