using MudBlazor;

namespace PortfolioWeb.Pages.Shell;

/// <summary>The colours and type of the components.</summary>
internal static class Theme
{
    public const string Ink = "#17263c";
    public const string Muted = "#566378";
    public const string Grid = "#e3e8ef";
    public const string Fonts = "Inter, system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";

    public static MudTheme Light { get; } = For(":root");

    /// <summary>Applies once theme.js has marked the page, which it does before anything is drawn.</summary>
    public static MudTheme Dark { get; } = For(":root[data-theme=dark]");

    private static MudTheme For(string scope) =>
        new()
        {
            PseudoCss = new() { Scope = scope },
            PaletteDark = new PaletteDark
            {
                Primary = "#86b8f3",
                PrimaryContrastText = "#0f1723",
                Success = "#5cd0ad",
                Warning = "#f0b264",
                Error = "#f59790",
                Info = "#86b8f3",
                InfoContrastText = "#0f1723",
                SuccessContrastText = "#0f1723",
                WarningContrastText = "#0f1723",
                ErrorContrastText = "#0f1723",
                TextPrimary = "#e6ecf4",
                TextSecondary = "#a9b6c8",
                ActionDefault = "#a9b6c8",
                Background = "#0f1723",
                Surface = "#182333",
                LinesDefault = "#2e3c50",
                LinesInputs = "#66768d",
                TableLines = "#2e3c50",
            },
            PaletteLight = new PaletteLight
            {
                Primary = "#1f5fa8",
                Success = "#0a7057",
                Warning = "#985100",
                Error = "#b3372f",
                Info = "#1f5fa8",
                TextPrimary = Ink,
                TextSecondary = Muted,
                Background = "#f5f7fa",
                LinesDefault = Grid,
                TableLines = Grid,
            },
            Typography = new()
            {
                Default = new DefaultTypography
                {
                    FontFamily = [.. Fonts.Split(", ").Select(font => font.Trim('\''))],
                    LetterSpacing = "0",
                },
                Body1 = new Body1Typography { FontSize = ".9375rem", LetterSpacing = "0" },
                Button = new ButtonTypography
                {
                    TextTransform = "none",
                    FontWeight = "600",
                    LetterSpacing = "0",
                },
            },
            LayoutProperties = new() { DefaultBorderRadius = "8px" },
        };
}
