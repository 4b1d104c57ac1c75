using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Inquiries;

/// <summary>A priority list in the words and tables that a board reads.</summary>
internal sealed class PriorityStory(Study seen, Scenario choices, NestedResult result, PriorityRanking ranking)
{
    // The line must be seen with the list that it runs through, so this is seldom split into pages.
    private const int RowsOfTheList = 250;

    private readonly Axis value = Axes.ValueOf(seen, choices, result.Tiers.Max(tier => Math.Abs(tier.Alone)));
    private readonly Axes axes = new(seen, choices, [.. result.Tiers.Select(tier => tier.Portfolio)]);
    private readonly Money cost = new(UnitOf(seen, ranking.Resource), Math.Abs(ranking.CostOf(result.Tiers.Count)));
    private readonly int line = ranking.Line;

    private string CostHeading => cost.Heading(Words.Capitalised(ranking.Resource.Resource));

    public string Verdict()
    {
        string?[] sentences = [CostOfNesting(), Proof(), Assumption(), WhatIsNotHeld()];
        return string.Join(' ', sentences.OfType<string>());
    }

    public List<(string Name, string Value, string Hint)> Headlines()
    {
        var funded = result.Tiers[line].Portfolio.Shares.Count;
        return
        [
            (
                $"Funded at {NameOf(line)} of the budget",
                Words.Count(funded, "project"),
                $"They use {cost.Amount(ranking.CostOf(line))} of {ranking.Resource.Resource}."
            ),
            (value.Title, value.Money.Amount(result.Value), "Of this list, on average over the possible budgets."),
            (
                "If the budget were known",
                value.Money.Amount(result.WithForesight),
                "The same, with a plan made afresh for each budget."
            ),
        ];
    }

    public List<Section> Sections()
    {
        var cuts = ranking.Entries.Where(entry => entry.Tier > 0 && entry.Tier <= line).Reverse().ToList();
        var additions = ranking.Entries.FindAll(entry => entry.Tier > line);
        return
        [
            Moves("Cut these first", "falls", line > 0, cuts, entry => NameOf(entry.Tier - 1)),
            Moves("Fund these next", "rises", line < result.Tiers.Count - 1, additions, entry => NameOf(entry.Tier)),
            RankedList(),
            NeverFunded(),
            EachBudget(),
        ];
    }

    private static string? UnitOf(Study study, ResourceColumn column) =>
        column.Unit ?? (Names.Same(column.Resource, study.Investment()) ? study.Settings.Currency : null);

    private string NameOf(int tier) => ranking.Budgets[tier].Name;

    private string TitleOf(RankedProject entry)
    {
        var title = Words.Title(entry.Project, result.Tiers[entry.Tier].Portfolio.Plan());
        return entry.Before == 0 ? title : $"{title}, the part above {Figures.Share(entry.Before)}";
    }

    private string CostOfNesting()
    {
        var lost = value.Money.Change(result.Value, result.WithForesight);
        var isExact = result is { IsProven: true, Gap: 0 };
        if (!value.Money.Shows(lost))
        {
            var amount = isExact && result.Value == result.WithForesight ? "nothing" : "next to nothing";
            return $"Keeping to one list costs {amount} against knowing the budget in advance.";
        }

        var part = result.WithForesight > 0 ? $" ({lost / result.WithForesight:0.0#%})" : "";
        return $"Keeping to one list costs {(isExact ? "" : "about ")}{value.Money.Amount(lost)}{part} of "
            + $"{value.Name} against knowing the budget in advance.";
    }

    private string Proof()
    {
        if (result.IsProven)
            return $"The list is proven {Words.Precision(result.Gap ?? 0)}.";
        var most = value.Money.Amount(value.Money.RoundedUp(result.Bound));
        return $"The search did not finish, so both figures may rise; no list is worth more than {most}.";
    }

    private string? Assumption()
    {
        if (((PriorityList)choices.Inquiry!).IsAssumed)
            return PriorityList.Assumption;
        List<string> moved = [.. ranking.Budgets[0].Levels.Select(level => level.Resource)];
        return moved.Count > 1 ? $"The budgets for {Names.List(moved)} are taken to rise and fall together." : null;
    }

