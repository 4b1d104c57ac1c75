using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// The usual way to choose: rank by expected NPV per unit of cost, and fund down the list whatever still fits,
/// with its prerequisites, in part if it may be. It starts everything on time and ignores uncertainty, and it can miss a floor.
/// </summary>
internal static class RankedPlan
{
    private static readonly string[] CostNames = ["cost", "initial cost", "capex", "capital", "investment", "budget"];

    /// <summary>The resources that have a ceiling, the one most like a cost first.</summary>
    public static List<string> Costs(Study study) =>
        [
            .. study
                .Limits.Where(limit => limit.Max is not null)
                .Select(limit => limit.Resource)
                .Distinct(Names.Comparer)
                .OrderByDescending(name => CostNames.Contains(name, Names.Comparer)),
        ];

    /// <param name="cost">A resource; null ranks by NPV alone.</param>
    public static Plan Of(Study study, string? cost)
    {
        study = study with { Projects = [.. study.Projects.Select(project => project with { Delay = null })] };
        var projects = study.Projects;
        var options = new Options(study);
        var rows = new RowSet(
            options.Count,
            [.. Requirement.Of(study, options).SelectMany(requirement => requirement.Rows)]
        );
        var needs = study
            .Needs()
            .ToLookup(need => options.Positions[need.Project], need => options.Positions[need.Needed]);
        var columns = cost is null ? [] : study.ColumnsOf(new(cost, null, null, null));
        var shares = new double[projects.Count];
        var used = new double[rows.Rows.Length];

        foreach (var id in study.Preselected())
            Fund(Opening(options.Positions[id]));
        foreach (
            var i in Enumerable
                .Range(0, projects.Count)
                .Where(i => Npv(i) > 0)
                .OrderByDescending(Ratio)
                .ThenByDescending(Npv)
        )
        {
            var opening = Opening(i);
            if (
                opening.Count > 0
                && (
                    opening.Sum(one => Npv(one.Project)) <= 0
                    || Rises(opening)
                        .Any(rise => rise.Value > 0 && rise.Value > Room(rise.Key) + rows.Rows[rise.Key].Slack)
                )
            )
            {
                continue;
            }
            Fund(opening);
            var more = Rises([(i, 1)])
                .Where(rise => rise.Value > 0)
                .Select(rise => Room(rise.Key) / rise.Value)
                .DefaultIfEmpty(1)
                .Min();
            if (projects[i].Share is { } range && more > ShareRange.Token)
                Fund([(i, Math.Min(more, range.Max - shares[i]))]);
        }

        return new(
            projects
                .Zip(shares)
                .Where(one =>
                    one.Second > ShareRange.Token
                    || (
                        one.Second > 0
                        && options.AmountOf(options.Starts[options.Positions[one.First.Id]]) >= projects.Count
                    )
                )
                .ToDictionary(
                    one => one.First.Id,
                    one => Math.Clamp(Figures.Tidy(one.Second), one.First.Share?.Min ?? 1, one.First.Share?.Max ?? 1)
                ),
            Plan.OnTime
        );

        double Npv(int i) => projects[i].Value.Mean();

        double Ratio(int i) =>
            columns.Sum(column => projects[i].Use[column]) is > 0 and var spent
                ? Npv(i) / spent
                : double.PositiveInfinity;

        double Room(int row) => rows.Rows[row].Limit - used[row];

        // The project and all that it needs, so far as they are not yet funded, each at its least share.
        List<(int Project, double More)> Opening(int project)
        {
            var added = new HashSet<int>();
            var waiting = new Stack<int>([project]);
            while (waiting.TryPop(out var next))
            {
                foreach (var needed in shares[next] == 0 && added.Add(next) ? needs[next] : [])
                    waiting.Push(needed);
            }

            return [.. added.Select(i => (i, projects[i].Share?.Least() ?? 1))];
        }

        // A share with a switch of its own also turns that on, the first time.
        IEnumerable<KeyValuePair<int, double>> Rises(List<(int Project, double More)> added) =>
            added
                .SelectMany(
                    IEnumerable<(int Column, double By)> (one) =>
                        options.AmountOf(options.Starts[one.Project]) is var amount
                        && amount != one.Project
                        && shares[one.Project] == 0
                            ? [(amount, one.More), (one.Project, 1)]
                            : [(amount, one.More)]
                )
                .SelectMany(
                    one => rows.Of(one.Column).ToArray(),
                    (one, entry) => (entry.Row, Value: one.By * entry.Value)
                )
                .AggregateBy(entry => entry.Row, 0.0, (sum, entry) => sum + entry.Value);

        void Fund(List<(int Project, double More)> added)
        {
            foreach (var (row, rise) in Rises(added))
                used[row] += rise;
            foreach (var (i, more) in added)
                shares[i] += more;
        }
    }
}
