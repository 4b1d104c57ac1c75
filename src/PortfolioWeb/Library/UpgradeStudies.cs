using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Jobs;
using PortfolioWeb.Kinds.Sensors;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Library;

/// <param name="Budget">
/// For all upgrades together; by default half of what they would cost, or the dearest one if that is more.
/// </param>
/// <param name="CostPer">
/// What one cost figure pays for: reading (the time until the next), minute, hour, day, week, month or year. By default
/// what the cost's unit says, or else reading.
/// </param>
/// <param name="Years">How long an upgrade lasts.</param>
internal sealed record UpgradeRequest(
    double? Budget = null,
    string? CostPer = null,
    int Years = 5,
    double DiscountRate = 0.08
);

/// <summary>Turns a ranking of sensors into a selection of projects, one for each upgrade.</summary>
internal sealed class UpgradeStudies(
    StudyCache cache,
    StudyStore studies,
    ScenarioStore scenarios,
    SharingStore sharing,
    RunDispatcher dispatcher
)
{
    /// <summary>Enough for at least one upgrade, whichever it is.</summary>
    public static double UsualBudget(IReadOnlyList<double> costs) =>
        Figures.Tidy(Math.Max(costs.Max(), costs.Sum() / 2));

    /// <summary>The warning is kept in the study's credit, which outlasts edits and reaches every export.</summary>
    public static string[] Cautions(string? credit) =>
        credit?.StartsWith(SensorKind.OneAtATime, StringComparison.Ordinal) == true ? [SensorKind.OneAtATime] : [];

    /// <summary>
    /// The id of the new study's first run. A restricted study gives one that is restricted to whoever asked.
    /// </summary>
    public async Task<Guid> StartAsync(SavedRun run, UpgradeRequest asked)
    {
        if (
            run
                is not {
                    IsActive: false,
                    Progress.Result: SensorResult result,
                    Choices.Analysis: SensorChoices choices
                }
            || (await cache.StudyAsync(run.Study.VersionId)).Analysis is not SensorStudy plant
        )
        {
            throw new StaleException("Upgrades can be chosen only from a finished run on sensors.");
        }
        var terms = new UpgradeTerms(asked.CostPer ?? plant.CostUnit().Per, asked.Years, asked.DiscountRate);
        List<Problem> problems = [.. terms.Problems()];
        if (asked.Budget is not (null or (>= 0 and <= SizeLimits.Magnitude)))
            problems.Add(new("Give a budget of 0 or more.", "budget"));
        BadInputException.ThrowIfAny(problems);
        if (terms.Upgrades(plant, result) is not { Count: > 0 } upgrades)
        {
            throw new BadInputException(
                "No sensor that could be judged has an upgrade cost. "
                    + "Add that column to the sensors table, and upload the study again."
            );
        }

        var projects = upgrades.Select(
            object?[] (one) => [one.Sensor, Figures.Tidy(one.Npv), Figures.Tidy(one.Sd), one.Cost]
        );
        var budget = asked.Budget ?? UsualBudget(upgrades.ConvertAll(one => one.Cost));
        var (study, notes) = StudyReader.Inspect(TablesOf(projects, budget, plant.CostUnit().Money)).Result();
        var left = plant.Sensors.Select(sensor => sensor.Name).Except(upgrades.Select(one => one.Sensor)).ToList();
        List<string> origin =
        [
            $"Made from \"{run.Study.Name}\", {run.Name}. "
                + $"Each NPV is the saving of a {Figures.Share(choices.Improvement)} improvement, "
                + $"on {terms.PerYear(plant):N0} cost figures a year for {terms.Years} years at "
                + $"{Figures.Share(terms.DiscountRate)}, less the upgrade's cost.",
            "Each sd comes from how much the saving varied from day to day, "
                + $"and is at least {Figures.Share(UpgradeTerms.LeastDoubt)} of it.",
        ];
        if (left.Count > 0)
            origin.Add($"Left out, having no upgrade cost or no estimate: {Names.List(left)}.");

        var id = await studies.AddAsync(
            Naming.Shorten($"Upgrades: {run.Study.Name}"),
            study,
            [.. origin, .. run.Outcome?.Warnings ?? [], .. notes],
            Uploads.FirstScenario,
            $"{SensorKind.OneAtATime} {run.Study.Credit}".Trim(),
            restricted: await sharing.ReadAsync(run.Study.Id) is not null
        );
        var scenario = await scenarios.FindAsync(id)
            ?? throw new StaleException("The new study was deleted as it opened.");
        return await dispatcher.StartAsync(scenario);
    }

    private static MemoryTable[] TablesOf(IEnumerable<object?[]> projects, double budget, string? currency) =>
        [
            new(
                "projects",
                [
                    ["id", "npv", "sd", "cost"],
                    .. projects,
                ]
            ),
            new(
                "limits",
                [
                    ["resource", "max"],
                    ["cost", budget],
                ]
            ),
            new(
                "settings",
                [
                    ["setting", "value"],
                    ["currency", currency],
                ]
            ),
        ];
}
