using System.Text.RegularExpressions;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Trials;

/// <summary>
/// A simulation names an output after its project and what it measures, as in "Quarry / NPV". Only a value will do:
/// "Quarry / Cost" holds no trials of what the project is worth.
/// </summary>
internal static partial class OutputNames
{
    private const string Value =
        "(?:npv|net present value|present value|value|kapitalwert|barwert|nbw|ncw|van|vpn|vpl|nuvärde|nåverdi)";
    private const string Joint = @"[\s_/:|.,()\[\]–-]";

    /// <summary>The project whose trials a column with this header holds, or null.</summary>
    public static string? ProjectOf(string header, ProjectIds ids)
    {
        if (ids.Find(header) is { } id)
            return id;
        if (!header.Any(char.IsLetter))
            return null;
        return Named(header, ids) ?? Named(Vocabulary.WithoutUnit(header), ids);
    }

    private static string? Named(string header, ProjectIds ids)
    {
        if (Measure().Match(header) is not { Success: true } measure)
            return null;
        var rest = header.Remove(measure.Index, measure.Length);
        return ids.Find(rest) ?? ids.Find(FoldedWords.Trimmed(rest));
    }

    [GeneratedRegex(
        $@"^{Value}{Joint}+(?:(?:of|for) )?|{Joint}{{1,5}}{Value}[)\]]?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Measure();
}
