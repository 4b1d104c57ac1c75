using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Kinds.Staged;

/// <summary>Presents the result of a staged study, with one of its strategies in detail.</summary>
internal sealed class StagedFindings(StagedStudy study, StagedChoices asked, StagedResult found, string? focus)
{
    private const string FixedPlanName = "The plan that cannot react";

    private readonly StrategyView view = new(study, found, focus);

    private Strategy Strategy => view.Strategy;

    private Money Money => view.Money;

    private StateTree Tree => view.Tree;

    /// <summary>At the user's own aversion, even for a strategy of the frontier that was found at another.</summary>
    private double CertaintyEquivalent => (Strategy with { Aversion = asked.Aversion }).CertaintyEquivalent();

    private string RiskName =>
        asked.Threshold is { } threshold ? $"Average shortfall from {Figures.Exact(threshold)}" : "Average shortfall";

    /// <summary>
    /// What the best strategy gains over the best plan that cannot react. Null if that was not sought.
    /// </summary>
    public static double? ValueOfFlexibility(StagedResult result) =>
        result.Best.CertaintyEquivalent() - result.Fixed?.CertaintyEquivalent();

    public Findings Tell()
    {
        var outcomes = Distribution(view, "This strategy");
        var frontierPoints = found.Frontier.DefaultIfEmpty(found.Best).Select(Place);
        var frontier = new Series("Best for some aversion", [.. frontierPoints], Mark.Joined);
        List<Section> sections =
        [
            Chances([outcomes, .. FixedPlanDistribution()]),
            TradeOff([frontier, .. StrategyMarks()]),
            WholeStrategy(),
        ];
        List<MemoryTable> sheets = [ActionsSheet(), SummarySheet(), PositionsSheet(), OutcomesSheet(), FrontierSheet()];
        return new(Verdict(), Headlines(), sections, sheets)
        {
            FocusLabel = "Strategy to show",
            Focus = view.Focus,
            Focuses = [.. Focuses()],
            Overlays = [TradeOff([frontier]), Chances([outcomes])],
            Fates = [.. view.Study.Decisions.Select(Fate)],
        };
    }

    private static (double, double) Place(Strategy one) => (one.Risk, one.ExpectedValue);

    /// <summary>The cumulative distribution of a strategy's final value.</summary>
    private static Series Distribution(StrategyView of, string name)
    {
        var ends = of
            .Ledger.Values.Zip(of.Ledger.Outcomes.Weights, (value, chance) => (Value: value, Chance: chance))
            .Where(end => end.Chance > 0)
            .OrderBy(end => end.Value)
            .ToList();
        List<(double X, double Y)> steps = [(ends[0].Value, 0)];
        foreach (var (value, chance) in ends)
            steps.Add((value, steps[^1].Y + chance));
        return new(name, steps, Mark.Steps);
    }

    private string Verdict()
    {
        var among = view.Focus == StrategyView.FixedFocus ? "plan that cannot react" : "strategy";
        var at = Strategy.Aversion == asked.Aversion ? "" : $" at an aversion of {Figures.Rounded(Strategy.Aversion)}";
        var gap = Strategy.Gap();
        if (gap == 0)
            return $"Proven optimal: no {among} has a higher certainty equivalent{at}.";
        if (Strategy.Bound is not { } bound)
            return "Not proven optimal: it keeps every limit, but a better strategy may exist.";

        var isProven = gap <= (asked.Gap ?? StagedChoices.UsualGap);
        var status = isProven ? $"Proven {Words.Precision(gap!.Value)}" : "Not proven optimal";
        return $"{status}: no {among} has a certainty equivalent above {Money.Amount(Money.RoundedUp(bound))}{at}.";
    }

    private List<(string, string, string)> Headlines()
    {
        var (npv, rate) = view.Ledger.Present(CertaintyEquivalent);
        var riskHint = asked.Threshold is null ? "The risk: how far below that it ends, on average." : "The risk.";
        var equivalentHint = $"The sure amount that is as good, at an aversion of {Figures.Exact(asked.Aversion)}.";
        List<(string, string, string)> figures =
        [
            ("Expected final value", Money.Amount(Strategy.ExpectedValue), "All that is left at the end, on average."),
            (RiskName, Money.Amount(Strategy.Risk), riskHint),
            ("Certainty equivalent", Money.Amount(CertaintyEquivalent), equivalentHint),
            ("NPV", npv is { } today ? Money.Amount(today) : "–", "What that adds to doing nothing, in today's money."),
            ("Risk-adjusted rate", rate?.ToString("0.0%") ?? "–", "Per period, for time and risk together."),
        ];
        if (view.Focus == StrategyView.BestFocus && ValueOfFlexibility(found) is { } flexibility)
        {
            const string Hint = "Certainty equivalent over the best plan that cannot react.";
            figures.Add(("Value of flexibility", Money.Amount(flexibility), Hint));
        }

        return figures;
    }

