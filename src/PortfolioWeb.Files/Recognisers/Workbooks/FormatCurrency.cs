using System.Text.RegularExpressions;

namespace PortfolioWeb.Files.Recognisers.Workbooks;

/// <summary>Finds the currency that only a cell's number format shows.</summary>
internal static partial class FormatCurrency
{
    // Three capitals are as often a unit, such as FTE or BOE, so only known codes count.
    private const string Codes =
        "AED|ARS|AUD|BDT|BGN|BHD|BRL|CAD|CHF|CLP|CNY|COP|CZK|DKK|EGP|EUR|GBP|GHS|HKD|HUF|IDR|ILS|INR|ISK|JPY|KES|KRW|"
        + "KWD|KZT|LKR|MAD|MXN|MYR|NGN|NOK|NZD|OMR|PEN|PHP|PKR|PLN|QAR|RMB|RON|RSD|RUB|SAR|SEK|SGD|THB|TRY|TWD|TZS|"
        + "UAH|UGX|USD|VND|XAF|XOF|ZAR";

    private const string Words = "kr|Kr|zł|Kč|Ft|lei|S?Fr|Rs|Rp|RM|TL|руб|грн|лв";

    /// <summary>Its sign or code, without any scale such as the k of k€. Null when there is none.</summary>
    /// <param name="declared">What stands for the currency in a part such as [$€-407].</param>
    /// <param name="shown">The rest of the format, without its quotes.</param>
    public static string? In(string? declared, string shown)
    {
        var known = Currency().Match(declared ?? shown);
        return known.Success ? known.Groups["name"].Value : declared;
    }

    [GeneratedRegex(
        $@"(?<!\p{{L}})[kKmMT]?(?<name>{Codes}|{Words})(?!\p{{L}})"
            + @"|(?<name>(?:US|AU?|CA?|NZ|HK|NT|MX|R|S)\$|\p{Sc}|[円元원])"
    )]
    private static partial Regex Currency();
}
