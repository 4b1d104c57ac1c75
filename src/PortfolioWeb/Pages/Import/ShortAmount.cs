using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Pages.Import;

/// <summary>Amounts as a planner says them, such as $9.35M.</summary>
internal static class ShortAmount
{
    public static string Of(double? amount, string? unit)
    {
        if (amount is not { } known || !double.IsFinite(known))
            return "–";
        if (unit is null)
            return Figures.Exact(Math.Round(known, Math.Abs(known) < 1e4 ? 4 : 0));
        if (
            MoneyUnit.Of(unit) is not { Currency: { Length: 1 } sign } money
            || !unit.StartsWith(sign, StringComparison.Ordinal)
        )
        {
            return $"{Figures.Rounded(known)} {unit}";
        }

        var size = Math.Abs(known) * money.Scale;
        var digits =
            size < 1e6
                ? Figures.Exact(Math.Round(size, size < 1e3 ? 2 : 0))
                : $"{Figures.Exact(Math.Round(size / 1e6, 3))}M";
        return $"{(known < 0 ? "−" : "")}{sign}{digits}";
    }
}
