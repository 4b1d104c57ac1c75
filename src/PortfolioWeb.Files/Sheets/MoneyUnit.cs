using System.Text.RegularExpressions;

namespace PortfolioWeb.Files.Sheets;

/// <summary>A unit of money as a header writes it, such as "$k", "EUR m" or "£000".</summary>
/// <param name="Currency">As <see cref="NumberText.CurrencyOf"/> gives it. Null when the unit names none.</param>
internal sealed partial record MoneyUnit(string? Currency, double Scale)
{
    private static readonly Dictionary<string, double> Multiples = new (string Words, double Scale)[]
    {
        ("k;tsd;thousand;thousands;tausend;milliers;miles", 1e3),
        ("m;mm;mn;mln;mio;mill;million;millions;millionen;millones", 1e6),
        ("b;bn;bln;mrd;md;billion;billions;milliard;milliards;milliarden", 1e9),
    }
        .SelectMany(multiple => multiple.Words.Split(';'), (multiple, word) => (word, multiple.Scale))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>Null for any other unit.</summary>
    public static MoneyUnit? Of(string? unit)
    {
        if (unit is null)
            return null;
        var currency = NumberText.CurrencyOf(unit.ToUpperInvariant()) ?? NumberText.CurrencyOf(unit);
        var rest = Filling().Replace(NumberText.WithoutCurrency(unit), "");
        return rest switch
        {
            "" => currency is null ? null : new(currency, 1),
            "000" or "000s" or "1000" or "1000s" => new(currency, 1e3),
            "T" when currency is not null => new(currency, 1e3),
            _ => Multiples.TryGetValue(rest, out var scale) ? new(currency, scale) : null,
        };
    }

    /// <summary>Takes the multiple out of an amount such as "$1.2M" or "450 k€". Null when it has none.</summary>
    public static (string Number, double Scale)? Split(string amount)
    {
        var match = Suffixed().Match(amount);
        var multiple = match.Groups["multiple"].Value;

        // German writes T€ for thousands of euros.
        if (multiple == "T" && match.Groups["rest"].Value.Trim() is "€" or "EUR")
            multiple = "k";
        if (!Multiples.TryGetValue(multiple, out var scale))
            return null;
        return (match.Groups["number"].Value + match.Groups["rest"].Value, scale);
    }

    [GeneratedRegex(@"\bin\b|[\s'’.,]", RegexOptions.IgnoreCase)]
    private static partial Regex Filling();

    [GeneratedRegex(@"^(?<number>.*[0-9])\s*(?<multiple>\p{L}+?)\.?(?<rest>\s*(\p{Sc}|[A-Z]{3})?\s*\)?)$")]
    private static partial Regex Suffixed();
}
