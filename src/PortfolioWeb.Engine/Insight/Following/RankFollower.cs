using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight.Following;

/// <summary>
/// Funds down a ranking. A tier fits if some plan that keeps every limit and rule funds it together with all that was
/// funded before it. So a prerequisite comes in with what needs it, room is kept for a floor, and starts may move.
/// </summary>
/// <param name="objective">What makes a subset of a tier valuable.</param>
/// <param name="patience">For each search.</param>
internal sealed class RankFollower(
    Study study,
    Ranking ranking,
    string objective,
    TimeSpan? patience,
    CancellationToken cancel
)
{
    private readonly RunningPlan running = new(study);
    private readonly double[] values = Totals.AmountsOf(study, objective);
    private readonly Trials means = MeansOf(study);

    // The projects as the searches see them: one that has been funded is mandatory, at its share.
    private readonly Project[] projects = [.. study.Projects];
    private readonly HashSet<string> funded = [];
    private bool hasSearched;

    /// <summary>No search has run out of time, so the plan is exactly what the ranking gives.</summary>
    public bool IsExact { get; private set; } = true;

    /// <summary>The tier, from 0, that was the first not to fit whole. Null if all did.</summary>
    public int? FirstShort { get; private set; }

    /// <summary>The plan, or else the solution that says why there is none.</summary>
    public (Plan? Plan, Solution? Impossible) Follow()
    {
        var start = RankedPlan.OfMustDos(study);
        if (new PortfolioAudit(study).Breaches(start).Count > 0)
        {
            var least = Search(projects, Sparing(), gap: 0.5, explains: true);
            if (least.Points.Count == 0)
                return (null, least);
            start = least.Points[0].Plan();
        }

        running.Become(start);
        var positions = study.Positions();
        var mustDos = study.Preselected().Select(id => positions[id]);
        running.Settle([.. mustDos.Where(i => projects[i].Share is null)]);
        foreach (var (place, tier) in ranking.TiersIn(study).Index())
        {
            cancel.ThrowIfCancellationRequested();
            if (TryFundWhole(tier))
                continue;
            FirstShort ??= place;
            if (ranking.WhenShort == WhenShort.Part)
                return (Checked(FundInPart(tier)), null);
            FundSubset(tier);
            if (ranking.WhenShort == WhenShort.Stop)
                break;
        }

        return (Checked(running.Plan), null);
    }

    private static Trials MeansOf(Study study)
    {
        var npvs = Totals.AmountsOf(study, Totals.Npv);
        return new(npvs, Array.ConvertAll(npvs, _ => new double[1]), [1]);
    }

    private static Project At(Project project, double share) =>
        project with
        {
            Share = project.Share is null && share == 1 ? null : new(share, share),
        };

    private static Project InFull(Project project) => At(project, project.Share?.Max ?? 1);

    private bool TryFundWhole(int[] tier)
    {
        if (!running.TryAdd(tier))
        {
            if (running.SurelyOverflows(tier))
                return false;
            var tried = With(tier, project => InFull(project) with { Mandatory = true });
            if (Search(tried, Sparing(), gap: 0.5).Points is not [var room])
                return false;
            running.Become(room.Plan());
        }

        Keep(tier);
        return true;
    }

    private void FundSubset(int[] tier)
    {
        int[] hopeful = tier.Length > 1 ? [.. tier.Where(i => !running.SurelyOverflows([i]))] : [];
        if (hopeful.Length == 0)
            return;

        // Near the end of the money, often only one or two are cheap enough, and there is nothing to choose.
        if (Array.TrueForAll(hopeful, i => values[i] > 0) && running.TryAdd(hopeful))
        {
            Keep(hopeful);
            return;
        }

        // A divisible must-do has a part already, which it keeps if all of it is too much.
        hopeful = [.. hopeful.Where(i => projects[i] is not { Mandatory: true, Share: not null })];
        var best = Search(With(hopeful, InFull), ValueOf(hopeful), gap: 0).Points.SingleOrDefault()?.Plan();
        if (best is null)
            return;
        running.Become(best);
        Keep([.. hopeful.Where(i => best.Funds(projects[i].Id))]);
    }

    private Plan FundInPart(int[] tier)
    {
        foreach (var i in tier.Where(i => projects[i] is { Share: null, Mandatory: false }))
            projects[i] = projects[i] with { Share = new(0, 1) };
        if (Search(projects, ValueOf(tier), gap: 0).Points is not [var best])
            return running.Plan;

        foreach (var i in tier.Where(i => best.Shares.GetValueOrDefault(projects[i].Id) > ShareRange.Token))
        {
            projects[i] = At(projects[i], best.Shares[projects[i].Id]) with { Mandatory = true };
            funded.Add(projects[i].Id);
        }

        return best.Plan();
    }

    private void Keep(int[] members)
    {
        running.Settle(members);
        foreach (var i in members)
        {
            projects[i] = InFull(projects[i]) with { Mandatory = true };
            funded.Add(projects[i].Id);
        }
    }

    // A search may have funded more than the rules need, and has paid no heed to starts.
    private Plan Checked(Plan plan)
    {
        if (hasSearched && plan.Shares.Count > funded.Count)
            plan = Search(projects, Sparing(), gap: 0).Points.SingleOrDefault()?.Plan() ?? plan;
        if (plan.Delays.Count > 0)
            plan = Soonest(plan);
        if (new PortfolioAudit(study with { Projects = projects }).Breaches(plan) is [var breach, ..])
            throw new InvalidOperationException($"The ranking's plan breaks the study: {breach}.");
        return plan;
    }

    // The starts that lose least NPV. Where waiting loses none, the search's audit takes needless delays away.
    private Plan Soonest(Plan plan)
    {
        var pinned = projects.Select(one =>
            plan.Shares.TryGetValue(one.Id, out var share) ? At(one, share) with { Mandatory = true } : one
        );
        var others = new Rule(RuleKind.AtMost, [.. projects.Select(one => one.Id).Except(plan.Shares.Keys)]);
        var timed = study with { Projects = [.. pinned], Rules = [.. study.Rules, others] };
        var options = new SolveOptions
        {
            Gap = 0,
            TimeLimit = patience,
            Seeds = [new(plan.Shares, 0, 0, null, null) { Delays = plan.Delays }],
        };
        return Solver.Solve(timed, means, new MaxNpvQuestion(), options, cancel).Points.SingleOrDefault()?.Plan()
            ?? plan;
    }

    private Project[] With(int[] members, Func<Project, Project> change)
    {
        Project[] changed = [.. projects];
        foreach (var i in members)
            changed[i] = change(changed[i]);
        return changed;
    }

    // Spends as little as it can on projects whose turn has not come.
    private ProjectTotal Sparing()
    {
        var costs = study.Investment() is { } name ? Totals.AmountsOf(study, name) : new double[projects.Length];
        var least = costs.Where(cost => cost > 0).DefaultIfEmpty(1).Min();
        return new([.. projects.Select((one, i) => funded.Contains(one.Id) ? 0 : -Math.Max(least, costs[i]))]);
    }

    private ProjectTotal ValueOf(int[] members)
    {
        var amounts = new double[projects.Length];
        foreach (var i in members)
            amounts[i] = values[i];
        return new(amounts);
    }

    private Solution Search(Project[] among, ProjectTotal greatest, double gap, bool explains = false)
    {
        hasSearched = true;
        var options = new SolveOptions
        {
            Gap = gap,
            TimeLimit = patience,
            StopsAtFirst = gap > 0 && !explains,
            Criteria = new() { Objective = greatest },
            Investment = study.Investment() is { } name ? new(Totals.AmountsOf(study, name)) : null,
        };
        var solution = Solver.Solve(study with { Projects = among }, means, new MaxNpvQuestion(), options, cancel);
        cancel.ThrowIfCancellationRequested();
        IsExact &= !solution.Stopped;
        return solution;
    }
}
