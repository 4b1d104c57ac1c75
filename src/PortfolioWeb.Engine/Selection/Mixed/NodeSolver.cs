using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>Bounds one node after another for a tree, offers it the portfolios that turn up, and splits what is left.</summary>
internal sealed class NodeSolver
{
    private readonly MixedTree tree;
    private readonly MixedModel model;
    private readonly Outline outline;
    private readonly DualSimplex program;
    private readonly Tail? tail;
    private readonly Brancher brancher;
    private readonly CancellationToken cancel;
    private readonly bool splitsTrials;

    public NodeSolver(MixedTree tree, Effort effort, CancellationToken cancel)
    {
        this.tree = tree;
        model = tree.Aim.Model;
        outline = new(tree.Aim, effort);
        this.cancel = cancel;
        program = outline.Program;
        brancher = new(model, 1e-9);
        tail = outline.HasTail ? new(model, outline) : null;

        // Whole projects can be split instead, which is quicker unless the tail has far fewer trials than there are projects.
        splitsTrials =
            tail is not null
            && (
                !model.IsDiscrete
                || tree.Aim.Candidates is not null
                || 2 * model.Measure.Alpha * model.Trials.Count < model.Columns
            );
    }

    /// <summary>Starts from the planes at a point that is likely to be the node's best.</summary>
    public Node[] Explore(Node node, double[] near)
    {
        outline.Cut(near, double.NegativeInfinity);
        return Explore(node);
    }

    /// <summary>Looks for better shares of the projects that a portfolio funds.</summary>
    public void Polish(double[] funded, double[] near)
    {
        outline.Cut(near, double.NegativeInfinity);
        LookInside(funded, 0);
    }

    /// <summary>What is left of the node, with the part to look at first at the end. Whatever else it held has been reported as closed.</summary>
    public Node[] Explore(Node node)
    {
        if (
            tail is not null
            && model.IsDiscrete
            && (!splitsTrials || node.Trials.IsEmpty)
            && tail.Least(node.Choices) is var least
        )
        {
            if (least > tree.Aim.Allowed)
                return [];
            node = tree.Aim.ForRisk ? node with { Bound = Math.Max(node.Bound, least) } : node;
        }

        outline.Confine(node.Choices);
        tail?.Load(node);
        program.DropIdleCuts(30 + model.Columns);
        var before = node.Bound;
        var centre = default(double[]);
        var settled = false;
        for (var round = 0; !settled && !tree.TryClose(node.Bound); round++)
        {
            if (cancel.IsCancellationRequested || round == 300)
            {
                return node.Bound > before || cancel.IsCancellationRequested
                    ? [node with { Origin = (-1, 0) }]
                    : Split(node, -1);
            }
            var result = program.Solve(cancel);
            if (result != Relaxed.Solved)
            {
                return result == Relaxed.Infeasible ? []
                    : cancel.IsCancellationRequested ? [node]
                    : Split(node, -1);
            }

            var cost = program.Bound();
            node = node with { Bound = Math.Max(node.Bound, outline.ScoreOf(cost)) };
            if (node.Bound >= tree.Cutoff)
                continue;
            var column = brancher.Fractional(node.Choices, program.Point, outline.Last.Score);
            if (
                splitsTrials
                && tail!.Worst(tree.Aim.Level ?? (program.Point[model.Columns] * model.Unit)) is >= 0 and var trial
            )
            {
                if (column < 0 && round == 0)
                    Offer(program.Point);
                var kept = node with { Trials = node.Trials.Push((trial, true)), Origin = (-1, 0) };
                if (model.Trials.Weights[trial] <= tail.Room && tree.Aim.Candidates?.Contains(trial) != false)
                    return [kept, kept with { Trials = node.Trials.Push((trial, false)) }];
                tail.Keep(trial);
                node = kept;
                continue;
            }

            var moved = column < 0 ? Refine(node, round, ref centre) : Tighten(round, node.Origin.Column < 0);
            if (moved)
                continue;

            settled = true;
            if (
                column >= 0
                && !model.IsDiscrete
                && model.SwitchedOn(program.Point) is var on
                && brancher.Fractional(node.Choices, on, 1) < 0
            )
            {
                Offer(on);
            }
            Learn(node, before);
            if (!tree.TryClose(node.Bound))
            {
                return Split(
                    node with
                    {
                        Choices = Decided(node.Choices),
                    },
                    tail is not null && !splitsTrials ? -1 : column
                );
            }
            return [];
        }

        Learn(node, before);
        return [];
    }

