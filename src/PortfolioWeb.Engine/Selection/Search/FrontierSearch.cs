namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>
/// Traces the frontier with one tree per NPV target: the two ends first, then ever finer between them. All targets
/// get a first portfolio before any hard one gets more time, so a stopped run still spans the whole frontier.
/// </summary>
internal sealed class FrontierSearch(
    Model model,
    Scheduler scheduler,
    int? points,
    SolveOptions options,
    Action<Func<Findings>> report
)
{
    private readonly List<Inquiry> probes = [];
    private readonly Tree most = new(model, new MostNpv(options.Gap, model.Npv));
    private readonly TieBreaker ties = new(model, scheduler, options.Gap);
    private readonly List<Inquiry> others = [];
    private Inquiry? tolerated;
    private Inquiry? top;
    private bool sharpened;

    private Archive Archive => scheduler.Archive;

    public Findings Run()
    {
        others.Add(most);
        scheduler.Round([most]);
        Report();
        Probe(-model.Npv.Total);
        while (Archive.All.Count == 0 && !most.IsFinished && !scheduler.IsStopped)
            scheduler.Round([most, .. probes]);
        if (Archive.All.Count == 0)
            return new([], most.IsFinished);

        scheduler.Round([most, .. probes]);
        Report();
        SpreadTargets();
        if (options.RiskTolerance is { } cap && !scheduler.Approximates)
            others.Add(tolerated = scheduler.Begin(new MostNpvWithin(cap, options.Gap, model.Npv), probes[0]));

        // A complete frontier must end at the very top, where a gap in NPV would leave portfolios unmatched.
        if (points is null)
            others.Add(new Tree(model, new MostNpv(0, model.Npv), neighbour: most));
        others.ForEach(scheduler.Share);

        while (!scheduler.IsStopped)
        {
            ProbeEnds();
            List<Inquiry> active = [.. others.Concat(probes).Where(tree => !tree.IsFinished)];
            if (active.Count > 0)
            {
                scheduler.Round(active);
            }
            else if (
                scheduler.Approximates || (!Sharpen() && !ties.Break(Listed(), complete: points is null) && !FillGaps())
            )
            {
                return Snapshot(complete: !scheduler.IsStopped);
            }
            Report();
        }

        return Snapshot(complete: false);
    }

    private static double TargetOf(Inquiry probe) => ((LeastRisk)probe.Goal).Target;

    private void Report() => report(() => Snapshot(complete: false));

    private void SpreadTargets()
    {
        var low = Archive.All[0].Npv;
        var high = Archive.All[^1].Npv;
        var steps = (points ?? 17) - (options.RiskTolerance is null ? 1 : 2);

        // Earlier points that are still possible need no search, and stand in for the targets around them.
        var standing = scheduler
            .Proofs.Select(point => point.ExpectedNpv)
            .Where(npv => Archive.Reaching(npv)?.Npv <= npv + model.Npv.Rounding)
            .ToList();
        standing.ForEach(npv => Probe(npv));
        List<(int From, int To)> spans = [(0, steps)];
        while (
            high - low > model.Npv.Step
            && !scheduler.IsStopped
            && spans.RemoveAll(span => span.To - span.From < 2) >= 0
            && spans.Count > 0
        )
        {
            var targets = spans
                .Select(span => low + ((high - low) * ((span.From + span.To) / 2) / steps))
                .Where(target => !standing.Exists(npv => Math.Abs(npv - target) < 0.6 * (high - low) / steps));
            scheduler.Round([most, .. targets.Where(target => !IsAnswered(target)).ToList().Select(Probe)]);
            Report();
            spans =
            [
                .. spans.SelectMany(span =>
                    new[] { (span.From, (span.From + span.To) / 2), ((span.From + span.To) / 2, span.To) }
                ),
            ];
        }
    }

    // A portfolio proven for a lower target answers every target up to its own NPV.
    private bool IsAnswered(double target) =>
        probes.FindLast(probe => TargetOf(probe) <= target) is { IsFinished: true, Best: { } best }
        && best.Npv >= target;

    // The portfolios of greatest NPV, overall and within the tolerance, get a bound on their risk like the rest.
    private void ProbeEnds()
    {
        if (!others.TrueForAll(tree => tree == tolerated || tree.IsFinished))
            return;
        var highest = Archive.All[^1].Npv;
        if ((top is null || TargetOf(top) < highest - model.Npv.Rounding) && !IsAnswered(highest))
        {
            probes.Remove(top!);
            top = Probe(highest);
        }

        if (
            tolerated is { IsFinished: true }
            && Archive.BestFor(tolerated.Goal) is { } within
            && !probes.Exists(probe => Proves(probe, within))
        )
        {
            Probe(within.Npv);
        }
    }

    private bool Proves(Inquiry probe, Candidate candidate) => Archive.Reaching(TargetOf(probe)) == candidate;

    private Inquiry Probe(double target)
    {
        var neighbour = probes.Where(probe => probe.Spent > 0).MinBy(probe => Math.Abs(TargetOf(probe) - target));
        var tree = scheduler.Begin(new LeastRisk(target, options.Gap, model.Npv), neighbour);
        probes.Insert(probes.FindLastIndex(probe => TargetOf(probe) <= target) + 1, tree);
        return tree;
    }

    // People quote these two portfolios, and hold them against what-ifs that are solved far more closely.
    private bool Sharpen()
    {
        if (sharpened || options.HeadlineGap is not { } gap || gap >= options.Gap)
            return false;

        foreach (var inquiry in new[] { most, tolerated }.OfType<Inquiry>())
        {
            inquiry.Assume(
                scheduler
                    .Run(
                        new Tree(model, inquiry.Goal with { Gap = gap }, neighbour: inquiry),
                        300 * Relaxation.Effort.Millisecond
                    )
                    .Bound
            );
        }
        return sharpened = true;
    }

    // Several targets often share one answer. Looks in the widest stretches of NPV that no probe has covered.
    private bool FillGaps()
    {
        var missing = (points ?? int.MaxValue) - Listed().Count;
        var gaps = new List<(double Width, double Target)>();
        for (var k = 1; k < probes.Count; k++)
        {
            var below = Archive.Reaching(TargetOf(probes[k - 1]))!;
            var above = Archive.Reaching(TargetOf(probes[k]))!;
            var from = model.Npv.Above(below.Npv);
            var to = TargetOf(probes[k]);
            if (below == above || from >= to - model.Npv.Rounding)
                continue;
            var missedBefore = k + 1 < probes.Count && Proves(probes[k + 1], above);
            gaps.Add((to - from, missedBefore ? from : Math.Max(from, (from + to) / 2)));
        }

        var chosen = gaps.OrderByDescending(gap => gap.Width).Take(Math.Min(missing, 64)).ToList();
        chosen.ForEach(gap => Probe(gap.Target));
        return chosen.Count > 0;
    }

    private List<Candidate> Listed()
    {
        if (Archive.All.Count == 0)
            return [];
        var within = tolerated is null ? null : Archive.BestFor(tolerated.Goal);
        var listed = probes
            .Select(probe => Archive.Reaching(TargetOf(probe)))
            .Concat([Archive.All[0], Archive.All[^1], within])
            .OfType<Candidate>()
            .Distinct()
            .OrderBy(candidate => candidate.Npv)
            .ToList();
        Frontiers.Thin(listed, points, candidate => candidate.Npv, within);
        return listed;
    }

    // A bound for one target holds for every higher one.
    private Findings Snapshot(bool complete)
    {
        var findings = new List<Finding>();
        var next = 0;
        var bound = 0.0;
        foreach (var candidate in Listed())
        {
            for (; next < probes.Count && TargetOf(probes[next]) <= candidate.Npv + model.Npv.Rounding; next++)
                bound = Math.Max(bound, probes[next].Bound);
            findings.Add(new(candidate, scheduler.Approximates ? null : bound * bound));
        }

        return new(findings, complete, tolerated is { Best: not null } ? -Math.Max(tolerated.Bound, most.Bound) : null);
    }
}
