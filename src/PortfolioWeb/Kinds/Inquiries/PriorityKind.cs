using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Kinds.Inquiries;

internal sealed class PriorityKind : InquiryKind
{
    public override string Title => "Priority list";

    public override Findings Tell(Study seen, Scenario choices, AnalysisResult result)
    {
        var ranking = new PriorityRanking(seen, choices, (NestedResult)result);
        var story = new PriorityStory(seen, choices, (NestedResult)result, ranking);
        return new(story.Verdict(), story.Headlines(), story.Sections(), [ListSheet(ranking), TiersSheet(ranking)]);
    }

    public override object Json(Study seen, Scenario choices, AnalysisResult result)
    {
        var list = (NestedResult)result;
        var ranking = new PriorityRanking(seen, choices, list);
        var tiers = list.Tiers.Zip(ranking.Budgets, (tier, budget) => (tier.Portfolio, tier.Alone, Budget: budget));
        return new
        {
            ExpectedNpv = choices.HasOtherAxes()
                ? tiers.Sum(tier => tier.Budget.Probability * tier.Portfolio.ExpectedNpv)
                : list.Value,
            list.Value,
            list.Bound,
            list.Gap,
            list.WithForesight,
            Assumed = ((PriorityList)choices.Inquiry!).IsAssumed,
            Tiers = tiers.Select(
                (tier, k) =>
                    new
                    {
                        tier.Budget.Factor,
                        Factors = tier.Budget.Levels.ToDictionary(level => level.Resource, level => level.Factor),
                        tier.Budget.Probability,
                        Adds = Ids(ranking.In(k).Where(entry => entry.Before == 0)),
                        Grows = Ids(ranking.In(k).Where(entry => entry.Before > 0)),
                        Npv = tier.Portfolio.ExpectedNpv,
                        Value = tier.Portfolio.Value(),
                        WithForesight = tier.Alone,
                        Cost = ranking.CostOf(k),
                        tier.Portfolio.Risk,
                        tier.Portfolio.Shares,
                        tier.Portfolio.Delays,
                    }
            ),
            NeverFunded = Ids(ranking.NeverFunded()),
        };

        static IEnumerable<string> Ids(IEnumerable<RankedProject> entries) => entries.Select(entry => entry.Project.Id);
    }

    private static MemoryTable ListSheet(PriorityRanking ranking)
    {
        var line = ranking.Line;
        var top = ranking.Tiers[^1].Portfolio.Plan();
        return Kind.Sheet(
            "priority list",
            ["rank", "id", "name", "advice", "factor", "share", "delay", "cost", "running cost", "value"],
            [.. ranking.Entries.Select(Funded), .. ranking.NeverFunded().Select(LeftOut)]
        );

        object?[] Funded(RankedProject entry) =>
            [
                (double)entry.Rank,
                entry.Project.Id,
                entry.Project.Name,
                AdviceFor(entry.Tier),
                ranking.Budgets[entry.Tier].Factor,
                entry.Share,
                (double)top.DelayOf(entry.Project.Id),
                entry.Cost,
                entry.RunningCost,
                entry.Value,
            ];

        static object?[] LeftOut(RankedProject entry) =>
            [
                null,
                entry.Project.Id,
                entry.Project.Name,
                "never funded",
                null,
                0.0,
                null,
                entry.Cost,
                null,
                entry.Value,
            ];

        string AdviceFor(int tier)
        {
            if (tier == 0)
                return "always funded";
            var nearer = ranking.Entries.Select(entry => entry.Tier);
            if (tier <= line)
                return nearer.Any(other => other > tier && other <= line) ? "cut later" : "cut first";
            return nearer.Any(other => other > line && other < tier) ? "fund later" : "fund next";
        }
    }

    private static MemoryTable TiersSheet(PriorityRanking ranking) =>
        Kind.Sheet(
            "tiers",
            ["factor", "probability", "projects", "cost", "expected npv", "value", "with foresight"],
            ranking.Tiers.Select(
                object?[] (tier, k) =>
                    [
                        ranking.Budgets[k].Factor,
                        ranking.Budgets[k].Probability,
                        (double)tier.Portfolio.Shares.Count,
                        ranking.CostOf(k),
                        tier.Portfolio.ExpectedNpv,
                        tier.Portfolio.Value(),
                        tier.Alone,
                    ]
            )
        );
}
