using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>Runs slices on one thread: depth first from a branch, until it is closed or the budget is spent.</summary>
internal sealed class Explorer
{
    private const double Whole = 1e-7;

    private readonly Model model;
    private readonly CancellationToken cancel;
    private readonly Effort effort = new();
    private readonly QuadraticProgram program;
    private readonly Certificate certificate;
    private readonly Propagator propagator;
    private readonly LocalSearch localSearch;
    private readonly Lazy<SemivarianceObjective> risk;
    private readonly Lazy<NpvObjective> npv;
    private readonly Stack<Branch> stack = new();

    private Tree tree = null!;
    private IObjective objective = null!;
    private BranchingHistory history = null!;
    private bool[]? best;
    private double bestScore;
    private double closedBound;
    private Bar bar;

    public Explorer(Model model, Func<Curvature> riskCurvature, CancellationToken cancel)
    {
        (this.model, this.cancel) = (model, cancel);
        (program, certificate) = (new(model.Projects, effort), new(model.Projects, effort));
        (propagator, localSearch) = (new(effort), new(model, effort));
        risk = new(() => new(model.Trials, model.Spreads, riskCurvature(), effort));
        npv = new(() => new(model.Trials.Means, Curvature.Faint(model.Trials.Means)));
    }

    public SliceResult Run(Slice slice)
    {
        effort.Reset();
        (tree, history, best, closedBound) = (slice.Tree, slice.Tree.History.Copy(), null, double.PositiveInfinity);
        objective = tree.Goal.UsesRisk ? risk.Value : npv.Value;
        objective.Reset();
        bar = tree.Goal.BarFor(bestScore = tree.Goal.Score(tree.Best));

        var first = slice.Branches[0];
        program.Load(first.Start ?? new(model.Rows, new double[model.Projects], []), objective.Curvature, bar.Target);
        var root = tree.Root is null ? SolveRoot(first) : null;
        var (setUp, branches) = (effort.Spent, 0L);
        stack.Push(first);

        // The first dive always runs to its end: it is what finds the first portfolio.
        var diving = root is not null;
        while (stack.Count > 0 && !cancel.IsCancellationRequested && (diving || effort.Spent - setUp < Math.Max(slice.Budget, root is null ? 4 * setUp : 0)))
        {
            var waiting = stack.Count;
            Explore(stack.Pop(), thorough: branches++ == 0);
            diving &= stack.Count > waiting;
        }

        // Under a cap on risk the target is the search's own, and has shut out portfolios that fall just short of it.
        if (tree.Goal is MostNpvWithin)
            Close(bar.Cutoff);
        var left = program.Save();
        List<Branch> open = [.. stack];
        open.ForEach(branch => (branch.Tangent, branch.Start) = (null, left));
        stack.Clear();
        return new(best is null ? null : model.Evaluate(best), closedBound, open, history, root, effort.Spent, branches);
    }

    private WarmStart SolveRoot(Branch root)
    {
        if (!propagator.Run(program.Rows, program.Limits, root.Choices))
            return program.Save();
        program.Aim(root.Tangent = TangentHere(root.Choices));
        if (tree.Goal is LeastRisk)
            ApproachTarget(root);
        if (tree.Goal is MostNpvWithin)
            DiveAtRiskCap(root);

        for (var round = 0; round < 12 && program.Solve(root.Choices, cancel) == Relaxed.Solved; round++)
        {
            if (round is 0 or 1 or 4)
                program.Aim(root.Tangent = TangentHere(root.Choices));
            var cuts = model.Rows.Rows.Skip(RowSet.Target + 1).Where(row => row.Projects.Length > 2)
                .Select(row => CoverCuts.Separate(row, program.Point, effort)).OfType<Row>().ToList();
            if (cuts.Count == 0)
                break;
            program.Extend(new(model.Projects, [.. program.Rows.Rows, .. cuts]), bar.Target);
        }

        return program.Save();
    }

    // In one leap nearly every project would be fractional on the way, and each pivot costs the square of their number.
    private void ApproachTarget(Branch root)
    {
        var from = Numerics.Kernels.Dot(program.Point, model.Trials.Means);
        var steps = (int)(model.Projects * (bar.Target - from) / (model.Npv.Total + model.Npv.Step) / 20);
        for (var step = 1; step < Math.Min(steps, model.Projects); step++)
        {
            program.SetTarget(from + ((bar.Target - from) * step / steps));
            if (program.Solve(root.Choices, cancel) != Relaxed.Solved)
                break;
        }

        program.SetTarget(bar.Target);
    }

