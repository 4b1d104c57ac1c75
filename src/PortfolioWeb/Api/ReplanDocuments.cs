using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;

namespace PortfolioWeb.Api;

/// <param name="Driver">use:RESOURCE, costs, benefits, price, discount rate, correlation or chance:RISK.</param>
/// <param name="Level">
/// A factor; for the discount rate its change; for a correlation or a chance its new figure.
/// </param>
/// <param name="Projects">Ids separated by ";" or "COLUMN:VALUE"; null for all.</param>
internal sealed record StressEntry(string Driver, double Level, string? Projects = null)
{
    public static StressEntry Of(Stress stress) => new(stress.Driver, stress.Level, stress.Projects);

    public static List<Stress> Read(IReadOnlyList<StressEntry>? entries) =>
        [
            .. ScenarioChoices
                .Whole(entries ?? [], "stresses")
                .Select(one => new Stress(one.Driver, one.Level, Limit.Selection(one.Projects))),
        ];
}

/// <summary>An approved plan.</summary>
/// <param name="MaxChanges">How many projects may be added or dropped; null for any number.</param>
/// <param name="Decision">The decision that it came from, which exports start their bridge from.</param>
internal sealed record BaselineEntry(IReadOnlyList<string> Funded, int? MaxChanges = null, Guid? Decision = null);

/// <param name="Breaches">The limits and rules that the approved plan now breaks.</param>
/// <param name="Gone">Its projects that have left the list.</param>
/// <param name="Plans">From the fewest changes that fit, to the number that gives the best of all.</param>
internal sealed record ChangesAnswer(
    double ApprovedValue,
    IReadOnlyList<string> Breaches,
    IEnumerable<string> Gone,
    IEnumerable<ChangeEntry> Plans
);

/// <param name="Stopped">The started projects that the best plan would drop if all were released.</param>
/// <param name="Gain">What that adds to the objective; null if they cannot all be finished.</param>
internal sealed record ReleaseAnswer(IReadOnlyList<string> Stopped, double? Gain, bool Proven);

/// <param name="Plans">The next best first. Fewer than were asked for come back if no other differs enough.</param>
/// <param name="Proven">Every search ended in time.</param>
internal sealed record AlternativesAnswer(IEnumerable<RunPoint> Plans, bool Proven);

/// <param name="Point">The key of the portfolio; by default the best within the run's tolerance.</param>
/// <param name="Projects">The drivers move only for these; null for all.</param>
internal sealed record TornadoRequest(string? Point = null, string? Projects = null);

/// <param name="Column">One of the study's totals. Equal figures are a tier.</param>
/// <param name="KeepTop">Also finds the best plan that keeps so many of the first projects.</param>
internal sealed record FollowRequest(
    string Column,
    bool HighestFirst = false,
    WhenShort WhenShort = WhenShort.Skip,
    int? KeepTop = null
);

/// <param name="Driver">As for a stress, or "risk cap".</param>
internal sealed record SweepAxisEntry(string Driver, double From, double To, int Steps, string? Projects = null);

/// <param name="Axes">One or two.</param>
internal sealed record SweepRequest(IReadOnlyList<SweepAxisEntry> Axes, string? Point = null);
