using MudBlazor;

namespace PortfolioWeb.Pages.Shell;

/// <summary>The colours and type of both the components and the charts.</summary>
internal static class Theme
{
    public const string Ink = "#17263c";
    public const string Muted = "#566378";
    public const string Grid = "#e3e8ef";
    public const string Blue = "#1f5fa8";
    public const string PaleBlue = "#8fb4de";
    public const string Green = "#0b7a5e";
    public const string Amber = "#a85a00";
    public const string Red = "#b3372f";
    public const string Grey = "#a3adbb";
    public const string Fonts = "Inter, system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";

    public static MudTheme Default { get; } = new()
    {
        PaletteLight = new PaletteLight
        {
            Primary = Blue,
            Success = Green,
            Warning = Amber,
            Error = Red,
            Info = Blue,
            TextPrimary = Ink,
            TextSecondary = Muted,
            Background = "#f5f7fa",
            LinesDefault = Grid,
            TableLines = Grid,
        },
        Typography = new()
        {
            Default = new DefaultTypography { FontFamily = [.. Fonts.Split(", ").Select(font => font.Trim('\''))], LetterSpacing = "0" },
            Body1 = new Body1Typography { FontSize = ".9375rem", LetterSpacing = "0" },
            Button = new ButtonTypography { TextTransform = "none", FontWeight = "600", LetterSpacing = "0" },
        },
        LayoutProperties = new() { DefaultBorderRadius = "8px" },
    };
}
