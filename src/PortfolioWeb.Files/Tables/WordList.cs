using System.Globalization;
using System.Text;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.Tables;

/// <summary>
/// Words and phrases that mean one thing. They match whatever the accents, letter case and punctuation.
/// </summary>
/// <param name="phrases">Separated by ";".</param>
internal sealed class WordList(string phrases)
{
    private readonly HashSet<string> known = [.. phrases.Split(';').Select(Plain)];

    /// <summary>In lower case and without accents, with one space for whatever is not a letter or a digit.</summary>
    public static string Plain(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (var letter in Names.Key(text).Replace("ß", "ss").Normalize(NormalizationForm.FormD))
        {
            if (char.GetUnicodeCategory(letter) != UnicodeCategory.NonSpacingMark)
                plain.Append(char.IsLetterOrDigit(letter) ? letter : ' ');
        }

        return Names.Key(plain.ToString());
    }

    /// <summary>The text is one of them.</summary>
    public bool Has(string text) => known.Contains(Plain(text));

    /// <summary>One of them stands in the text, as whole words.</summary>
    public bool OccursIn(string text)
    {
        var padded = $" {Plain(text)} ";
        return known.Any(phrase => padded.Contains($" {phrase} ", StringComparison.Ordinal));
    }
}
