using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>
/// Traces the frontier by the ε-constraint method, with one search, called a probe, for each target on the objective:
/// the two ends first, then ever finer between them. All targets get a first portfolio before any hard one gets more
/// time, so a stopped run still spans the whole frontier.
/// </summary>
/// <param name="points">Null for every efficient portfolio.</param>
/// <param name="tolerance">A cap on risk whose best portfolio is to be one of the points.</param>
/// <param name="headlineGap">A smaller gap to try for, at the top and at the tolerance.</param>
internal sealed class FrontierTracer(Searches searches, int? points, double? tolerance, double? headlineGap)
{
    // How many points a complete frontier starts from, and how many more it probes at once.
    private const int FirstPoints = 17;
    private const int MostNewProbes = 64;

    private const long HeadlineEffort = 300 * Effort.Millisecond;

    // A target that has taken this much may move, by up to this share of the spacing between targets.
    private const long HardEffort = 4 * Effort.Millisecond;
    private const double MostMove = 0.3;

    private readonly Scheduler scheduler = searches.Scheduler;
    private readonly SolutionPool pool = searches.Scheduler.Pool;
    private readonly ValueScale values = searches.Scales.Value;
    private readonly TieBreaker ties = new(searches);
    private readonly Tree most = searches.MostValue(searches.Gap);

    // Rising in target.
    private readonly List<GoalSearch> probes = [];

    // The searches for the greatest value, without the tolerance and within it.
    private readonly List<GoalSearch> ends = [];

    // The probes whose targets only spread the points, and the scouts of those that have proved hard.
    private readonly List<Tree> movable = [];
    private readonly List<Scout> scouts = [];

    private double spacing;
    private GoalSearch? tolerated;
    private GoalSearch? topProbe;
    private bool hasSharpened;

    private TopSearch Top => field ??= new(searches, most);

    public Findings Run()
    {
        if (!FindEnds())
            return new([], most.IsFinished, most.IsProven);
        SpreadTargets();
        if (tolerance is { } cap && !searches.IsApproximate)
        {
            tolerated = searches.MostValueWithin(cap, probes[0]);
            ends.Add(tolerated);
        }

        // A complete frontier must end at the very top, where a gap in value would leave portfolios unmatched.
        if (points is null)
            ends.Add(searches.MostValue(0, most));
        ends.ForEach(scheduler.Share);

        while (!scheduler.IsStopped)
        {
            ProbeEnds();
            MoveHardTargets();
            List<GoalSearch> active = [.. ends.Concat(probes).Concat(scouts).Where(search => !search.IsFinished)];
            if (points is not null && active.Remove(topProbe!))
                active.Add(Top.Next(topProbe!));
            if (active.Count > 0)
                scheduler.Round(active);
            else if (searches.IsApproximate || !FindMoreWork())
                return Snapshot(isComplete: !scheduler.IsStopped);
            Report();
        }

        return Snapshot(isComplete: false);
    }

    private static double TargetOf(GoalSearch probe) => ((LeastRisk)probe.Goal).Target;

    private void Report() => searches.Report(() => Snapshot(isComplete: false));

    // False when no portfolio is found.
    private bool FindEnds()
    {
        ends.Add(most);
        scheduler.Round([most]);
        Report();
        var lowest = Probe(values.Lowest);
        while (pool.All.Count == 0 && !most.IsFinished && !scheduler.IsStopped)
            scheduler.Round([most, lowest]);
        if (pool.All.Count == 0)
            return false;
        scheduler.Round([most, lowest]);
        Report();
        return true;
    }

    // Each round places a target in the middle of every span between those already placed.
    private void SpreadTargets()
    {
        var low = pool.All[0].Value;
        var width = pool.All[^1].Value - low;
        var steps = (points ?? FirstPoints) - (tolerance is null ? 1 : 2);
        spacing = width / steps;

        // Earlier points that are still possible need no search, and stand in for the targets around them.
        var standing = searches.KnownBounds.Select(known => known.Value).Where(IsInPool).ToList();
        standing.ForEach(value => Probe(value));
        List<(int From, int To)> spans = [(0, steps)];
        while (low + width > values.NextTarget(low) && !scheduler.IsStopped)
        {
            var halves = spans
                .Where(span => span.To - span.From >= 2)
                .Select(span => (span.From, Middle: (span.From + span.To) / 2, span.To))
                .ToList();
            if (halves.Count == 0)
                break;
            var targets = halves.Select(span => low + (width * span.Middle / steps)).Where(IsWorthProbing).ToList();
            var placed = targets.ConvertAll(Probe);
            if (points is not null && searches.Gap > 0 && searches.Model.IsDiscrete)
                movable.AddRange(placed.OfType<Tree>());
            scheduler.Round([most, .. placed]);
            Report();
            spans = [.. halves.SelectMany(span => new[] { (span.From, span.Middle), (span.Middle, span.To) })];
        }

        bool IsInPool(double value) => pool.Reaching(value) is { } found && values.Reaches(value, found.Value);

        bool IsWorthProbing(double target) =>
            !IsAnswered(target) && !standing.Exists(value => Math.Abs(value - target) < 0.6 * width / steps);
    }

