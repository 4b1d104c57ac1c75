using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight.Following;

/// <summary>
/// A plan that keeps every limit and rule, and grows. It answers most questions of fit from running totals, in a time
/// that does not depend on the length of the list. The rest are left to a search.
/// </summary>
internal sealed class RunningPlan
{
    private readonly Study study;
    private readonly DecisionVariables variables;
    private readonly RowSet rows;
    private readonly List<ConvexConstraint> chances;
    private readonly ILookup<int, int> needs;
    private readonly ILookup<int, Start> starts;

    // Only a row with no negative entry stays broken whatever else is funded.
    private readonly bool[] isCeiling;

    // What the projects that are settled for good use. Those whose start or share is open count as using nothing.
    private readonly double[] settledUse;
    private readonly bool[] isSettled;
    private double[] x;
    private double[] use;

    public RunningPlan(Study study)
    {
        this.study = study;
        variables = new(study);
        var requirements = Requirement.Of(study, variables);
        rows = new(variables.Count, [.. requirements.SelectMany(requirement => requirement.Rows)]);
        chances = [.. requirements.Select(requirement => requirement.Chance).OfType<ConvexConstraint>()];
        needs = study
            .Needs()
            .ToLookup(need => variables.Positions[need.Project], need => variables.Positions[need.Needed]);
        starts = variables.Starts.ToLookup(start => start.Project);
        isCeiling = Array.ConvertAll(rows.Rows, row => Array.TrueForAll(row.Values, value => value >= 0));
        settledUse = new double[rows.Rows.Length];
        isSettled = new bool[study.Projects.Count];
        x = new double[variables.Count];
        use = new double[rows.Rows.Length];
    }

    public Plan Plan => variables.PlanOf(x);

    /// <param name="plan">One that keeps every limit and rule.</param>
    public void Become(Plan plan)
    {
        x = variables.PointOf(plan);
        use = Array.ConvertAll(rows.Rows, row => row.Dot(x));
    }

    /// <summary>Adds projects in full, with what they need, if everything still holds with the rest as it is.</summary>
    public bool TryAdd(IReadOnlyCollection<int> projects)
    {
        var steps = StepsTo(projects);
        var rises = rows.Rises(steps.Select(step => (step.Column, step.To - x[step.Column])));
        var before = steps.ConvertAll(step => (step.Column, From: x[step.Column]));
        steps.ForEach(step => x[step.Column] = step.To);
        if (rises.All(rise => Holds(rise.Key, use[rise.Key] + rise.Value)) && chances.TrueForAll(one => one.Admits(x)))
        {
            foreach (var (row, rise) in rises)
                use[row] += rise;
            return true;
        }

        before.ForEach(step => x[step.Column] = step.From);
        return false;
    }

    /// <summary>Whether they break a ceiling together with what is settled, whatever else is done.</summary>
    public bool SurelyOverflows(IReadOnlyCollection<int> projects) =>
        SureRises(Unsettled(projects), projects)
            .Any(rise =>
                isCeiling[rise.Key]
                && settledUse[rise.Key] + rise.Value > rows.Rows[rise.Key].Limit + (2 * rows.Rows[rise.Key].Slack)
            );

    /// <summary>Notes that these are funded in full for good.</summary>
    public void Settle(IReadOnlyCollection<int> projects)
    {
        var fresh = Unsettled(projects);
        foreach (var (row, rise) in SureRises(fresh, projects))
            settledUse[row] += rise;

        // A divisible prerequisite may still grow when its own turn comes.
        foreach (var project in fresh.Where(one => study.Projects[one].Share is null).Concat(projects))
            isSettled[project] = true;
    }

    // A running total has rounding in it, so a close call is summed again with care.
    private bool Holds(int row, double total)
    {
        var limit = rows.Rows[row].Limit;
        var margin = 2 * rows.Rows[row].Slack;
        return total < limit - margin || (total <= limit + margin && rows.Rows[row].Admits(x));
    }

    private List<(int Column, double To)> StepsTo(IReadOnlyCollection<int> projects)
    {
        var inFull = projects.ToHashSet();
        List<(int, double)> steps = [];
        foreach (var project in Unsettled(projects))
        {
            var funded = starts[project].FirstOrDefault(start => start.Share.At(x) > 0);
            var share = (funded ?? starts[project].First()).Share;
            if (share.Switch != ShareVariables.None)
                steps.Add((share.Switch, 1));
            if (share.Extra != ShareVariables.None && inFull.Contains(project))
                steps.Add((share.Extra, 1));
        }

        return steps;
    }

    private Dictionary<int, double> SureRises(List<int> funded, IReadOnlyCollection<int> inFull)
    {
        var whole = inFull.ToHashSet();
        var sure = funded.Where(one =>
            starts[one].Count() == 1 && (study.Projects[one].Share is null || whole.Contains(one))
        );
        var columns = sure.Select(one => starts[one].First().Share)
            .SelectMany(share => new[] { share.Switch, share.Extra });
        return rows.Rises(columns.Where(column => column != ShareVariables.None).Select(column => (column, 1.0)));
    }

    // The projects and all that they need, so far as they are not settled.
    private List<int> Unsettled(IEnumerable<int> projects)
    {
        var found = new HashSet<int>();
        var waiting = new Stack<int>(projects);
        while (waiting.TryPop(out var next))
        {
            if (isSettled[next] || !found.Add(next))
                continue;
            foreach (var needed in needs[next])
                waiting.Push(needed);
        }

        return [.. found];
    }
}