    // More planes pay only while they may close the node, or lift the root.
    private bool Tighten(int round, bool isRoot)
    {
        if (round >= (isRoot ? 60 : 12))
            return false;
        var lifts = outline.Cut([.. program.Point], Math.Max(tree.Aim.Gap / 20, 1e-6));
        var bound = outline.ScoreOf(program.Bound());
        var (score, excess) = outline.Last;
        return lifts
            && (
                excess > 1e-4
                || (
                    tail is null
                    && score - bound
                        > Math.Max(
                            1e-3 * Math.Abs(score),
                            (score < tree.Cutoff && !isRoot ? 0.4 : 0) * Math.Min(tree.Cutoff - bound, Math.Abs(score))
                        )
                )
            );
    }

    // Every choice is whole. False when no plane is left to add.
    private bool Refine(Node node, int round, ref double[]? centre)
    {
        double[] point = [.. program.Point];
        Offer(point);
        if (node.Bound >= tree.Cutoff)
            return true;

        var cut = false;
        if (!model.IsDiscrete && tail is null && centre is not null)
        {
            // Solutions of the program leap about, and a plane between them and their running average is worth more.
            var old = centre;
            centre =
            [
                .. point.Select(
                    (value, i) => i < model.Columns && model.IsWhole[i] ? value : (0.3 * value) + (0.7 * old[i])
                ),
            ];
            _ = Offer(centre);
            cut = outline.Cut(centre, 0);
        }

        centre ??= point;
        cut |= outline.Cut(point, 0);
        if (!model.IsDiscrete && outline.Last.Excess is > 0 and var excess && (round % 4 == 3 || !cut))
        {
            LookInside(point, Math.Max(2 * excess, 3e-10));
            outline.Confine(node.Choices);
            return cut || node.Bound >= tree.Cutoff;
        }

        return cut;
    }

    // Planes close in on a curved limit from outside. With the limit pulled in a little, they reach a real portfolio.
    private void LookInside(double[] point, double margin)
    {
        outline.Confine(Array.ConvertAll(model.All, i => !model.IsWhole[i] ? Choice.Open
                : point[i] > 0.5 ? Choice.In
                : Choice.Out));
        outline.SetMargin(margin);
        for (
            var tries = 0;
            tries < 6
                && program.Solve(cancel) == Relaxed.Solved
                && !Offer(program.Point)
                && outline.Cut([.. program.Point], 0);

        )
        {
            tries++;
        }
        outline.SetMargin(0);
    }

    private bool Offer(double[] point)
    {
        outline.Effort.Vector(40 + model.Risky.Length, model.Trials.Count + model.Rows.Count);
        var blend = model.Evaluate(point);
        tree.Offer(blend);
        return double.IsFinite(tree.Aim.Score(blend));
    }

    private void Learn(Node node, double before) => brancher.Learn(node, Math.Min(node.Bound, tree.Cutoff) - before);

    // A choice whose other way would lift the bound past the cutoff is made, and that other way is closed.
    private Choice[] Decided(Choice[] choices)
    {
        var cost = program.Bound();
        var decided = choices.ToArray();
        foreach (var i in model.All)
        {
            if (
                model.IsWhole[i]
                && choices[i] == Choice.Open
                && tree.TryClose(outline.ScoreOf(cost + Math.Abs(program.ReducedCosts[i])))
            )
            {
                decided[i] = program.ReducedCosts[i] > 0 ? Choice.Out : Choice.In;
            }
        }

        return decided;
    }

    private Node[] Split(Node node, int column)
    {
        var parts = brancher.Split(
            node,
            column,
            program.Point,
            model.IsDiscrete ? null : model.SwitchedOn(program.Point)
        );
        if (parts.Length == 0 && model.IsDiscrete)
            Offer(Array.ConvertAll(node.Choices, choice => (double)choice));

        // With shares, what could not be settled stays in the tree's bound, and shows as a gap.
        if (parts.Length == 0 && !model.IsDiscrete)
            tree.Abandon(node.Bound);
        return parts;
    }
}