    private Section Chances(List<Series> series) =>
        new("What could happen", "The chance of ending with this much or less.")
        {
            IsHalf = true,
            Plot = new(Money.Heading("Final value"), "Chance", series) { IsPercent = true },
        };

    private IEnumerable<Series> FixedPlanDistribution()
    {
        if (found.Fixed is not null && view.Focus != StrategyView.FixedFocus)
            yield return Distribution(new(study, found, StrategyView.FixedFocus), FixedPlanName);
    }

    private Section TradeOff(List<Series> series) =>
        new("Value against risk", "The more you dislike risk, the further left your best strategy lies.")
        {
            IsHalf = true,
            Plot = new(Money.Heading(RiskName), Money.Heading("Expected final value"), series),
        };

    private IEnumerable<Series> StrategyMarks()
    {
        yield return new("This strategy", [Place(Strategy)], Mark.Dots, ChartColours.Green);
        if (found.Fixed is { } fixedPlan)
            yield return new(FixedPlanName, [Place(fixedPlan)], Mark.Dots, ChartColours.Amber);
    }

    private Section WholeStrategy()
    {
        var resourcesLeft = view.Study.Resources.Select(resource => $"{Words.Capitalised(resource)} left");
        string[] header = ["If this happens", "Go ahead with", "Stop", "Chance", .. resourcesLeft];
        return new("The whole strategy", "What to do in every state, and what is left there.")
        {
            Table = new(header, [.. Tree.All.Select(Row)]) { TextColumns = 3 },
        };

        string[] Row(int state) =>
            [
                Tree.States[state].Id,
                string.Join("; ", view.Steps(state, stops: false)),
                string.Join("; ", view.Stopped(state, begun: true)),
                Words.Chance(Tree.Chances[state]),
                .. view.Study.Resources.Select((_, resource) => view.Left(resource, state)),
            ];
    }

    private IEnumerable<(string Value, string Text)> Focuses()
    {
        yield return (StrategyView.BestFocus, $"The best at your aversion of {Figures.Exact(asked.Aversion)}");
        if (found.Fixed is not null)
            yield return (StrategyView.FixedFocus, "The best plan that cannot react");
        foreach (var (k, one) in found.Frontier.Index())
        {
            var text = $"Frontier {k + 1}: {Money.Amount(one.ExpectedValue)} with a risk of {Money.Amount(one.Risk)}";
            yield return ($"{k + 1}", text);
        }
    }

    /// <param name="decision">The actions that it chooses among.</param>
    private (string Item, string Fate) Fate(IReadOnlyList<StagedAction> decision)
    {
        var taken = decision
            .Where(action => Strategy.Amounts.ContainsKey(action.Id))
            .Select(action => action.Step ?? action.Id)
            .DefaultIfEmpty("does not arise");
        return ($"{decision[0].Project}: {decision[0].Decision}", string.Join("; ", taken));
    }

    private MemoryTable ActionsSheet()
    {
        string[] header = ["state", "period", "project", "decision", "action", "amount"];
        return Kind.Sheet("strategy", header, Tree.All.SelectMany(view.Taken, Row));

        object?[] Row(int state, StagedAction action) =>
            [
                action.State,
                (double)Tree.Periods[state],
                action.Project,
                action.Decision,
                action.Id,
                Strategy.Amounts[action.Id],
            ];
    }

    private MemoryTable SummarySheet()
    {
        var (npv, rate) = view.Ledger.Present(CertaintyEquivalent);
        object?[][] rows =
        [
            ["expected value", Strategy.ExpectedValue],
            ["risk", Strategy.Risk],
            ["certainty equivalent", CertaintyEquivalent],
            ["npv", npv],
            ["risk-adjusted rate", rate],
            ["value of flexibility", ValueOfFlexibility(found)],
        ];
        return Kind.Sheet("summary", ["item", "value"], rows);
    }

    private MemoryTable PositionsSheet()
    {
        var resourcesLeft = view.Study.Resources.Select(resource => $"{resource} left");
        return Kind.Sheet("positions", ["state", "period", "probability", .. resourcesLeft], Tree.All.Select(Row));

        object?[] Row(int state) =>
            [
                Tree.States[state].Id,
                (double)Tree.Periods[state],
                Tree.Chances[state],
                .. view.Ledger.Positions.Select(left => left[state]),
            ];
    }

    private MemoryTable OutcomesSheet()
    {
        return Kind.Sheet("outcomes", ["state", "probability", "value"], Tree.Leaves.Select(Row));

        object?[] Row(int state, int leaf) => [Tree.States[state].Id, Tree.Chances[state], view.Ledger.Values[leaf]];
    }

    private MemoryTable FrontierSheet()
    {
        string[] header = ["aversion", "expected value", "risk", "certainty equivalent", "bound"];
        return Kind.Sheet("frontier", header, found.Frontier.Select(Row));

        static object?[] Row(Strategy one) =>
            [one.Aversion, one.ExpectedValue, one.Risk, one.CertaintyEquivalent(), one.Bound];
    }
}
