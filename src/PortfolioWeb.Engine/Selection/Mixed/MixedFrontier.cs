using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>Traces a frontier with a mixed tree for each NPV target. All advance together, so a stopped run still spans it.</summary>
internal sealed class MixedFrontier(MixedSearch search, int? points, SolveOptions options)
{
    private readonly MixedModel model = search.Model;
    private readonly List<MixedTree> probes = [];
    private readonly List<MixedTree> others = [];
    private readonly HashSet<Blend> untied = [];
    private bool sharpened;

    /// <summary>The tree for the greatest expected NPV.</summary>
    public MixedTree Most => others[0];

    public double? NpvBoundWithinTolerance => Tolerated?.Best is null ? null : -Math.Max(Tolerated.Bound, Most.Bound);

    private MixedTree? Tolerated => others.ElementAtOrDefault(1);

    /// <summary>False when it was stopped.</summary>
    public bool Run()
    {
        others.Add(search.Begin(new(model, ForRisk: false, points is null ? 0 : options.Gap)));
        Probe(double.NegativeInfinity);
        while (
            !search.IsStopped
            && (
                search.Efficient.Count == 0
                    ? !Most.IsFinished
                    : others.Concat(probes).Any(tree => !tree.IsFinished && tree.Spent < 100 * Effort.Millisecond)
            )
        )
        {
            search.Round([Most, .. probes]);
        }
        if (search.Efficient.Count == 0)
            return !search.IsStopped;

        if (options.RiskTolerance is { } cap)
            others.Add(search.Begin(new(model, ForRisk: false, options.Gap, Cap: cap)));
        var low = search.Efficient[0].Npv;
        var high = search.Efficient[^1].Npv;
        var steps = (points ?? 9) - (Tolerated is null ? 1 : 2);
        for (var step = 1; step < steps && high - low > Step(high); step++)
            Probe(low + ((high - low) * step / steps));

        while (!search.IsStopped)
        {
            if (others.Concat(probes).Any(tree => !tree.IsFinished))
                Advance();
            else if (!Sharpen() && !ProbeEnds() && !BreakTies() && !FillGaps())
                return true;
        }

        return false;
    }

    /// <summary>Each with a bound on its risk. One for a target holds for every higher one.</summary>
    public IEnumerable<(Blend Blend, double Bound)> Listed()
    {
        var within = Tolerated is null ? null : search.BestFor(Tolerated.Aim);
        var listed = probes
            .Select(Answer)
            .Concat(search.Efficient.TakeLast(1))
            .Append(within)
            .OfType<Blend>()
            .Distinct()
            .OrderBy(blend => blend.Npv)
            .ToList();
        Frontiers.Thin(listed, points, blend => blend.Npv, within);
        return listed.Select(blend =>
            (
                blend,
                probes
                    .Where(probe => probe.Aim.Target <= blend.Npv + model.NpvBlur(blend.Npv))
                    .Max(probe => probe.Bound)
            )
        );
    }

    private void Advance()
    {
        if (others.TrueForAll(tree => tree.IsFinished) && probes.Count < 2 * (points ?? 0))
            ProbeEnds();
        search.Round(others.Concat(probes));
    }

    private Blend? Answer(MixedTree probe) => search.Reaching(probe.Aim.Target);

    // With shares, targets closer than this give the same portfolio to all intents.
    private double Step(double npv) =>
        model.IsDiscrete ? model.Npv.Above(npv) - npv : (1e-5 * Math.Abs(npv)) + (1e3 * model.NpvBlur(npv));

    private void Probe(double target) =>
        probes.Insert(
            probes.FindLastIndex(probe => probe.Aim.Target <= target) + 1,
            search.Begin(new(model, ForRisk: true, options.Gap, target))
        );

    // These two are the ones that people decide on, so they are worth a closer look than the rest.
    private bool Sharpen()
    {
        if (sharpened || options.HeadlineGap is not { } gap || gap >= options.Gap)
            return false;
        foreach (var (k, tree) in others.Index().ToList())
        {
            var closer = search.Run(search.Begin(tree.Aim with { Gap = gap }), (100 * Effort.Millisecond) + tree.Spent);
            others[k] = closer.IsFinished && closer.Bound >= closer.Cutoff ? closer : tree;
        }

        return sharpened = true;
    }

    // The portfolios of greatest NPV, overall and within the tolerance, get a bound on their risk like the rest.
    private bool ProbeEnds()
    {
        var ends = new[] { search.Efficient[^1], Tolerated is null ? null : search.BestFor(Tolerated.Aim) }
            .OfType<Blend>()
            .Where(end => !probes.Exists(probe => Answer(probe) == end))
            .Distinct()
            .ToList();
        ends.ForEach(end => Probe(end.Npv));
        return ends.Count > 0;
    }

    // Of equally risky portfolios only the most valuable is efficient. Within a gap that shows only at the low end, where risk is often flat.
    private bool BreakTies()
    {
        var tied = Listed()
            .Select(point => point.Blend)
            .Take(
                points is null ? 0
                : options.Gap == 0 && model.IsDiscrete ? int.MaxValue
                : untied.Count == 0 ? 1
                : 0
            )
            .Where(untied.Add)
            .ToList();
        foreach (var blend in tied)
        {
            untied.Add(
                search
                    .Run(
                        search.Begin(new(model, ForRisk: false, options.Gap, Cap: blend.Risk)),
                        options.Gap == 0 && model.IsDiscrete ? long.MaxValue : 100 * Effort.Millisecond
                    )
                    .Best
                    ?? blend
            );
        }
        return tied.Count > 0;
    }

    // Several targets often share one answer. Looks in the widest stretches of NPV that no probe has covered.
    private bool FillGaps()
    {
        var gaps = probes
            .Zip(probes.Skip(1), (below, above) =>
                (
                    From: Answer(below)!.Npv + Step(Answer(below)!.Npv),
                    To: above.Aim.Target,
                    Missed: probes.Count(probe => Answer(probe) == Answer(above)) > 1
                )
            )
            .Where(gap => gap.From < gap.To - model.NpvBlur(gap.To))
            .OrderByDescending(gap => gap.To - gap.From)
            .Take(Math.Min((points ?? int.MaxValue) - Listed().Count(), 64))
            .ToList();
        gaps.ForEach(gap => Probe(gap.Missed && model.IsDiscrete ? gap.From : (gap.From + gap.To) / 2));
        return gaps.Count > 0;
    }
}
