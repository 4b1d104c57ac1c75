using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Inquiries;

internal sealed class FollowKind : InquiryKind
{
    private const int MostNamed = 6;

    public override string Title => "Ranking";

    public override Findings Tell(Study seen, Scenario choices, AnalysisResult result)
    {
        var follow = (Follow)choices.Inquiry!;
        var found = (FollowResult)result;
        var value = new Axes(seen, choices, [found.Followed, found.Best ?? found.Followed]).Value;
        var list = new RankedList(seen, follow.Ranking, found, Totals.AmountsOf(seen, choices.Objective ?? Totals.Npv));
        (string Name, Portfolio? Plan)[] plans =
        [
            ("The ranking", found.Followed),
            ($"The top {follow.Top}, and the best of the rest", found.KeepingTop),
            ("The best plan", found.Best),
        ];
        var figures = plans
            .Where(one => one.Plan is not null)
            .Select(one =>
                (
                    one.Name,
                    value.Amount(one.Plan!),
                    $"{value.Title} of {Words.Count(one.Plan!.Shares.Count, "project")}."
                )
            );
        var section = new Section("The list and its funding line", list.Hint)
        {
            Table = list.Table(value),
            PageSize = 100,
        };
        return new(string.Join(' ', Sentences(found, follow, seen, value)), [.. figures], [section], [list.Sheet()]);
    }

    public override object Json(Study seen, Scenario choices, AnalysisResult result)
    {
        var found = (FollowResult)result;
        return new
        {
            Followed = PlanOf(found.Followed),
            Best = PlanOf(found.Best),
            Swapped = PlanOf(found.Swapped),
            KeepingTop = PlanOf(found.KeepingTop),
            Proven = found.IsProven,
        };

        static object? PlanOf(Portfolio? plan) =>
            plan is null
                ? null
                : new
                {
                    Value = plan.Value(),
                    plan.Shares,
                    plan.Delays,
                };
    }

    private static IEnumerable<string> Sentences(FollowResult found, Follow follow, Study seen, Axis value)
    {
        if (found.Best is not { } best)
        {
            yield return "The best plan for the same money has not been found.";
            yield break;
        }

        var followed = found.Followed;
        var lost = value.Change(followed, best);
        var rival = found.IsProven ? "the best plan within the same limits" : "the best plan that was found in time";
        if (lost <= 0)
        {
            yield return lost == 0
                ? $"Following the ranking gives up nothing against {rival}."
                : $"By funding in part, the ranking gets {value.Money.Amount(-lost)} more than {rival}, which cannot.";
            yield break;
        }

        var share = best.Value() > 0 && followed.Value() >= 0 ? $", or {Figures.Share(lost / best.Value())}," : "";
        yield return $"Following the ranking gives up {value.Money.Amount(lost)}{share} of {value.Name} "
            + $"against {rival}.";
        if (found.Swapped is { } swapped)
        {
            var swaps = Words.Swaps(followed.Plan().To(swapped.Plan()), seen, MostNamed);
            var back = Math.Min(1, value.Change(followed, swapped) / lost);
            yield return $"These changes would win back {Figures.Share(back)} of that: {swaps}.";
        }
        if (found.KeepingTop is { } top)
        {
            var given = value.Money.Amount(Math.Max(0, value.Change(top, best)));
            yield return $"Keeping the top {follow.Top} and choosing the rest for value gives up {given}.";
        }
    }
}
