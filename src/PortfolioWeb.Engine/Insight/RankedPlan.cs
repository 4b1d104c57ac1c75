using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// The usual way to choose: rank by expected NPV per unit of cost, and fund down the list whatever still fits,
/// with its prerequisites. It starts everything on time and ignores risk, and it can miss a floor.
/// </summary>
internal static class RankedPlan
{
    private static readonly string[] CostNames = ["cost", "initial cost", "capex", "capital", "investment", "budget"];

    /// <summary>The resources that have a ceiling, the one most like a cost first.</summary>
    public static List<string> Costs(Study study) =>
        [.. study.Limits.Where(limit => limit.Max is not null).Select(limit => limit.Resource).Distinct(Names.Comparer).OrderByDescending(name => CostNames.Contains(name, Names.Comparer))];

    /// <param name="cost">A resource; null ranks by NPV alone.</param>
    public static Plan Of(Study study, string? cost)
    {
        study = study with { Projects = [.. study.Projects.Select(project => project with { Delay = null })] };
        var (n, at) = (study.Projects.Count, study.Positions());
        var rows = new RowSet(n, [.. Requirement.Of(study).SelectMany(requirement => requirement.Rows)]);
        var needs = study.Projects.SelectMany(project => project.Requires, (project, id) => (From: project.Id, To: id))
            .Concat(study.Rules.Where(rule => rule.Kind == RuleKind.Requires).SelectMany(rule => rule.Projects, (rule, id) => (From: rule.Projects[0], To: id)))
            .Concat(study.Rules.Where(rule => rule.Kind == RuleKind.Together).SelectMany(rule => rule.Projects.Select((id, k) => (From: id, To: rule.Projects[(k + 1) % rule.Projects.Count]))))
            .ToLookup(need => at[need.From], need => at[need.To]);
        var columns = cost is null ? [] : study.ColumnsOf(new(cost, null, null, null));
        var (funded, used) = (new bool[n], new double[rows.Rows.Length]);

        var required = study.Projects.Where(project => project.Mandatory).Select(project => project.Id)
            .Concat(study.Rules.Where(rule => rule.Kind is RuleKind.AtLeast or RuleKind.Exactly && rule.Count >= rule.Projects.Count).SelectMany(rule => rule.Projects));
        foreach (var id in required)
            Fund(WithNeeds(at[id]));

        foreach (var i in Enumerable.Range(0, n).Where(i => Npv(i) > 0).OrderByDescending(Ratio).ThenByDescending(Npv))
        {
            if (WithNeeds(i) is var added && added.Sum(Npv) > 0 && Rises(added).All(rise => rise.Value <= 0 || used[rise.Key] + rise.Value <= rows.Rows[rise.Key].Limit + rows.Rows[rise.Key].Slack))
                Fund(added);
        }

        return Plan.Of(study.Projects.Where((_, i) => funded[i]).Select(project => project.Id));

        double Npv(int i) => study.Projects[i].Value.Mean();

        double Ratio(int i) => columns.Sum(column => study.Projects[i].Use[column]) is > 0 and var spent ? Npv(i) / spent : double.PositiveInfinity;

        HashSet<int> WithNeeds(int project)
        {
            var (added, waiting) = (new HashSet<int>(), new Stack<int>([project]));
            while (waiting.TryPop(out var next))
            {
                foreach (var needed in !funded[next] && added.Add(next) ? needs[next] : [])
                    waiting.Push(needed);
            }

            return added;
        }

        IEnumerable<KeyValuePair<int, double>> Rises(HashSet<int> added) =>
            added.SelectMany(i => rows.Of(i).ToArray()).AggregateBy(entry => entry.Row, 0.0, (sum, entry) => sum + entry.Value);

        void Fund(HashSet<int> added)
        {
            foreach (var (row, rise) in Rises(added))
                used[row] += rise;
            foreach (var i in added)
                funded[i] = true;
        }
    }
}
