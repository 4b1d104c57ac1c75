using System.Text.RegularExpressions;

namespace PortfolioWeb.Files.Export;

/// <summary>Text that a spreadsheet would take for a formula.</summary>
internal static partial class FormulaText
{
    public static bool LooksLikeOne(string text) => text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..];

    /// <summary>
    /// With an apostrophe wherever a cell could begin: a spreadsheet set up for semicolons splits a CSV there.
    /// </summary>
    public static string Defused(string text) => Start().Replace(text, "$0'");

    [GeneratedRegex(@"(?:^|[;\t\r\n])(?=[\s""]*[=+\-@＝＋－＠])")]
    private static partial Regex Start();
}
