using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Storage;

/// <summary>The names that users give to studies, scenarios and runs.</summary>
internal static class Naming
{
    public const int Longest = 120;

    public static string Clean(string name) =>
        Storable(name).Trim() is { Length: > 0 and <= Longest } clean
            ? clean
            : throw new BadInputException($"Give a name of 1 to {Longest} characters.");

    /// <summary>PostgreSQL's text holds neither a NUL nor half of a surrogate pair.</summary>
    public static string Storable(string text) =>
        System.Text.Encoding.UTF8.GetString(System.Text.Encoding.UTF8.GetBytes(text)).Replace('\0', '\uFFFD');

    public static string Shorten(string name, int spare = 0)
    {
        if (name.Length <= Longest - spare)
            return name;

        // One place goes to the ellipsis, and the cut must not fall inside a surrogate pair.
        var kept = Longest - spare - 1;
        if (char.IsLowSurrogate(name[kept]))
            kept--;
        return $"{name[..kept]}…";
    }

    public static string CopyOf(string name) => $"{Shorten(name, spare: 7)} (copy)";
}
