using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Selection.Search;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Selection.Paper;

/// <summary>
/// Pursues a goal by one of the paper's methods, with one call of a general solver per round. A portfolio that the
/// solver has chosen once is shut out if it comes again, so its tolerances cannot make the rounds go on for ever.
/// </summary>
internal sealed class PaperInquiry(
    Model model,
    Goal goal,
    IRiskFormulation formulation,
    Method method,
    CancellationToken cancel
) : Inquiry(goal)
{
    private readonly List<bool[]> seen = [];
    private readonly List<bool[]> shutOut = [];
    private (bool[]? Funded, double Bound) result;
    private double bound = double.NegativeInfinity;
    private bool regularising;
    private bool stalled;

    public override bool IsFinished =>
        method == Method.Milp ? stalled || bound >= double.PositiveInfinity : base.IsFinished;

    protected override double Proven => bound;

    protected override double Unsettled => bound;

    public override IEnumerable<Job> Plan(int lanes, long budget, long memory) => [_ => result = Solve()];

    public override List<Candidate?> Merge()
    {
        Spent += 10 * Effort.Millisecond;
        var funded = result.Funded;
        var before = Best;
        var found = funded is not null && model.Admits(funded) ? model.Evaluate(funded) : null;
        Offer(found);
        if (!regularising)
            bound = Math.Max(bound, result.Bound);
        stalled = double.IsFinite(Goal.Score(found));

        // A regularised master proves nothing, so a plain one follows whenever it stops improving.
        regularising = method == Method.RegularisedBenders && Goal is LeastRisk && Best != before;
        if (funded is null)
            return [];
        if (
            method is Method.Miqp or Method.Milp
            || found is null
            || seen.Exists(other => other.AsSpan().SequenceEqual(funded))
        )
        {
            shutOut.Add(funded);
        }
        else
        {
            formulation.Learn(funded);
        }
        seen.Add(funded);
        return [found];
    }

    private (bool[]? Funded, double Bound) Solve()
    {
        var bar = Bar;
        var cap = (Goal as MostNpvWithin)?.MaxRisk;

        // Risk is scaled to about a thousand, where the solver's absolute tolerances matter least.
        var variances = model.Spreads.Sum(spread => spread * spread);
        var scale = variances == 0 ? 1 : Math.Max(cap ?? Best?.Risk ?? variances, 1e-6 * variances) / 1_000;
        var program = new MixedProgram { Gap = Goal.Gap * formulation.GapShare };
        var costs = model.Rows.Rows[RowSet.Target];
        for (var i = 0; i < model.Projects; i++)
        {
            program.Add(
                new(
                    0,
                    1,
                    cap is not null ? costs.Values[i]
                        : regularising ? (Best!.Funded[i] ? -1 : 1)
                        : 0,
                    Whole: true
                )
            );
        }

        // Only a portfolio that beats the best by more than the gap is of interest.
        var risk = program.Add(
            new(0, method == Method.Milp ? 0 : bar.Ceiling * bar.Ceiling / scale, cap is null ? 1 : 0)
        );
        var limits = model.Rows.Limits(bar.Target);
        program.Rows.AddRange(
            model.Rows.Rows.Select((row, r) => new Inequality(row.Projects, row.Values, limits[r] + row.Slack))
        );
        foreach (var funded in shutOut)
        {
            program.Rows.Add(
                new(costs.Projects, Array.ConvertAll(funded, isIn => isIn ? 1.0 : -1), funded.Count(isIn => isIn) - 1)
            );
        }
        formulation.Describe(program, risk, scale);

        var (values, least) = Scip.Solve(program, cancel);
        var score = cap is null ? Math.Sqrt(Math.Max(0, least) * scale) : least / costs.Scale;
        return (
            values is null ? null : Array.ConvertAll(values[..model.Projects], share => share > 0.5),
            method == Method.Milp
                ? (double.IsPositiveInfinity(least) ? least : Goal.Floor)
                : Math.Min(score, bar.Cutoff)
        );
    }
}
