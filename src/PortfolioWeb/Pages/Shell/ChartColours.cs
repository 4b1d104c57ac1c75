namespace PortfolioWeb.Pages.Shell;

/// <summary>Middle tones, which stand out on a light page and a dark one alike.</summary>
internal static class ChartColours
{
    public const string Blue = "#3b7fd0";
    public const string PaleBlue = "#8fb4de";
    public const string Green = "#14997a";
    public const string Amber = "#c77414";
    public const string Red = "#d4534a";
    public const string Purple = "#9466cf";
    public const string Grey = "#a3adbb";
    public const string Slate = "#748298";
    public const string Grid = "rgba(128,142,163,0.22)";

    public static IReadOnlyList<string> Series { get; } = [Blue, Amber, Green, Purple, Red, Slate];

    public static IReadOnlyList<string> Many { get; } =
    [.. Series, "#2fb0c9", "#d264a6", "#8a9a1b", PaleBlue, "#a5714a", Grey];
}
