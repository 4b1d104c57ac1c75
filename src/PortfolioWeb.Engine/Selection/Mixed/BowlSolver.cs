using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>
/// Bounds nodes of a squared measure by Newton steps, where planes alone would creep. Under a cap on risk it asks for
/// the least risk at an NPV that would beat the best so far. What it cannot settle goes to the linear program.
/// </summary>
internal sealed class BowlSolver(MixedTree tree, Bowl bowl, Effort effort, CancellationToken cancel)
{
    private readonly MixedModel model = tree.Aim.Model;
    private readonly QuadraticProgram program = new(tree.Aim.Model.Columns, effort);
    private readonly Certificate certificate = new(tree.Aim.Model.Columns, effort);
    private readonly Brancher brancher = new(tree.Aim.Model, 1e-7);
    private readonly Lazy<NodeSolver> planes = new(() => new(tree, effort, cancel));
    private WarmStart? loaded;
    private Tangent tangent = null!;
    private Choice[] choices = [];
    private double bound;
    private double level;
    private int column;

    private double Npv => Kernels.Dot(bowl.SharesOf(program.Point), model.Trials.Means);

    private double Ceiling => bowl.LevelOf(tree.Aim.Allowed ?? tree.Cutoff);

    private double Target =>
        tree.Aim.ForRisk
            ? Math.Max(tree.Aim.Target - (model.IsDiscrete ? model.NpvRounding : 0), tree.Aim.Lowest)
            : Math.Max(-tree.Cutoff, tree.Aim.Lowest);

    /// <summary>As <see cref="NodeSolver.Explore(Node)"/>.</summary>
    public Node[] Explore(Node node)
    {
        if (tree.TryClose(node.Bound))
            return [];
        choices = model.WithSharesOut(node.Choices);
        bound = node.Bound;
        var isFresh = node.Start is null || !ReferenceEquals(node.Start, loaded);
        if (isFresh)
            Load(node.Start ?? WarmStart.At(bowl.Rows, new bool[model.Columns]));
        loaded = null;

        // Until there is a portfolio to beat, the parent's NPV is a far shorter way than the bottom.
        var solved =
            (!tree.Aim.ForRisk && tree.Best is null && node.Start is not null && Relax(Npv, 1e-4))
            || Relax(
                Target,
                node.Start is null ? 1e-5
                    : isFresh ? 2e-3
                    : 0.02
            );
        for (
            var turn = 0;
            solved
                && node.Start is null
                && model.Columns <= 600
                && turn < 8
                && bowl.Repivoted(SwitchPrices()) is { } better;
            turn++
        )
        {
            bowl = better;
            Load(program.Save());
            solved = Relax(Target, 1e-5);
        }

        brancher.Learn(node, (solved ? tangent.Value : bowl.RiskOf(Ceiling)) - node.Risk);
        if (solved && !tree.Aim.ForRisk && bound < tree.Cutoff && (column < 0 || tree.Best is null))
            solved = Climb();
        if (tree.TryClose(bound))
            return [];
        node = node with
        {
            Choices = choices,
            Bound = bound,
            Start = program.Save(),
            Origin = (-1, 0),
            Risk = tangent.Value,
        };
        if (cancel.IsCancellationRequested)
            return [node];
        if (
            solved
            && column >= 0
            && brancher.Split(node with { Choices = Decided() }, column, program.Point) is { Length: > 0 } parts
        )
        {
            loaded = node.Start;
            return parts;
        }

        return planes.Value.Explore(node, bowl.SharesOf(tangent.Point));
    }

    private void Load(WarmStart start)
    {
        program.Load(start, choices, bowl.Curvature, 0);
        Centre();
    }

    private void Centre() =>
        program.Aim(
            tangent = bowl.At(
                Array.ConvertAll(model.All, i =>
                    choices[i] == Choice.Open ? Math.Clamp(program.Point[i], 0, 1) : (int)choices[i]
                ),
                effort
            )
        );

    /// <summary>Raises the bound, and offers a whole solution. False when the program has none.</summary>
    private bool Relax(double target, double precision)
    {
        for (var pass = 0; pass < 30; pass++)
        {
            program.SetTarget(target);
            var result = program.Solve(choices, cancel);
            for (var cuts = 0; result == Relaxed.Solved && cuts < 40 && Cut(); cuts++)
                result = program.Solve(choices, cancel);
            if (result != Relaxed.Solved)
            {
                if (result == Relaxed.Infeasible && certificate.ProvesInfeasible(program, choices))
                {
                    bound = Math.Max(
                        bound,
                        OutOfReach(program.Multipliers[RowSet.Target] > 0 ? target : tree.Aim.Lowest)
                    );
                }
                else
                {
                    program.Restart();
                }
                return false;
            }

            Centre();
            level = certificate.Bound(tangent, program, choices);
            bound = Math.Max(bound, ScoreOf(level, target));
            column = brancher.Fractional(choices, program.Point, tangent.Value);
            var open = tangent.Level - tangent.Error - level;
            var mayClose = tangent.Level >= Ceiling;
            if (
                bound >= tree.Cutoff
                || open
                    <= (
                        column < 0 ? 1e-9
                        : mayClose ? 1e-5
                        : precision
                    ) * tangent.Level
                || (column >= 0 && pass >= 7)
            )
            {
                break;
            }
        }

        if (column < 0 && tangent.Level < bowl.LevelOf(tree.Aim.Allowed * (1 + 1e-6) ?? tree.Aim.Score(tree.Best)))
            Offer();
        return true;
    }

    private double OutOfReach(double target) =>
        tree.Aim.ForRisk || target <= tree.Aim.Lowest ? double.PositiveInfinity : -target;