    private string? WhatIsNotHeld()
    {
        if (choices.RiskTolerance is not { } tolerance)
            return axes.ShowsRisk && seen.HasUncertainValues() ? "Risk plays no part in the ranking." : null;

        var beyond = result.Tiers.Index().Where(one => !one.Item.Portfolio.IsWithin(tolerance)).ToList();
        var standing =
            beyond.Count == 0
                ? "though every budget's projects happen to keep it"
                : $"and the projects at {Names.List(beyond.ConvertAll(one => NameOf(one.Index)))} break it";
        return $"The list is not held to the tolerance of {axes.Amount(tolerance)} on {axes.Kept}, {standing}.";
    }

    private Section Moves(
        string title,
        string direction,
        bool hasSuchBudget,
        List<RankedProject> entries,
        Func<RankedProject, string> budgetOf
    )
    {
        var section = new Section(title) { IsHalf = true };
        if (!hasSuchBudget)
            return section with { Hint = $"No budget was given that {direction} from {NameOf(line)}." };
        if (entries.Count == 0)
            return section with { Hint = $"Nothing changes if the budget {direction} from {NameOf(line)}." };

        var rows = entries.ConvertAll(entry => new[] { budgetOf(entry), TitleOf(entry), cost.Number(entry.Cost) });
        return section with
        {
            Hint = $"If the budget {direction} from {NameOf(line)}, take the rows of its new level and those above.",
            Table = new([$"If it {direction} to", "Project", CostHeading], rows) { TextColumns = 2 },
        };
    }

    private Section RankedList()
    {
        List<string[]> rows = [];
        HashSet<string[]> lines = [];
        for (var tier = 0; tier < result.Tiers.Count; tier++)
        {
            rows.AddRange(ranking.In(tier).Select(Row));
            var name = tier == line ? "THE FUNDING LINE" : "Line";
            rows.Add(["", $"{name} at {NameOf(tier)} of the budget", "", "", cost.Number(ranking.CostOf(tier))]);
            lines.Add(rows[^1]);
        }

        const string Hint =
            "Fund everything above the line of the budget that is granted. Between two lines the order is only a "
            + "guide: must-dos, then the most for the money, each after what it needs.";
        string[] header = ["Rank", "Project", value.Heading, CostHeading, cost.Heading("Running total")];
        return new("The ranked list", Hint)
        {
            Table = new(header, rows) { TextColumns = 2, Dividers = lines },
            PageSize = RowsOfTheList,
        };

        string[] Row(RankedProject entry) =>
            [
                $"{entry.Rank}",
                TitleOf(entry),
                value.Money.Number(entry.Value),
                cost.Number(entry.Cost),
                cost.Number(entry.RunningCost),
            ];
    }

    private Section NeverFunded()
    {
        const string Title = "Never funded";
        var largest = NameOf(result.Tiers.Count - 1);
        var rows = ranking
            .NeverFunded()
            .ConvertAll(entry =>
                new[] { Words.Title(entry.Project), value.Money.Number(entry.Value), cost.Number(entry.Cost) }
            );
        return rows.Count == 0
            ? new(Title, $"None. At {largest} of the budget, every project is funded.")
            : new(Title, $"These are left out even at {largest} of the budget.")
            {
                Table = new(["Project", value.Heading, CostHeading], rows),
            };
    }

    private Section EachBudget()
    {
        var showsRisk = !axes.IsAgainstRisk || (axes.ShowsRisk && seen.HasUncertainValues());
        string[] header = ["Budget", "Chance", "Projects", CostHeading, value.Heading, "If known in advance"];
        var rows = result.Tiers.Select(
            string[] (tier, k) =>
                [
                    NameOf(k),
                    $"{ranking.Budgets[k].Probability:0.##%}",
                    $"{tier.Portfolio.Shares.Count:N0}",
                    cost.Number(ranking.CostOf(k)),
                    value.Number(tier.Portfolio),
                    value.Money.Number(tier.Alone),
                    .. showsRisk ? [axes.Other.Number(tier.Portfolio)] : Array.Empty<string>(),
                ]
        );
        var hasSynergies = axes.IsOfNpv && seen.Rules.Any(rule => rule.Kind == RuleKind.Synergy);
        var synergies = hasSynergies ? " These figures count synergies, which the projects' own do not." : "";
        return new("At each budget", $"What the list gives, beside the best plan for that budget alone.{synergies}")
        {
            Table = new(showsRisk ? [.. header, axes.Across] : header, [.. rows]),
        };
    }
}
