using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>
/// Of portfolios that are equal on both axes, finds the one of least investment. That is not what was asked, so it gets
/// a bounded effort, and the bounds that were proven stay as they are.
/// </summary>
/// <param name="investment">By column.</param>
/// <param name="isAgainstRisk">False where the second axis is a total, which many portfolios may share.</param>
/// <param name="schedulerFor">Makes the scheduler of another model.</param>
internal sealed class CheapestTies(
    Searches searches,
    double[] investment,
    bool isAgainstRisk,
    Func<SearchModel, Scheduler> schedulerFor
)
{
    private const long ExactEffort = 4_000 * Effort.Millisecond;
    private const long TopEffort = 60 * Effort.Millisecond;
    private const long PointEffort = 2 * Effort.Millisecond;

    private readonly SearchModel model = searches.Model;
    private readonly LinearTotal spending = new(investment, searches.Model.IsDiscrete);

    public Findings Break(Findings findings)
    {
        if (findings.Points.Count == 0 || Array.TrueForAll(investment, amount => amount == 0))
            return findings;

        var twins = Twins();
        var last = findings.Points[^1];
        return findings with { Points = [.. findings.Points.Select(Cheapest)] };

        Finding Cheapest(Finding finding)
        {
            var candidate = SwapTwins(finding.Candidate, twins);
            return finding with { Candidate = Search(candidate, isLast: ReferenceEquals(finding, last)) };
        }
    }

    // Uncertain projects tie only when they are alike in value and in spread. The cheapest of each group comes first.
    private List<int[]> Twins() =>
        [
            .. model
                .WholeColumns.Where(i => isAgainstRisk && !model.Risk.Ignores(i))
                .OrderBy(i => investment[i])
                .GroupBy(i => (model.Objective[i], (float)model.Risk.Spreads[i]), (_, same) => same.ToArray())
                .Where(same => investment[same[0]] < investment[same[^1]]),
        ];

    private Candidate SwapTwins(Candidate candidate, List<int[]> twins)
    {
        foreach (var group in twins)
        {
            foreach (var dear in Enumerable.Reverse(group).Where(i => candidate.X[i] == 1))
            {
                var cheaper = group.TakeWhile(i => investment[i] < investment[dear]).Where(i => candidate.X[i] == 0);
                var swaps = cheaper.Select(cheap => Swapped(candidate, dear, cheap));
                candidate = swaps.FirstOrDefault(swapped => Improves(swapped, candidate, mayRise: false)) ?? candidate;
            }
        }

        return candidate;
    }

    private Candidate? Swapped(Candidate candidate, int from, int to)
    {
        double[] x = [.. candidate.X];
        x[from] = 0;
        x[to] = 1;
        return model.TryEvaluate(x);
    }

    // The least investment that keeps the value. Projects that bear on the risk stay as they are.
    private Candidate Search(Candidate candidate, bool isLast)
    {
        var held = Enumerable.Range(0, model.Columns).Where(i => isAgainstRisk && !model.Risk.Ignores(i)).ToList();
        var holdsShare = held.Exists(i => !model.IsWhole[i]);
        if (held.Count == model.Columns || holdsShare || searches.Scheduler.IsStopped)
            return candidate;

        var fixings = new Fixing[model.Columns];
        Array.Fill(fixings, Fixing.Free);
        held.ForEach(i => fixings[i] = (Fixing)candidate.X[i]);
        var scheduler = schedulerFor(ModelAt(candidate));
        var tree = scheduler.NewTree(new LeastRisk(scheduler.Model.Scales, 0, candidate.Value), domain: new(fixings));
        tree.Offer(scheduler.Model.Evaluate(candidate.X));
        var usual = isLast ? TopEffort : PointEffort;
        var found = scheduler.Run(tree, searches.IsExact ? ExactEffort : usual).Best;

        // A point in the middle of a frontier must keep its value, or it might pass its neighbour.
        var cheapest = found is null ? null : model.TryEvaluate(found.X);
        if (!Improves(cheapest, candidate, mayRise: isLast))
            return candidate;
        searches.Scheduler.Pool.Add(cheapest);
        return cheapest!;
    }

    private SearchModel ModelAt(Candidate candidate)
    {
        var rows = model.Requirements;
        if (!isAgainstRisk && model.Risk is LinearTotal other)
            rows = rows.Append(new([.. Enumerable.Range(0, model.Columns)], other.Amounts, candidate.Risk));
        Scales scales = new(model.Scales.Value, spending.Scale);
        return new(model.Objective, spending, model.IsWhole, rows, scales, model.ConvexConstraints, model.Shares);
    }

    private bool Improves(Candidate? rival, Candidate candidate, bool mayRise)
    {
        if (rival is null)
            return false;

        var (values, risks) = model.Scales;
        var isAsValuable =
            values.Reaches(rival.Value, candidate.Value) && (mayRise || values.Reaches(candidate.Value, rival.Value));
        var isAsSafe = Math.Abs(rival.Risk - candidate.Risk) <= risks.Tolerance(candidate.Risk);
        var saving = spending.Of(candidate.X) - spending.Of(rival.X);

        // With shares, the value's own tolerance buys a sliver of saving that is no tie.
        var least = (model.IsDiscrete ? Tolerances.Rounding : Tolerances.Negligible) * spending.Reach;
        return isAsValuable && isAsSafe && saving > least;
    }
}
