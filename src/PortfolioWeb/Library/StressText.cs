using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Library;

/// <summary>
/// Stresses and sweeps as flags and addresses write them: DRIVER=LEVEL, and then @PROJECTS for a group.
/// </summary>
internal static partial class StressText
{
    public static string Of(Stress stress)
    {
        var sign = IsRate(stress.Driver) && stress.Level >= 0 ? "+" : "";
        return $"{stress.Driver}={sign}{stress.Level:R}{(stress.Projects is null ? "" : $"@{stress.Projects}")}";
    }

    /// <exception cref="BadInputException">It is not written so.</exception>
    public static Stress Read(string text, string where)
    {
        var (driver, level, projects) = Split(text, where, "DRIVER=LEVEL", "benefits=0.9@department:IT");
        return new(driver, LevelOf(level, driver, where), projects);
    }

    /// <exception cref="BadInputException">It is not DRIVER=FROM:TO:STEPS.</exception>
    public static SweepAxis ReadAxis(string text, string where)
    {
        const string Form = "DRIVER=FROM:TO:STEPS";
        const string Example = "costs=0.8:1.2:5";
        var (driver, levels, projects) = Split(text, where, Form, Example);
        if (levels.Split(':') is not [var from, var to, var count] || !int.TryParse(count, out var steps))
            throw Malformed(text, where, Form, Example);
        return new(driver, LevelOf(from, driver, where), LevelOf(to, driver, where), steps, projects);
    }

    private static bool IsRate(string driver) => Names.Same(driver, new RateDriver().Name);

    private static (string Driver, string Level, string? Projects) Split(
        string text,
        string where,
        string form,
        string example
    )
    {
        if (Parts().Match(text) is not { Success: true, Groups: var parts })
            throw Malformed(text, where, form, example);
        return (parts["driver"].Value.Trim(), parts["level"].Value, Limit.Selection(parts["projects"].Value));
    }

    private static BadInputException Malformed(string text, string where, string form, string example) =>
        new($"\"{text}\" is not {form}. Write it like {example}.", where);

    // A sign marks a change. Without this, "+10%" of the costs would leave a tenth of them, and "11%" would add eleven
    // points to the discount rate.
    private static double LevelOf(string typed, string driver, string where)
    {
        var text = typed.Trim();
        var isSigned = text is ['+' or '-' or '−', ..];
        if (!text.Any(char.IsDigit) || NumberText.Parse(text.TrimStart('+'), DecimalMark.Point) is not { } number)
            throw new BadInputException($"\"{text}\" is not a number. Write it like 1.1, or +10%.", where);
        if (IsRate(driver))
        {
            return isSigned || number == 0
                ? number
                : throw new BadInputException(
                    "Give the discount rate's change with its sign, such as +2% or -1%.",
                    where
                );
        }

        var key = Names.Key(driver);
        var isFactor =
            key is not ("correlation" or SweepAxis.RiskCap) && !key.StartsWith("chance:", StringComparison.Ordinal);
        if (!isFactor && text.StartsWith('+'))
            throw new BadInputException($"Give the level that {driver} becomes, with no plus sign.", where);
        return isFactor && isSigned ? Figures.Tidy(1 + number) : number;
    }

    [GeneratedRegex("^(?<driver>.+?)=(?<level>[^=@]+)(@(?<projects>.+))?$")]
    private static partial Regex Parts();
}
