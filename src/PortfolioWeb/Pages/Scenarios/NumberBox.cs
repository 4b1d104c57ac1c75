using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Pages.Scenarios;

/// <summary>
/// A number as it is being typed. Text that is not a number stays, with an error; it never becomes a blank.
/// </summary>
public sealed class NumberBox(double? initial = null)
{
    private bool typed;
    private bool isUnitKnown;
    private string? unit;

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
            Value = Read(value);
        }
    }

    public double? Value { get; private set; } = initial;

    public bool MayBeNegative { get; init; } = true;

    public string? Error =>
        Value switch
        {
            null when unit is not null && HasMultiple => $"Write a plain number, in {unit}",
            null when !string.IsNullOrWhiteSpace(Text) => "Write a number like 1,250.5",
            < 0 when !MayBeNegative => "Use 0 or more",
            _ => null,
        };

    /// <summary>How an amount such as 20M was read. Null for anything else.</summary>
    public string? Reading => HasMultiple && Value is { } amount ? $"= {Figures.Exact(amount)} {unit}".TrimEnd() : null;

    private bool HasMultiple => typed && Text is not null && TypedAmount.IsOne(Text);

    internal static NumberBox InPercent(double? share) => new((double?)((decimal?)share * 100));

    /// <summary>From now on an amount such as 20M is understood, and put into this unit.</summary>
    internal void ReadIn(string? newUnit)
    {
        isUnitKnown = true;
        unit = newUnit;
        if (typed)
            Value = Read(Text);
    }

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

    private double? Read(string? text)
    {
        if (text?.Any(char.IsDigit) != true)
            return null;
        var plain = NumberText.Parse(text.AsSpan().Trim(), DecimalMark.Point);
        return plain ?? (isUnitKnown ? TypedAmount.In(unit, text) : null);
    }

    // With thousands marks where that loses no digit, so that opening and saving changes nothing.
    private string Shown(double number)
    {
        // A round budget is too long for a narrow field, and easier to read in millions.
        if (MoneyUnit.Of(unit) is { Scale: 1 } && Math.Abs(number) >= 1e7 && number % 1e4 == 0)
            return $"{Figures.Exact(number / 1e6)}M";

        var grouped = Figures.Exact(number);
        return NumberText.Parse(grouped, DecimalMark.Point) == number ? grouped : number.ToString("R");
    }
}
