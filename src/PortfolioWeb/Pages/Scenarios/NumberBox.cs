using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Pages.Scenarios;

/// <summary>
/// A number as it is being typed. Text that is not a number stays, with an error; it never becomes a blank.
/// </summary>
public sealed class NumberBox(double? initial = null)
{
    private bool typed;

    // An uploaded matrix makes half a million of these, so the text is only written for those that are shown.
    public string? Text
    {
        get
        {
            if (typed)
                return field;
            return Value is { } number ? Shown(number) : null;
        }
        set
        {
            field = value;
            typed = true;
            var hasDigit = value?.Any(char.IsDigit) == true;
            Value = hasDigit ? NumberText.Parse(value.AsSpan().Trim(), DecimalMark.Point) : null;
        }
    }

    public double? Value { get; private set; } = initial;

    public bool MayBeNegative { get; init; } = true;

    public string? Error =>
        Value switch
        {
            null when !string.IsNullOrWhiteSpace(Text) => "Write a number like 1,250.5",
            < 0 when !MayBeNegative => "Use 0 or more",
            _ => null,
        };

    internal static NumberBox InPercent(double? share) => new((double?)((decimal?)share * 100));

    /// <summary>Null for a blank, and for what is no number, which is added to the problems.</summary>
    internal double? Number(string where, List<Problem> problems)
    {
        if (Error is not null)
            problems.Add(new($"\"{Text}\" is not a number. {Error}.", where));
        return Error is null ? Value : null;
    }

    internal double? Percent(string where, List<Problem> problems)
    {
        if (Number(where, problems) is not { } percent)
            return null;

        // Text with a percent sign was already divided by 100 when it was parsed.
        return Math.Round(Text!.Contains('%') ? percent : percent / 100, 14);
    }

    internal int? Whole(string where, List<Problem> problems)
    {
        if (Number(where, problems) is not { } number)
            return null;
        if (number == (int)number)
            return (int)number;
        problems.Add(new("Give a whole number, of at most nine digits.", where));
        return null;
    }

    // With thousands marks where that loses no digit, so that opening and saving changes nothing.
    private static string Shown(double number)
    {
        var grouped = Figures.Exact(number);
        return NumberText.Parse(grouped, DecimalMark.Point) == number ? grouped : number.ToString("R");
    }
}
