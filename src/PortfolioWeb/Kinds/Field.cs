using System.Text.Json;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Json;

namespace PortfolioWeb.Kinds;

internal enum Entry
{
    Number,
    Whole,
    Percent,
    Choice,
    Switch,
}

/// <summary>One choice of a scenario, as a form asks for it.</summary>
/// <param name="Key">The name of its property in the kind's choices.</param>
internal sealed record Field(string Key, string Label, Entry Entry, string? Help = null)
{
    public string? Unit { get; init; }

    /// <summary>What a blank, or no choice, means. Null where one is not allowed.</summary>
    public string? Blank { get; init; }

    public IReadOnlyList<(string Value, string Text)> Options { get; init; } = [];

    /// <summary>Whether it applies, given the other choices. If not, it is hidden and left at its default.</summary>
    public Func<JsonObject, bool> Applies { get; init; } = _ => true;

    public static JsonObject ValuesOf(AnalysisChoices choices) =>
        JsonSerializer.SerializeToNode(choices, StoredFormat.KindsOnly)!.AsObject();

    public static AnalysisChoices ChoicesOf(JsonObject values) =>
        values.Deserialize<AnalysisChoices>(StoredFormat.KindsOnly)!;

    public string Describe(JsonObject values)
    {
        if (values[Key] is not { } value)
            return Blank ?? "";
        return Entry switch
        {
            Entry.Switch => (bool)value ? "yes" : "no",
            Entry.Choice => Options.FirstOrDefault(option => option.Value == (string?)value).Text ?? $"{value}",
            Entry.Percent => $"{Figures.Exact(100 * (double)value)}%",
            Entry.Number or Entry.Whole => WithUnit((double)value),
        };
    }

    private string WithUnit(double number)
    {
        // It is "1 row", but the "s" of seconds is not a plural.
        var unit = number == 1 && Unit is { Length: > 1 } ? Unit.TrimEnd('s') : Unit;
        return $"{Figures.Exact(number)} {unit}".Trim();
    }
}
