using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>
/// Finds a point for each tier, each within the next, of greatest weighted value. The tiers' own bounds, weighted,
/// bound that. Growing and trimming each tier's own best gives good lists, and only where those leave more than the
/// gap are the tiers searched together: as one model, and where they are small also by <see cref="TierBranching"/>.
/// </summary>
internal sealed class NestedSearch
{
    // What the nesting costs is a small difference of two values, so both are sought well inside the gap.
    private const int Finer = 20;

    private const long FirstLook = 20 * Effort.Millisecond;
    private const long SecondLook = 300 * Effort.Millisecond;
    private const int MostColumnsForALook = 500;
    private const int MostColumnsToBranchByTier = 150;

    private readonly IReadOnlyList<SearchModel> tiers;
    private readonly IReadOnlyList<double> weights;
    private readonly double gap;
    private readonly Cores cores;
    private readonly CancellationToken stop;
    private readonly NestedModel nested;
    private ValueSearch? joint;
    private TierBranching? branching;

    public NestedSearch(
        IReadOnlyList<SearchModel> tiers,
        IReadOnlyList<double> weights,
        SolveOptions options,
        CancellationToken stop
    )
    {
        this.tiers = tiers;
        this.weights = weights;
        this.stop = stop;
        gap = options.Gap;
        cores = new(options.Threads);
        nested = new(tiers, weights);
        Alone = [.. tiers.Select(tier => new ValueSearch(tier, gap / Finer, cores, null, null, stop))];
    }

    /// <summary>By tier: its search with no regard to the others.</summary>
    public IReadOnlyList<ValueSearch> Alone { get; }

    /// <summary>A point for each tier. Null until a list is found.</summary>
    public double[][]? Best { get; private set; }

    public Scales Scales => nested.Scales;

    /// <summary>No list is worth more.</summary>
    public double Bound => new[] { BoundOfTiers, joint?.Bound, BoundOfBranching }.Min()!.Value;

    /// <summary>Each tier is possible by itself, but they cannot be nested.</summary>
    public bool CannotNest => Best is null && joint?.IsImpossible == true;

    public bool IsTooLargeToJoin => nested.Columns > SizeLimits.Options;

    private double BoundOfTiers => Scales.Value.Floor(Alone.Select((search, k) => weights[k] * search.Bound).Sum());

    private double? BoundOfBranching =>
        branching is null || Best is null ? null : Scales.Value.Floor(Math.Max(branching.Bound, nested.ValueOf(Best)));

    /// <summary>Whether every tier has a portfolio of its own. The steps are only for such tiers.</summary>
    public bool Begin()
    {
        foreach (var search in Alone)
            search.RunUntilFound();
        return Alone.All(search => search.Best is not null);
    }

    /// <param name="afterRound">Is called as a long step goes on.</param>
    public List<Action> Steps(Action afterRound) =>
        [
            () => Look(FirstLook),
            () => Look(SecondLook),
            () => SearchJointly(afterRound),
            () => Polish(SecondLook),
            FinishAlone,
        ];

    private bool IsWithin(double wanted)
    {
        if (Best is null)
            return false;
        var value = nested.ValueOf(Best);
        var open = Bound - value;
        return open <= Scales.Value.ProofTolerance(value) / 2 || open < wanted * Math.Abs(value);
    }

    private void Look(long effort)
    {
        foreach (var search in Alone)
            search.Run(effort);
        foreach (var anchor in Enumerable.Range(0, tiers.Count).OrderByDescending(k => weights[k]))
        {
            if (stop.IsCancellationRequested || IsWithin(gap / Finer))
                return;
            Offer(Around(anchor, Math.Min(effort, SecondLook)));
        }

        Polish(Math.Min(effort, SecondLook));
    }