    // Without a good first portfolio, the target would creep up from the bottom one portfolio at a time.
    private void DiveAtRiskCap(Branch root)
    {
        var (low, high) = (Math.Max(bar.Target, -model.Npv.Total), model.Npv.Total);
        for (var step = 0; step < 12; step++)
        {
            program.SetTarget((low + high) / 2);
            var solved = program.Solve(root.Choices, cancel) == Relaxed.Solved;
            if (solved)
                program.Aim(root.Tangent = TangentHere(root.Choices));
            (low, high) = solved && root.Tangent!.Level < bar.Ceiling ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        for (var margin = 0.002; margin < 1 && best is null; margin *= 3)
        {
            Choice[] choices = [.. root.Choices];
            program.SetTarget(low - (margin * Math.Abs(low)));
            while (program.Solve(choices, cancel) == Relaxed.Solved)
            {
                var project = BestToBranchOn(choices);
                if (project < 0)
                {
                    Consider(program.Point);
                    break;
                }

                choices[project] = program.Point[project] > 0.5 ? Choice.In : Choice.Out;
            }
        }

        program.SetTarget(bar.Target);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Explore(Branch branch, bool thorough)
    {
        var choices = branch.Choices;
        if (branch.Bound >= bar.Cutoff)
        {
            Close(branch.Bound);
            return;
        }

        if (!propagator.Run(program.Rows, program.Limits, choices, thorough ? -1 : branch.Project))
            return;
        if (Array.IndexOf(choices, Choice.Open) < 0)
        {
            Consider(Array.ConvertAll(choices, choice => (double)choice));
            return;
        }

        var (project, value) = (-1, branch.ParentValue);
        program.Aim(branch.Tangent ??= TangentHere(choices));
        for (var pass = 0; pass < (thorough ? 20 : 6); pass++)
        {
            var result = program.Solve(choices, cancel);
            if (result == Relaxed.Infeasible && certificate.ProvesInfeasible(program, choices))
                return;
            if (result != Relaxed.Solved)
            {
                program.Restart();
                project = -1;
                break;
            }

            (project, value) = (BestToBranchOn(choices), program.Value());
            if (pass == 0 && branch.Project >= 0 && !thorough && branch.Distance > Whole)
                history.Record(branch.Project, choices[branch.Project] == Choice.In, Math.Max(0, value - branch.ParentValue) / branch.Distance);

            // A pass over the trials is only worth its cost where it may close the branch.
            if (project >= 0 && !thorough && tree.Goal.UsesRisk && branch.Age < 8 && objective.LevelOf(value * 1.003) < bar.Ceiling)
                break;

            var tangent = TangentHere(choices);
            (branch.Tangent, branch.Age, value) = (tangent, 0, tangent.Value);
            var level = certificate.Bound(tangent, program, choices);
            branch.Bound = Math.Max(branch.Bound, tree.Goal.ScoreBound(level, certificate.TargetPrice, bar));
            var target = bar.Target;
            if (project < 0 && level < bar.Ceiling)
                Consider(tangent.Point, Math.Pow(Math.Max(0, tangent.Level - tangent.Error), 2));
            if (level >= bar.Ceiling || branch.Bound >= bar.Cutoff)
            {
                Close(Math.Max(branch.Bound, bar.Cutoff));
                return;
            }

            var decided = DecideByReducedCost(choices, level);
            program.Aim(tangent);
            if (decided && !propagator.Run(program.Rows, program.Limits, choices))
                return;
            var stands = target == bar.Target && (project < 0 || choices[project] == Choice.Open);
            var close = tangent.Level - level <= (thorough ? 1e-4 * Math.Abs(tangent.Level) : double.PositiveInfinity);
            if (stands && project >= 0 && tangent.Level < bar.Ceiling && close)
                break;
        }

        Split(branch, project >= 0 && choices[project] == Choice.Open ? project : LargestOpen(choices), value);
    }

    private void Split(Branch branch, int project, double value)
    {
        if (project < 0)
        {
            stack.Push(branch);
            return;
        }

        var share = Math.Clamp(program.Point[project], 0, 1);
        var nearer = share > 0.5 ? Choice.In : Choice.Out;
        foreach (var choice in (ReadOnlySpan<Choice>)[1 - nearer, nearer])
        {
            var choices = choice == nearer ? branch.Choices : [.. branch.Choices];
            choices[project] = choice;
            stack.Push(new(choices, branch.Bound)
            {
                Tangent = branch.Tangent,
                Age = branch.Age + 1,
                Project = project,
                Distance = Math.Abs((int)choice - share),
                ParentValue = value,
            });
        }

        effort.Scalar(200);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestToBranchOn(Choice[] choices)
    {
        var (chosen, most) = (-1, -1.0);
        foreach (var i in program.Set.Members)
        {
            if (i < 0 || choices[i] != Choice.Open || program.Point[i] is not (> Whole and < 1 - Whole and var share))
                continue;
            var guess = tree.Goal.UsesRisk ? (objective.Curvature.Diagonal[i] / 8) + (0.05 * Math.Abs(program.Gradient[i])) : 0.2 * Math.Abs(program.Gradient[i]);
            var (down, up) = (share * history.Expected(i, false, guess), (1 - share) * history.Expected(i, true, guess));
            var score = Math.Max(down, 1e-3 * up) * Math.Max(up, 1e-3 * down);
            if (score > most)
                (chosen, most) = (i, score);
        }

        effort.Scalar(5 * program.Set.Members.Length);
        return chosen;
    }

    private int LargestOpen(Choice[] choices)
    {
        var (chosen, most) = (-1, -1.0);
        for (var i = 0; i < choices.Length; i++)
        {
            if (choices[i] == Choice.Open && model.Spreads[i] + Math.Abs(model.Trials.Means[i]) is var size && size > most)
                (chosen, most) = (i, size);
        }

        return chosen;
    }

    // A project whose other choice would lift the bound past the ceiling is decided, and that other choice is closed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool DecideByReducedCost(Choice[] choices, double level)
    {
        var least = double.PositiveInfinity;
        for (var i = 0; i < choices.Length; i++)
        {
            if (choices[i] != Choice.Open || !(level + Math.Abs(certificate.ReducedCosts[i]) is var other && other >= bar.Ceiling))
                continue;
            choices[i] = certificate.ReducedCosts[i] > 0 ? Choice.Out : Choice.In;
            least = Math.Min(least, other);
        }

        if (double.IsPositiveInfinity(least))
            return false;
        Close(Math.Max(bar.Cutoff, tree.Goal.ScoreBound(least, 0, bar)));
        return true;
    }

    private Tangent TangentHere(Choice[] choices)
    {
        var point = new double[choices.Length];
        for (var i = 0; i < point.Length; i++)
            point[i] = choices[i] == Choice.Open ? program.Point[i] : (int)choices[i];
        effort.Scalar(100 + (3 * point.Length));
        return objective.At(point, choices, tree.Goal.UsesRisk ? [.. program.Gradient] : []);
    }

    /// <param name="roughRisk">The risk if it is known nearly, which can save working it out exactly.</param>
    private void Consider(double[] point, double roughRisk = 0)
    {
        var funded = Array.ConvertAll(point, share => share > 0.5);
        var goal = tree.Goal;
        if (!(goal.Score(model.NpvOf(funded), roughRisk * (1 - 1e-5)) < bestScore) || !model.Admits(funded) || !Accept(funded))
            return;
        bool[] improved = [.. funded];
        localSearch.Improve(improved, tree.Choices, goal, goal.UsesRisk ? risk.Value : null, cancel);
        if (!improved.AsSpan().SequenceEqual(funded))
            Accept(improved);
    }

    private bool Accept(bool[] funded)
    {
        var score = tree.Goal.UsesRisk ? tree.Goal.Score(model.Evaluate(funded)) : -model.NpvOf(funded);
        effort.Vector(tree.Goal.UsesRisk ? funded.Length / 2 : 0, model.Trials.Count);
        if (!(score < bestScore))
            return false;
        (best, bestScore, bar) = (funded, score, tree.Goal.BarFor(score));
        program.SetTarget(bar.Target);
        return true;
    }

    private void Close(double bound) => closedBound = Math.Min(closedBound, bound);
}
