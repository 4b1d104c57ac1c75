using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Inquiries;

/// <summary>
/// A study's projects in the order of a ranking, with what that funds and a running total of the cost.
/// </summary>
internal sealed class RankedList
{
    private readonly Study study;
    private readonly Ranking ranking;
    private readonly FollowResult found;
    private readonly string? cost;
    private readonly List<Line> lines = [];

    /// <param name="values">By project.</param>
    public RankedList(Study study, Ranking ranking, FollowResult found, double[] values)
    {
        this.study = study;
        this.ranking = ranking;
        this.found = found;
        cost = study.Investment() ?? RankedPlan.Costs(study).FirstOrDefault();
        var costs = cost is null ? new double[values.Length] : Totals.AmountsOf(study, cost);
        var ranks = Totals.AmountsOf(study, ranking.Column);
        var running = 0.0;
        foreach (var (place, tier) in ranking.TiersIn(study).Index())
        {
            foreach (var i in tier.OrderByDescending(i => ShareIn(found.Followed, study.Projects[i])))
            {
                var share = ShareIn(found.Followed, study.Projects[i]);
                running += share * costs[i];
                var isAboveLine =
                    place < (found.FirstShort ?? int.MaxValue) || (place == found.FirstShort && share > 0);
                lines.Add(new(study.Projects[i], ranks[i], costs[i], Figures.Tidy(running), values[i], isAboveLine));
            }
        }
    }

    public string Hint
    {
        get
        {
            var order = ranking.IsHighestFirst ? "highest" : "lowest";
            var zeros = lines.Where(line => line.Rank == 0).Select(line => line.Project.Id).ToList();
            var blanks = zeros.Count == 0 ? "" : $" Check {Names.List(zeros)}: a blank counts as 0.";
            return $"By {ranking.Column}, {order} first, after the must-dos. Neither plan looks at risk.{blanks}";
        }
    }

    public TextTable Table(Axis value)
    {
        var unit = study.Resources.FirstOrDefault(column => Names.Same(column.Resource, cost))?.Unit;
        var money = new Money(unit, Math.Max(lines[^1].Running, lines.Max(line => line.Cost)));
        string[] header =
        [
            Words.Capitalised(ranking.Column),
            "Project",
            "The ranking",
            found.Best is null ? "" : "The best plan",
            cost is null ? "" : money.Heading(Words.Capitalised(cost)),
            cost is null ? "" : money.Heading("Running total"),
            value.Heading,
        ];
        var rows = lines.ConvertAll(Row);
        string[] divider = ["", "THE FUNDING LINE", "", "", "", "", ""];
        if (lines.FindIndex(line => !line.IsAboveLine) is >= 0 and var below)
            rows.Insert(below, divider);
        return new(header, rows)
        {
            TextColumns = 4,
            Dividers = new HashSet<string[]> { divider },
        };

        string[] Row(Line line) =>
            [
                Figures.Rounded(line.Rank),
                Words.Title(line.Project),
                Fate(found.Followed, line.Project),
                Fate(found.Best, line.Project),
                money.Number(line.Cost),
                ShareIn(found.Followed, line.Project) > 0 ? money.Number(line.Running) : "",
                value.Money.Number(line.Value),
            ];
    }

    public MemoryTable Sheet() =>
        Kind.Sheet(
            "ranking",
            ["id", "name", "rank", "share", "delay", "cost", "running total", "value", "share in the best plan"],
            lines.Select(
                object?[] (line) =>
                    [
                        line.Project.Id,
                        line.Project.Name,
                        line.Rank,
                        ShareIn(found.Followed, line.Project),
                        (double)found.Followed.Plan().DelayOf(line.Project.Id),
                        line.Cost,
                        line.Running,
                        line.Value,
                        found.Best is null ? null : ShareIn(found.Best, line.Project),
                    ]
            )
        );

    private static double ShareIn(Portfolio? plan, Project project) => plan?.Shares.GetValueOrDefault(project.Id) ?? 0;

    private static string Fate(Portfolio? plan, Project project) =>
        ShareIn(plan, project) > 0 ? $"Funded{plan!.Plan().Terms(project.Id)}" : "Out";

    private sealed record Line(
        Project Project,
        double Rank,
        double Cost,
        double Running,
        double Value,
        bool IsAboveLine
    );
}
