using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>Runs slices on one thread: depth first from each branch in turn, until all are closed or the budget is spent.</summary>
internal sealed class Explorer(Workbench bench)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly QuadraticProgram program = bench.Program;
    private readonly Certificate certificate = bench.Certificate;
    private readonly Stack<Branch> stack = new();
    private double closedBound;
    private bool broad;

    public CancellationToken Cancel => bench.Cancel;

    public SliceResult Run(Tree tree, List<Branch> branches, long budget)
    {
        var first = branches[0];
        bench.Begin(tree);
        broad = tree.SearchesBroadly;
        closedBound = double.PositiveInfinity;
        Load(first.Start ?? WarmStart.At(bench.Model.Rows, new bool[bench.Model.Projects]), first);
        var root = tree.Root is null ? new RootSolver(bench, first).Solve() : null;

        // Where rounding has found nothing, the first dive runs to its end.
        var end = bench.Effort.Spent + budget;
        var diving = root is not null && bench.Found is null;
        var deepest = int.MaxValue;
        List<Branch> open = [];
        Branch? last = null;
        Enumerable.Reverse(branches).ToList().ForEach(stack.Push);
        while (stack.Count > 0 && !Cancel.IsCancellationRequested && (diving || bench.Effort.Spent < end))
        {
            var waiting = stack.Count;
            var branch = stack.Pop();
            var resumed = branch.Tangent is null;
            if (!resumed && branch.Depth > deepest && !TryClose(branch))
            {
                open.Add(branch);
            }
            else if (!TryClose(branch))
            {
                deepest = resumed && broad ? branch.Depth + 3 : deepest;

                // After a leap or a long step back, the working set is quicker rebuilt than mended.
                if (
                    last is not null
                    && (
                        resumed
                        || branch.Start!.Rows != program.Rows.Rows
                        || 3 * (last.Depth - branch.Depth) > 10 + branch.Start.Members.Length
                    )
                )
                {
                    Load(branch.Start!, branch);
                }
                Explore(branch, thorough: resumed || last is null);
                last = branch;
            }

            diving &= stack.Count > waiting;
        }

        // Under a cap on risk the target is the search's own, and has shut out portfolios that fall just short of it.
        if (bench.Goal is MostNpvWithin)
            Close(bench.Bar.Cutoff);
        open.AddRange(stack);
        open.ForEach(branch => branch.Tangent = null);
        stack.Clear();
        bench.History.Add(tree.History, -1);
        return new(bench.Found, closedBound, open, bench.History, root, bench.Effort.Spent);
    }

    private void Load(WarmStart start, Branch branch) =>
        program.Load(start, branch.Choices, bench.Objective.Curvature, bench.Bar.Target);

    [MethodImpl(Hot)]
    private void Explore(Branch branch, bool thorough)
    {
        var choices = branch.Choices;
        if (!Propagate(choices, thorough ? -1 : branch.Project))
            return;
        if (Array.IndexOf(choices, Choice.Open) < 0)
        {
            bench.Consider(Array.ConvertAll(choices, choice => (double)choice));
            return;
        }

        program.Aim(branch.Tangent ??= bench.TangentHere(choices));
        var project = -1;
        var value = branch.ParentValue;
        for (var pass = 0; pass < (thorough ? 8 : 6); pass++)
        {
            var bar = bench.Bar;
            var result = Relax(branch, isFirst: pass == 0);
            if (result == Relaxed.Infeasible && certificate.ProvesInfeasible(program, choices))
                return;
            if (result != Relaxed.Solved)
            {
                program.Restart();
                project = -1;
                break;
            }

            // A pass over the trials is only worth its cost where it may close the branch.
            project = bench.BestToBranchOn(choices);
            value = program.Value();
            if (
                project >= 0
                && !thorough
                && bench.Goal.UsesRisk
                && branch.Age < (broad ? 0 : 8)
                && bench.Objective.LevelOf(value * 1.003) < bar.Ceiling
            )
            {
                break;
            }
            if (!Prove(branch, whole: project < 0, out var level))
                return;
            var tangent = branch.Tangent;
            value = tangent.Value;
            var stands =
                project >= 0
                && choices[project] == Choice.Open
                && bar.Target == bench.Bar.Target
                && tangent.Level < bench.Bar.Ceiling;
            if (stands && (!thorough || tangent.Level - level <= 1e-3 * Math.Abs(level)))
                break;
        }

        Split(branch, project >= 0 && choices[project] == Choice.Open ? project : LargestOpen(choices), value);
    }

    [MethodImpl(Hot)]
    private Relaxed Relax(Branch branch, bool isFirst)
    {
        program.SetTarget(bench.Bar.Target);
        var result = program.Solve(branch.Choices, Cancel);
        if (!isFirst || result != Relaxed.Solved)
            return result;
        var value = program.Value();
        if (branch.Distance > Workbench.Whole)
        {
            bench.History.Record(
                branch.Project,
                branch.Choices[branch.Project] == Choice.In,
                Math.Max(0, value - branch.ParentValue) / branch.Distance
            );
        }
        return bench.Objective.LevelOf(value) < bench.Bar.Ceiling && bench.Cut(branch.Choices)
            ? program.Solve(branch.Choices, Cancel)
            : result;
    }

    /// <summary>Bounds the branch from the relaxed solution. False when nothing of it is left.</summary>
    [MethodImpl(Hot)]
    private bool Prove(Branch branch, bool whole, out double level)
    {
        var tangent = bench.TangentHere(branch.Choices);
        branch.Tangent = tangent;
        branch.Age = 0;
        level = certificate.Bound(tangent, program, branch.Choices);
        branch.Bound = Math.Max(branch.Bound, bench.Goal.ScoreBound(level, certificate.TargetPrice, bench.Bar));
        if (whole && level < bench.Bar.Ceiling)
            bench.Consider(tangent.Point, Math.Pow(Math.Max(0, tangent.Level - tangent.Error), 2));
        if (level >= bench.Bar.Ceiling)
            branch.Bound = Math.Max(branch.Bound, bench.Bar.Cutoff);
        if (TryClose(branch))
            return false;
        program.Aim(tangent);
        return !DecideByReducedCost(branch.Choices, bench.Bar.Ceiling - level) || Propagate(branch.Choices, -1);
    }

    // A project whose other choice would lift the bound past the ceiling is decided, and that other choice is closed.
    [MethodImpl(Hot)]
    private bool DecideByReducedCost(Choice[] choices, double margin)
    {
        var costs = certificate.ReducedCosts;
        var decided = false;
        for (var i = 0; i < choices.Length; i++)
        {
            if (choices[i] == Choice.Open && Math.Abs(costs[i]) > margin)
            {
                choices[i] = costs[i] > 0 ? Choice.Out : Choice.In;
                decided = true;
            }
        }

        if (decided)
            Close(bench.Bar.Cutoff);
        return decided;
    }

    private bool Propagate(Choice[] choices, int changed)
    {
        program.SetTarget(bench.Bar.Target);
        return bench.Propagator.Run(program.Rows, program.Limits, choices, changed);
    }

    private bool TryClose(Branch branch)
    {
        if (branch.Bound >= bench.Bar.Cutoff)
            Close(branch.Bound);
        return branch.Bound >= bench.Bar.Cutoff;
    }

    private void Close(double bound) => closedBound = Math.Min(closedBound, bound);

    [MethodImpl(Hot)]
    private void Split(Branch branch, int project, double value)
    {
        var start = program.Save();
        if (project < 0)
        {
            branch.Start = start;
            stack.Push(branch);
            return;
        }

        var share = Math.Clamp(program.Point[project], 0, 1);
        var nearer = share > 0.5 ? Choice.In : Choice.Out;
        foreach (var choice in (ReadOnlySpan<Choice>)[1 - nearer, nearer])
        {
            var choices = choice == nearer ? branch.Choices : [.. branch.Choices];
            choices[project] = choice;
            stack.Push(
                new(choices, branch.Bound)
                {
                    Tangent = branch.Tangent,
                    Start = start,
                    Depth = branch.Depth + 1,
                    Age = branch.Age + 1,
                    Project = project,
                    Distance = Math.Abs((int)choice - share),
                    ParentValue = value,
                }
            );
        }

        bench.Effort.Scalar(200);
    }

    private int LargestOpen(Choice[] choices)
    {
        var chosen = -1;
        var most = -1.0;
        for (var i = 0; i < choices.Length; i++)
        {
            if (
                choices[i] == Choice.Open
                && bench.Model.Spreads[i] + Math.Abs(bench.Model.Trials.Means[i]) is var size
                && size > most
            )
            {
                chosen = i;
                most = size;
            }
        }

        return chosen;
    }
}
