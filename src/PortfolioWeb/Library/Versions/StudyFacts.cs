using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;

namespace PortfolioWeb.Library.Versions;

/// <summary>What a study says besides its projects, by subject, so that two versions can be compared.</summary>
internal static class StudyFacts
{
    private static readonly string[] Shares =
    [
        SettingsReader.DiscountRate,
        SettingsReader.FlowUncertainty,
        SettingsReader.RateUncertainty,
    ];

    /// <summary>As a planner would type them.</summary>
    public static Dictionary<string, string> SettingsOf(Study study)
    {
        var rows = StudyTables.Settings(study).Where(row => row[1] is not null);
        return rows.ToDictionary(row => (string)row[0]!, TextOf);

        static string TextOf(object?[] row) =>
            row[1] is double share && double.IsFinite(share) && Shares.Contains(row[0])
                ? Figures.Percent(share)
                : MemoryTable.TextOf(row[1]);
    }

    /// <summary>A sentence for each setting, limit, rule, rating, criterion and risk that differs.</summary>
    public static List<string> Changes(Succession succession)
    {
        var before = Of(succession.Earlier, succession);
        var after = Of(succession.Later, null);
        var changes = before.Keys.Union(after.Keys, Names.Comparer).Select(Change).OfType<string>().ToList();
        var pairs = succession.Earlier.Correlations.Entries.Select(entry =>
            entry with
            {
                A = succession.Id(entry.A),
                B = succession.Id(entry.B),
            }
        );
        if (!pairs.ToHashSet().SetEquals(succession.Later.Correlations.Entries))
            changes.Add("The correlations have changed.");
        return changes;

        string? Change(string subject) =>
            (before.GetValueOrDefault(subject), after.GetValueOrDefault(subject)) switch
            {
                (null, "") => $"{subject} is new.",
                (null, var now) => $"{subject} is new: {now}.",
                ("", null) => $"{subject} has gone.",
                (var was, null) => $"{subject} has gone. It was {was}.",
                var (was, now) => was == now ? null : $"{subject} was {was}, and is now {now}.",
            };
    }

    /// <param name="into">Gives an earlier study's facts in the later one's ids.</param>
    private static Dictionary<string, string> Of(Study study, Succession? into)
    {
        IEnumerable<(string Subject, string Value)> facts =
        [
            .. SettingsOf(study).Select(setting => ($"The setting \"{setting.Key}\"", setting.Value)),
            .. study.Resources.DistinctBy(column => column.Resource).Select(OfResource),
            .. study.Limits.Select(OfLimit),
            .. study.Rules.Select(OfRule),
            .. (study.Ratings ?? []).Select(OfRating),
            .. (study.Criteria ?? []).Select(OfCriterion),
            .. (study.Risks ?? []).Select(OfRisk),
            .. (study.Budgets ?? []).Select(OfBudget),
        ];
        return facts
            .GroupBy(fact => fact.Subject, fact => fact.Value, Names.Comparer)
            .ToDictionary(same => same.Key, same => string.Join(" and ", same.Distinct()), Names.Comparer);

        string? Cell(string? cell) => cell is null ? null : into?.Cell(cell) ?? cell;

        (string, string) OfLimit(Limit limit) =>
            ($"The limit on {(limit with { Projects = Cell(limit.Projects) }).Subject()}", limit.Range());

        (string, string) OfRule(Rule rule)
        {
            var ids = rule.Projects.Select(id => into?.Id(id) ?? id);
            var carried = rule with { Projects = [.. ids], Selection = Cell(rule.Selection) };
            return ($"The rule \"{carried.Describe()}\"", "");
        }

        (string, string) OfRisk(SharedRisk risk)
        {
            var losses = risk.Losses.Select(loss =>
                $"{Figures.Exact(loss.Loss)} on {Cell(loss.Selection ?? string.Join("; ", loss.Projects))}"
            );
            var text = $"a chance of {Figures.Percent(risk.Chance)} of losing {string.Join(" and ", losses)}";
            return ($"The shared risk \"{risk.Name}\"", text);
        }
    }

    private static (string, string) OfResource(ResourceColumn column) =>
        ($"The resource {column.Resource}{(column.Unit is null ? "" : $" ({column.Unit})")}", "");

    private static (string, string) OfBudget(BudgetLevel level) =>
        (
            $"The chance of {Figures.Percent(level.Factor)} of the budget for {level.Resource}",
            Figures.Percent(level.Probability)
        );

    private static (string, string) OfRating(Rating rating) =>
        (
            $"The rating {rating.Name}",
            $"cost {Figures.Percent(rating.CostLow)} to {Figures.Percent(rating.CostHigh)}, "
                + $"benefit {Figures.Percent(rating.BenefitLow)} to {Figures.Percent(rating.BenefitHigh)}"
        );

    private static (string, string) OfCriterion(Criterion criterion)
    {
        var scale = criterion is { Worst: { } worst, Best: { } best }
            ? $", from {Figures.Exact(worst)} to {Figures.Exact(best)}"
            : "";
        return ($"The criterion {criterion.Name}", $"weighted {Figures.Rounded(criterion.Weight)}{scale}");
    }
}
