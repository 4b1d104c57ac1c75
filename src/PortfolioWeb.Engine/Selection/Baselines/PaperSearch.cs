using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Selection.Baselines;

/// <summary>
/// Pursues a goal by one of the paper's methods, with one call of a general solver per round. A portfolio that the
/// solver has chosen once is shut out if it comes again, so its tolerances cannot make the rounds go on for ever.
/// </summary>
internal sealed class PaperSearch(
    SearchModel model,
    Goal goal,
    IRiskFormulation formulation,
    Method method,
    CancellationToken cancel
) : GoalSearch(goal)
{
    private readonly List<double[]> seen = [];
    private readonly List<double[]> shutOut = [];
    private (double[]? Chosen, double Bound) result;
    private double bound = double.NegativeInfinity;
    private bool isRegularising;
    private bool hasAnswer;

    public override bool IsFinished =>
        method == Method.Milp ? hasAnswer || double.IsPositiveInfinity(bound) : base.IsFinished;

    protected override double Proven => bound;

    protected override double Unsettled => bound;

    public override IEnumerable<Job> Plan(int lanes, long budget, long memory) => [_ => result = Solve()];

    public override List<Candidate> Merge()
    {
        Spent += 10 * Effort.Millisecond;
        var chosen = result.Chosen;
        var before = Best;
        var found = chosen is null ? null : model.TryEvaluate(chosen);
        Offer(found);
        if (!isRegularising)
            bound = Math.Max(bound, result.Bound);
        hasAnswer = double.IsFinite(Goal.Score(found));

        // A regularised master proves nothing, so a plain one follows whenever it stops improving.
        isRegularising = method == Method.RegularisedBenders && Goal is LeastRisk && Best != before;
        if (chosen is null)
            return [];
        if (method is Method.Miqp or Method.Milp || found is null || seen.Exists(other => other.SequenceEqual(chosen)))
            shutOut.Add(chosen);
        else
            formulation.Learn(chosen);
        seen.Add(chosen);
        return found is null ? [] : [found];
    }

    private (double[]? Chosen, double Bound) Solve()
    {
        var cutoffs = Cutoffs;
        var scale = RiskScale();
        var (values, least) = Scip.Solve(Master(cutoffs, scale), cancel);
        var chosen = values is null ? null : model.Snap(values);
        if (method == Method.Milp)
            return (chosen, double.IsPositiveInfinity(least) ? least : Goal.Floor);
        var score = Goal is LeastRisk ? Math.Max(0, least) * scale : least / model.Rows.Rows[RowSet.Target].Scale;
        return (chosen, Math.Min(score, cutoffs.Score));
    }

    // Risk is scaled to about a thousand, where the solver's absolute tolerances matter least.
    private double RiskScale()
    {
        var variances = model.Risk.Spreads.Sum(spread => spread * spread);
        var typical = (Goal as MostValueWithin)?.Cap ?? Best?.Risk ?? variances;
        return variances == 0 ? 1 : Math.Max(typical, Tolerances.Negligible * variances) / 1_000;
    }

    private MixedProgram Master(Cutoffs cutoffs, double scale)
    {
        var program = new MixedProgram { Gap = Goal.Gap * formulation.GapShare };
        for (var i = 0; i < model.Columns; i++)
            program.Add(new(0, 1, CostOf(i), Whole: true));

        // Only a portfolio that beats the best by more than the gap is of interest.
        var mostRisk = method == Method.Milp ? 0 : Math.Max(0, cutoffs.Ceiling) / scale;
        var risk = program.Add(new(0, mostRisk, Goal is LeastRisk ? 1 : 0));
        var limits = model.Rows.Limits(cutoffs.Target);
        foreach (var (r, row) in model.Rows.Rows.Index())
            program.Rows.Add(new(row.Columns, row.Values, limits[r] + row.Slack));
        foreach (var x in shutOut)
            program.Rows.Add(new(model.WholeColumns, Array.ConvertAll(x, funded => (2 * funded) - 1), x.Sum() - 1));
        formulation.Describe(program, risk, scale);
        return program;
    }

    private double CostOf(int column)
    {
        if (Goal is MostValue)
            return model.Rows.Rows[RowSet.Target].Values[column];

        // Each change from the best portfolio costs 1.
        return isRegularising ? 1 - (2 * Best!.X[column]) : 0;
    }
}