    // One tier has its own best. Those above add to it in turn, and those below drop from it.
    private double[][]? Around(int anchor, long effort)
    {
        var points = new double[tiers.Count][];
        points[anchor] = Alone[anchor].Best!;
        var outwards = Enumerable.Range(0, tiers.Count).OrderBy(k => Math.Abs(k - anchor)).Skip(1);
        foreach (var k in outwards)
        {
            var search = k > anchor ? Between(k, points[k - 1], null) : Between(k, null, points[k + 1]);

            // A smaller budget's portfolio nearly always fits, so even a search that is stopped leaves a list.
            search.Offer(k > anchor ? points[k - 1] : new double[tiers[k].Columns]);
            search.Run(effort);
            if (search.Best is not { } found)
                return null;
            points[k] = found;
        }

        return points;
    }

    // An unlikely budget hardly counts in the whole, but its tier should still be the best between its neighbours.
    private void Polish(long effort)
    {
        for (var k = 0; k < tiers.Count && Best is not null && !stop.IsCancellationRequested; k++)
        {
            var search = Between(k, Best.ElementAtOrDefault(k - 1), Best.ElementAtOrDefault(k + 1));
            search.Offer(Best[k]);
            search.Run(effort);
            if (search.Best is { } found && tiers[k].ValueOf(found) > tiers[k].ValueOf(Best[k]))
                Keep([.. Best[..k], found, .. Best[(k + 1)..]]);
        }
    }

    private void SearchJointly(Action afterRound)
    {
        if (tiers[0].Columns <= MostColumnsToBranchByTier)
            branching = new(tiers, weights, Alone, gap / Finer, stop);
        BranchByTier(gap / Finer, SecondLook, afterRound);

        // A small model is often solved outright in the time that the rest took.
        if (nested.Columns <= MostColumnsForALook && Joined(gap / Finer) is { } look)
            Advance(look, SecondLook, afterRound);
        if (Joined(gap) is not { } search)
            return;

        // The tiers' own trees are far smaller, so where the nesting costs little, their bounds close the gap first.
        var effort = SecondLook;
        while (!search.IsFinished && !stop.IsCancellationRequested && !IsWithin(gap))
        {
            BranchByTier(gap, tiers.Count * effort, afterRound);
            Advance(search, tiers.Count * effort, afterRound);
            effort *= 2;
            if (!search.IsFinished)
                Look(effort);
        }
    }

    private void BranchByTier(double wanted, long effort, Action afterRound)
    {
        while (branching?.HasWorkWithin(effort) == true && !stop.IsCancellationRequested && !IsWithin(wanted))
        {
            Offer(branching.Step(Best is null ? double.NegativeInfinity : nested.ValueOf(Best)));
            afterRound();
        }
    }

    // Null where that search is not needed, or cannot be made.
    private ValueSearch? Joined(double wanted)
    {
        if (IsTooLargeToJoin || stop.IsCancellationRequested || CannotNest || IsWithin(wanted))
            return null;

        var search = new ValueSearch(nested.Build(), wanted, cores, null, null, stop);
        search.AssumeBound(Bound);
        joint = search;
        return search;
    }

    private void Advance(ValueSearch search, long effort, Action afterRound)
    {
        search.AssumeBound(Bound);
        if (Best is not null)
            search.Offer(NestedModel.Join(Best));
        search.Run(effort, TakeBest);

        void TakeBest()
        {
            if (search.Best is { } found)
                Offer(nested.Split(found));
            afterRound();
        }
    }

    private void FinishAlone()
    {
        foreach (var search in Best is null ? [] : Alone)
            search.RunUntilWithin(gap);
    }

    private ValueSearch Between(int tier, double[]? least, double[]? most) =>
        new(tiers[tier], gap / Finer, cores, least, most, stop);

    private void Offer(double[][]? points)
    {
        if (points is not null && (Best is null || nested.ValueOf(points) > nested.ValueOf(Best)))
            Keep(points);
    }

    private void Keep(double[][] points)
    {
        Best = nested.Split(NestedModel.Join(points));
        foreach (var (search, point) in Alone.Zip(Best))
            search.Offer(point);
    }
}
