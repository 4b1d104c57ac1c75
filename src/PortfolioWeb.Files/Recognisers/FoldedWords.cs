using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.Recognisers;

/// <param name="Key">In small letters, without accents.</param>
/// <param name="Start">Where it stands in its text.</param>
internal readonly record struct FoldedWord(string Key, int Start, int End);

/// <summary>The words of a label, so that "Adj. Close", "adj_close" and "adjClose" are all the same.</summary>
internal static partial class FoldedWords
{
    public static List<FoldedWord> In(string text) =>
        [
            .. Word()
                .Matches(text)
                .Select(word => new FoldedWord(Fold(word.Value), word.Index, word.Index + word.Length)),
        ];

    /// <summary>The words run together.</summary>
    public static string Key(string text) => Key(In(text));

    public static string Key(IEnumerable<FoldedWord> words) => string.Concat(words.Select(word => word.Key));

    /// <summary>The keys of phrases that are separated by commas.</summary>
    public static HashSet<string> Set(string phrases) => [.. phrases.Split(',').Select(Key)];

    /// <summary>Without the signs that joined it to the rest of a label.</summary>
    public static string Trimmed(string name) => name.Trim(" _.-–:/|,'\"()[]".ToCharArray());

    private static string Fold(string word)
    {
        var letters = Names.Key(word).Normalize(NormalizationForm.FormD);
        return string.Concat(letters.Where(one => char.GetUnicodeCategory(one) != UnicodeCategory.NonSpacingMark));
    }

    [GeneratedRegex(@"(?:\p{Lu}\p{M}*)+(?![\p{Ll}\p{M}])|\p{Lu}?[\p{Ll}\p{M}]+|[\p{Lo}\p{Lm}]+|\p{N}+")]
    private static partial Regex Word();
}
