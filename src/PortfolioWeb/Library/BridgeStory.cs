using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Library;

/// <summary>A step of a bridge, for the command and the API, with its amount by project.</summary>
internal sealed record BridgeStepEntry(string Cause, double Amount, IEnumerable<BridgePartEntry> Projects);

internal sealed record BridgePartEntry(string Id, double Amount);

/// <summary>Scripts depend on these names: add, but never rename or remove.</summary>
/// <param name="Steps">
/// estimates, assumptions, dropped, added, moved and synergies. They add up from one to the other.
/// </param>
internal sealed record BridgeEntry(
    double From,
    double To,
    IEnumerable<BridgeStepEntry> Steps,
    IEnumerable<string> Sentences
);

/// <summary>A bridge in words and as a waterfall.</summary>
internal sealed class BridgeStory
{
    private const int MostNamed = 3;

    private readonly Bridge bridge;
    private readonly (string From, string To) names;
    private readonly Axis value;

    public BridgeStory(string fromName, BridgeEnd from, string toName, BridgeEnd to)
    {
        bridge = Bridge.Between(from, to);
        names = (fromName, toName);
        value = Axes.ValueOf(to.Study, to.Choices, Math.Max(Math.Abs(bridge.From), Math.Abs(bridge.To)));
    }

    private Money Money => value.Money;

    public BridgeEntry Entry() => new(bridge.From, bridge.To, bridge.Steps.Select(EntryOf), Sentences());

    public List<FloatingBar> Bars()
    {
        List<FloatingBar> bars = [Total(names.From, bridge.From)];
        foreach (var (step, before, amount) in Shown())
        {
            var colour = amount < 0 ? ChartColours.Red : ChartColours.Green;
            bars.Add(new(TitleOf(step), Signed(amount), new BarPart(before, before + step.Amount, colour)));
        }

        return [.. bars, Total(names.To, bridge.To)];

        FloatingBar Total(string name, double total) =>
            new(name, Money.Amount(total), new BarPart(0, total, ChartColours.Blue));
    }

    public List<string> Sentences()
    {
        var change = Money.Change(bridge.From, bridge.To);
        var verb = change < 0 ? "falls" : "rises";
        var headline = Money.Shows(change)
            ? $"{value.Title} {verb} by {Money.Amount(Math.Abs(change))}, from {Money.Amount(bridge.From)} to "
                + $"{Money.Amount(bridge.To)}."
            : $"{value.Title} stays at {Money.Amount(bridge.To)}.";
        return [headline, .. Shown().Select(one => SentenceOf(one.Step, one.Amount))];
    }

    public TextTable ByProject() =>
        new(
            ["Step", "Project", Money.Heading("Change")],
            [
                .. bridge.Steps.SelectMany(
                    step => step.Parts,
                    string[] (step, part) => [TitleOf(step), Words.Title(part.Project), Money.WithSign(part.Amount)]
                ),
            ]
        )
        {
            TextColumns = 2,
        };

    public MemoryTable Sheet()
    {
        List<object?[]> rows =
        [
            ["from", null, bridge.From],
        ];
        foreach (var step in bridge.Steps.Select(EntryOf))
        {
            rows.AddRange(step.Projects.Select(object?[] (part) => [step.Cause, part.Id, part.Amount]));
            if (!step.Projects.Any() && Money.Shows(step.Amount))
                rows.Add([step.Cause, null, step.Amount]);
        }

        return Kinds.Kind.Sheet("bridge", ["step", "project", "amount"], [.. rows, ["to", null, bridge.To]]);
    }

    private static BridgeStepEntry EntryOf(BridgeStep step) =>
        new(
            step.Cause.ToString().ToLowerInvariant(),
            step.Amount,
            step.Parts.Select(part => new BridgePartEntry(part.Project.Id, part.Amount))
        );

    private static string TitleOf(BridgeStep step) =>
        step.Cause switch
        {
            BridgeCause.Estimates => "Changed estimates",
            BridgeCause.Assumptions => "Changed assumptions",
            BridgeCause.Dropped => "Projects dropped",
            BridgeCause.Added => "Projects added",
            BridgeCause.Moved => "Other shares or starts",
            BridgeCause.Synergies => "Synergies",
        };

    // Each amount is the change in the running total as it is written, so that a reader's own sum comes out exactly.
    private List<(BridgeStep Step, double Before, double Amount)> Shown()
    {
        var steps = bridge.Steps.Where(step => step.Parts.Count > 0 || Money.Shows(step.Amount)).ToList();
        List<(BridgeStep, double, double)> shown = [];
        var total = bridge.From;
        foreach (var step in steps)
        {
            var after = ReferenceEquals(step, steps[^1]) ? bridge.To : total + step.Amount;
            shown.Add((step, total, Money.Change(total, after)));
            total = after;
        }

        return shown;
    }

    private string Signed(double amount) => (amount > 0 ? "+" : "") + Money.Amount(amount);

    private string SentenceOf(BridgeStep step, double amount)
    {
        var effect = $"{(amount < 0 ? "takes off" : "adds")} {Money.Amount(Math.Abs(amount))}";
        var count = Words.Count(step.Parts.Count, "project");
        var named = Names.List([.. step.Parts.Select(part => Words.Title(part.Project))], MostNamed);
        return step.Cause switch
        {
            BridgeCause.Estimates => $"The change in the estimates of {count} {effect}; the largest is that of "
                + $"{Words.Title(step.Parts[0].Project)}, at {Signed(step.Parts[0].Amount)}.",
            BridgeCause.Assumptions =>
                $"The change in {Names.List([.. bridge.Assumptions.DefaultIfEmpty("the assumptions")])} {effect}.",
            BridgeCause.Dropped => $"Dropping {count} {effect}: {named}.",
            BridgeCause.Added => $"Taking on {count} {effect}: {named}.",
            BridgeCause.Moved => $"Another share or start for {count} {effect}: {named}.",
            BridgeCause.Synergies => $"The change in synergies {effect}.",
        };
    }
}
