using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Pages.Scenarios;

/// <summary>A number as it is being typed. Text that is not a number stays, with an error; it never becomes a blank.</summary>
public sealed class NumberBox(double? value = null)
{
    public string? Text { get; set; } = value is { } number ? Shown(number) : null;

    public double? Value => Text?.Any(char.IsDigit) == true ? NumberText.Parse(Text.AsSpan().Trim(), DecimalMark.Point) : null;

    public bool MayBeNegative { get; init; } = true;

    public string? Error => Value is null && !string.IsNullOrWhiteSpace(Text) ? "Write a number like 1,250.5" : Value < 0 && !MayBeNegative ? "Use 0 or more" : null;

    // With thousands marks where that loses no digit, so that opening and saving changes nothing.
    private static string Shown(double number) =>
        Engine.Studies.Figures.Exact(number) is var grouped && NumberText.Parse(grouped, DecimalMark.Point) == number ? grouped : number.ToString("R");
}
