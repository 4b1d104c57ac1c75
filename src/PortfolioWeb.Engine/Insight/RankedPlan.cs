using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// The usual way to choose: rank by value per unit of cost, and fund down the list whatever still fits, with its
/// prerequisites, in part if it may be. It starts everything on time and ignores uncertainty, and it can miss a floor.
/// </summary>
internal sealed class RankedPlan
{
    private static readonly string[] CostNames = ["cost", "initial cost", "capex", "capital", "investment", "budget"];

    private readonly IReadOnlyList<Project> projects;
    private readonly double[] values;
    private readonly DecisionVariables variables;
    private readonly RowSet rows;
    private readonly ILookup<int, int> needs;
    private readonly double[] shares;
    private readonly double[] used;

    private RankedPlan(Study study, string objective)
    {
        projects = study.Projects;
        values = Totals.AmountsOf(study, objective);
        variables = new(study);
        rows = new(variables.Count, [.. Requirement.Of(study, variables).SelectMany(requirement => requirement.Rows)]);
        needs = study
            .Needs()
            .ToLookup(need => variables.Positions[need.Project], need => variables.Positions[need.Needed]);
        shares = new double[projects.Count];
        used = new double[rows.Rows.Length];
    }

    /// <summary>The resources that have a ceiling, the one most like a cost first.</summary>
    public static List<string> Costs(Study study) =>
        [
            .. study
                .Limits.Where(limit => limit.Max is not null)
                .Select(limit => limit.Resource)
                .Distinct(Names.Comparer)
                .OrderByDescending(name => CostNames.Contains(name, Names.Comparer)),
        ];

    /// <param name="cost">A resource; null ranks by value alone.</param>
    /// <param name="objective">The total that is a project's value. Null for its expected NPV.</param>
    public static Plan Of(Study study, string? cost, string? objective = null)
    {
        var onTime = study with { Projects = [.. study.Projects.Select(project => project with { Delay = null })] };
        return ShareAllowances.Keep(onTime, held => DownTheList(held, cost, objective ?? Totals.Npv));
    }

    /// <summary>Only what must be funded and what that needs, on time and at the least shares.</summary>
    public static Plan OfMustDos(Study study) => WithMustDos(study, Totals.Count).AsPlan();

    private static RankedPlan WithMustDos(Study study, string objective)
    {
        var plan = new RankedPlan(study, objective);
        foreach (var id in study.Preselected())
            plan.Open(plan.Unfunded(plan.variables.Positions[id]));
        return plan;
    }

    private static Plan DownTheList(Study study, string? cost, string objective)
    {
        var plan = WithMustDos(study, objective);
        var columns = cost is null ? [] : study.ColumnsOf(new(cost, null, null, null));
        var worthwhile = Enumerable.Range(0, study.Projects.Count).Where(i => plan.ValueOf(i) > 0);
        foreach (var i in worthwhile.OrderByDescending(Ratio).ThenByDescending(plan.ValueOf))
            plan.FundIfItFits(i);
        return plan.AsPlan();

        double Ratio(int i)
        {
            var spent = columns.Sum(column => study.Projects[i].Use[column]);
            return spent > 0 ? plan.ValueOf(i) / spent : double.PositiveInfinity;
        }
    }

    private double ValueOf(int project) => values[project];

    private double Room(int row) => rows.Rows[row].Limit - used[row];

    private ShareVariables VariablesOf(int project) => variables.Starts[project].Share;

    private void FundIfItFits(int project)
    {
        var opening = Unfunded(project);
        var overflows = rows.Rises(opening.SelectMany(OpeningStep))
            .Any(rise => rise.Value > 0 && rise.Value > Room(rise.Key) + rows.Rows[rise.Key].Slack);
        if (opening.Count > 0 && (opening.Sum(ValueOf) <= 0 || overflows))
            return;
        Open(opening);
        var share = VariablesOf(project);
        if (share.Extra == ShareVariables.None)
            return;
        var perShare = rows.Rises([(share.Extra, 1 / share.Width)]).Where(rise => rise.Value > 0);
        var fits = perShare.Select(rise => Room(rise.Key) / rise.Value).DefaultIfEmpty(1).Min();
        if (fits <= ShareRange.Token)
            return;
        var more = Math.Min(fits, projects[project].Share!.Max - shares[project]);
        Take([(share.Extra, more / share.Width)]);
        shares[project] += more;
    }

    // The project and all that it needs, so far as they are not yet funded.
    private List<int> Unfunded(int project)
    {
        var found = new HashSet<int>();
        var waiting = new Stack<int>([project]);
        while (waiting.TryPop(out var next))
        {
            if (shares[next] != 0 || !found.Add(next))
                continue;
            foreach (var needed in needs[next])
                waiting.Push(needed);
        }

        return [.. found];
    }

    private double LeastShare(int project) => projects[project].Share?.Least() ?? 1;

    // Funds each project at its least share.
    private void Open(List<int> opening)
    {
        Take(opening.SelectMany(OpeningStep));
        foreach (var project in opening)
            shares[project] = LeastShare(project);
    }

    private (int Column, double Change)[] OpeningStep(int project)
    {
        var share = VariablesOf(project);
        return
        [
            share.Switch != ShareVariables.None ? (share.Switch, 1) : (share.Extra, LeastShare(project) / share.Width),
        ];
    }

    private void Take(IEnumerable<(int Column, double Change)> step)
    {
        foreach (var (row, rise) in rows.Rises(step))
            used[row] += rise;
    }

    // A token share is kept only where a rule counts the project as funded.
    private Plan AsPlan()
    {
        var funded = new Dictionary<string, double>();
        foreach (var (i, project) in projects.Index())
        {
            var isCounted = VariablesOf(i).Switch != ShareVariables.None;
            if (shares[i] > ShareRange.Token || (shares[i] > 0 && isCounted))
            {
                funded[project.Id] = Math.Clamp(
                    Figures.Tidy(shares[i]),
                    project.Share?.Min ?? 1,
                    project.Share?.Max ?? 1
                );
            }
        }

        return new(funded, Plan.OnTime);
    }
}