    // A portfolio proven for a lower target answers every target up to its own value.
    private bool IsAnswered(double target) =>
        probes.FindLast(probe => TargetOf(probe) <= target) is { IsFinished: true, Best: { } best }
        && best.Value >= target;

    private Candidate? AnswerOf(GoalSearch probe) => pool.Reaching(TargetOf(probe));

    // The portfolios of greatest value, overall and within the tolerance, get a bound on their risk like the rest.
    private void ProbeEnds()
    {
        if (!ends.TrueForAll(search => search == tolerated || search.IsFinished))
            return;
        if (Top.HandOver() is { } narrowed)
        {
            probes.Remove(topProbe!);
            topProbe = Place(narrowed);
        }

        var highest = pool.All[^1].Value;
        if ((topProbe is null || !values.Reaches(TargetOf(topProbe), highest)) && !IsAnswered(highest))
        {
            // The probe that it replaces is its nearest neighbour.
            var overtaken = topProbe;
            topProbe = Probe(highest);
            probes.Remove(overtaken!);
        }

        var within = tolerated is { IsFinished: true } ? pool.BestFor(tolerated.Goal) : null;
        if (within is not null && !probes.Exists(probe => AnswerOf(probe) == within))
            Probe(within.Value);
    }

    private void MoveHardTargets()
    {
        foreach (var probe in movable.FindAll(probe => probe.Spent > HardEffort))
        {
            movable.Remove(probe);
            if (probe is { IsFinished: false, Root.Tradeoff: { Price: > 0 } tradeoff })
                scouts.Add(new(probe, tradeoff, MostMove * spacing, scheduler.Cancel));
        }

        foreach (var scout in scouts)
        {
            if (scout.EasierTarget(pool) is not { } target)
                continue;
            var left = scout.Probe;
            scout.Follow(Probe(target));
            probes.Remove(left);
        }
    }

    private GoalSearch Probe(double target)
    {
        var neighbour = probes.Where(probe => probe.Spent > 0).MinBy(probe => Math.Abs(TargetOf(probe) - target));
        return Place(searches.LeastRisk(target, neighbour));
    }

    private GoalSearch Place(GoalSearch search)
    {
        probes.Insert(probes.FindLastIndex(probe => TargetOf(probe) <= TargetOf(search)) + 1, search);
        return search;
    }

    private bool FindMoreWork() => SharpenHeadlines() || ties.Break(Listed(), points is null) || FillGaps();

    // People quote these two portfolios, and hold them against what-ifs that are solved far more closely.
    private bool SharpenHeadlines()
    {
        if (hasSharpened || headlineGap is not { } gap || gap >= searches.Gap)
            return false;
        hasSharpened = true;
        foreach (var search in new[] { most, tolerated }.OfType<GoalSearch>())
        {
            var closer = scheduler.NewTree(search.Goal with { Gap = gap }, search);
            closer.AssumeBound(search.Bound);
            scheduler.Run(closer, HeadlineEffort);
            search.AssumeBound(closer.Bound);
        }

        return true;
    }

    // Several targets often share one answer. Looks in the widest stretches of value that no probe has covered.
    private bool FillGaps()
    {
        var gaps = new List<(double Width, double Target)>();
        for (var k = 1; k < probes.Count; k++)
        {
            if (AnswerOf(probes[k - 1]) is not { } below || AnswerOf(probes[k]) is not { } above || below == above)
                continue;
            var from = values.NextTarget(below.Value);
            var to = TargetOf(probes[k]);
            if (values.Reaches(from, to))
                continue;

            // Where halving has found nothing once, the very next portfolio is a surer find.
            var hasMissed = searches.Model.IsDiscrete && k + 1 < probes.Count && AnswerOf(probes[k + 1]) == above;
            gaps.Add((to - from, hasMissed ? from : Math.Max(from, (from + to) / 2)));
        }

        var missing = (points ?? int.MaxValue) - Listed().Count;
        var chosen = gaps.OrderByDescending(gap => gap.Width).Take(Math.Min(missing, MostNewProbes)).ToList();
        chosen.ForEach(gap => Probe(gap.Target));
        return chosen.Count > 0;
    }

    private List<Candidate> Listed()
    {
        if (pool.All.Count == 0)
            return [];
        var within = tolerated is null ? null : pool.BestFor(tolerated.Goal);
        Candidate?[] wanted = [.. probes.Select(AnswerOf), pool.All[0], pool.All[^1], within];
        var listed = wanted.OfType<Candidate>().Distinct().OrderBy(candidate => candidate.Value).ToList();
        Thinning.Thin(listed, points, candidate => candidate.Value, within);
        return listed;
    }

    // A bound for one target holds for every higher one.
    private Findings Snapshot(bool isComplete)
    {
        var findings = new List<Finding>();
        var next = 0;
        var bound = searches.Scales.Risk.Floor;
        foreach (var candidate in Listed())
        {
            for (; next < probes.Count && values.Reaches(candidate.Value, TargetOf(probes[next])); next++)
                bound = Math.Max(bound, probes[next].Bound);
            findings.Add(new(candidate, searches.IsApproximate ? null : bound));
        }

        return new(findings, isComplete, most.IsProven)
        {
            BoundWithinTolerance = tolerated is { Best: not null } ? -Math.Max(tolerated.Bound, most.Bound) : null,
        };
    }
}