    // The proof reads: level(x) ≥ level + price × (NPV − target).
    private double ScoreOf(double proven, double target)
    {
        if (tree.Aim.ForRisk)
            return bowl.RiskOf(proven);
        var most =
            certificate.TargetPrice > 0
                ? target + ((Ceiling - proven) / certificate.TargetPrice) + model.NpvRounding
                : double.PositiveInfinity;
        return Math.Max(
            proven > Ceiling
                ? OutOfReach(certificate.TargetPrice > 0 ? target : tree.Aim.Lowest)
                : double.NegativeInfinity,
            double.IsFinite(most)
                ? model.IsDiscrete
                    ? -model.Npv.Floor(most)
                    : -most
                : double.NegativeInfinity
        );
    }

    // Raises the target to where the risk meets the cap: by Newton steps from above, or by halves while that is out of reach.
    private bool Climb()
    {
        var low = tangent.Level <= Ceiling ? Npv : Target;
        var halves = certificate.TargetPrice == 0;
        for (var step = 0; step < 20 && (bound < tree.Cutoff || (column < 0 && !model.IsDiscrete)); step++)
        {
            var high = -bound;
            var hair = (column < 0 ? 1e-8 : 1e-3) * (Math.Abs(bound) + model.Unit);
            if (high - low <= 3 * hair || double.IsInfinity(high))
                break;
            var target = halves ? (low + high) / 2 : high - hair;
            var solved = Relax(target, 1e-4);
            low = solved && tangent.Level <= Ceiling ? target : low;
            halves = !solved || -bound > high - (hair / 2);
        }

        // Where the cap does not bind, the answer is a corner that halving never quite reaches.
        var found = Relax(Math.Max(low, Target), 1e-4);
        if (!model.IsDiscrete && halves && tree.Best is { } best && best.Npv >= low - model.NpvRounding)
            planes.Value.Polish(best.X, bowl.SharesOf(tangent.Point));
        return found;
    }

    // Adds the planes of the curved limits that the solution breaks.
    private bool Cut()
    {
        if (model.Limits.Count == 0)
            return false;
        var x = bowl.SharesOf(program.Point);
        var isWhole = brancher.Fractional(choices, program.Point, 1) < 0;
        List<Row> cuts =
        [
            .. model
                .Limits.Select(limit => (limit.Unit, Plane: limit.PlaneAt(x)))
                .Where(one => one.Plane.At(x) > (isWhole ? 1e-6 : 3e-4) * one.Unit)
                .Select(one => bowl.Converted(new(one.Plane.Columns, one.Plane.Slopes, -one.Plane.Constant))),
        ];
        effort.Scalar(model.Limits.Sum(limit => limit.Work));
        if (cuts.Count > 0)
            program.ReplaceCuts(bowl.Rows.Rows.Length, cuts);
        return cuts.Count > 0;
    }

    private void Offer()
    {
        effort.Vector(40 + model.Risky.Length, model.Trials.Count + model.Rows.Count);
        var x = bowl.SharesOf(tangent.Point);
        tree.Offer(model.Evaluate(x) ?? (model.IsDiscrete ? null : Inside(x)));
    }

    // With every choice made exactly, and the planes of curved limits pulled in a little, the solution is a real portfolio.
    private Blend? Inside(double[] x)
    {
        var start = program.Save();
        var target = program.Limits[RowSet.Target];
        var fixedWhole = Array.ConvertAll(model.All, i => !model.IsWhole[i] ? choices[i]
            : x[i] > 0.5 ? Choice.In
            : Choice.Out);
        fixedWhole = model.WithSharesOut(fixedWhole);
        var found = default(Blend);
        for (var turn = 0; turn < 6 && found is null; turn++)
        {
            List<Row> cuts =
            [
                .. model
                    .Limits.Select(limit => (Margin: 3e-6 * limit.Unit, Plane: limit.PlaneAt(x)))
                    .Select(one =>
                        bowl.Converted(new(one.Plane.Columns, one.Plane.Slopes, -one.Plane.Constant - one.Margin))
                    ),
            ];
            program.ReplaceCuts(bowl.Rows.Rows.Length, cuts);
            if (program.Solve(fixedWhole, cancel) != Relaxed.Solved)
                break;
            found = model.Evaluate(x = bowl.SharesOf(program.Point));
        }

        // Those cuts shut out real portfolios, so they must not stay.
        program.Load(start, choices, bowl.Curvature, 0);
        program.Limits[RowSet.Target] = target;
        program.Aim(tangent);
        return found;
    }

    // What the rules, apart from those that tie a share to its switch, charge for funding each project.
    private double[] SwitchPrices()
    {
        var prices = new double[model.Columns];
        var rows = program.Rows.Rows;
        for (var r = RowSet.Target + 1; r < rows.Length; r++)
        {
            if (program.Multipliers[r] > 0 && Array.TrueForAll(rows[r].Projects, i => model.IsWhole[i]))
                rows[r].AddTo(prices, program.Multipliers[r]);
        }

        return prices;
    }

    // A choice whose other way would lift the risk past the ceiling is made, and that other way is closed.
    private Choice[] Decided()
    {
        var decided = choices.ToArray();
        var target = -program.Limits[RowSet.Target] / program.Rows.Rows[RowSet.Target].Scale;
        foreach (var i in model.All)
        {
            if (
                model.IsWhole[i]
                && choices[i] == Choice.Open
                && tree.TryClose(ScoreOf(level + Math.Abs(certificate.ReducedCosts[i]), target))
            )
            {
                decided[i] = certificate.ReducedCosts[i] > 0 ? Choice.Out : Choice.In;
            }
        }

        return decided;
    }
}
