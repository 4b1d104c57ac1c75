using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>Everything that comes before branching: the relaxation, a first portfolio, and cuts if those leave a gap.</summary>
internal sealed class RootSolver(Workbench bench, Branch root)
{
    private readonly QuadraticProgram program = bench.Program;
    private readonly NpvScale scale = bench.Model.Npv;

    private Bar Bar => bench.Bar;

    private bool IsClosed => root.Bound >= Bar.Cutoff;

    public RootSolution Solve()
    {
        Array.Clear(bench.Certificate.ReducedCosts);
        program.SetTarget(Bar.Target);
        if (bench.Propagator.Run(program.Rows, program.Limits, root.Choices))
            Relax();
        return new(
            program.Save(),
            Array.ConvertAll(bench.Certificate.ReducedCosts, cost => (float)cost),
            bench.Effort.Spent
        );
    }

    private void Relax()
    {
        Centre();
        if (bench.Goal is LeastRisk)
            ApproachTarget();
        if (bench.Goal is MostNpvWithin)
            RoundAtRiskCap();
        ConvergeAndRound();
        var rounds = 0;
        while (rounds < 12 && !IsClosed && SolveAt(Bar.Target) && bench.Cut([]))
            rounds++;
        if (rounds > 0)
            ConvergeAndRound();
    }

    private bool SolveAt(double target)
    {
        program.SetTarget(target);
        return program.Solve(root.Choices, bench.Cancel) == Relaxed.Solved;
    }

    private Tangent Centre()
    {
        program.Aim(root.Tangent = bench.TangentHere(root.Choices));
        return root.Tangent;
    }

    private void ConvergeAndRound()
    {
        for (var pass = 0; pass < 8 && SolveAt(Bar.Target); pass++)
        {
            var tangent = Centre();
            var level = bench.Certificate.Bound(tangent, program, root.Choices);
            root.Bound = Math.Max(root.Bound, bench.Goal.ScoreBound(level, bench.Certificate.TargetPrice, Bar));
            if (IsClosed || tangent.Level - level <= 3e-4 * Math.Abs(level))
                break;
        }

        if (!IsClosed)
            bench.Round(root.Choices);
    }

    // In one leap nearly every project would be fractional on the way, and each pivot costs the square of their number.
    private void ApproachTarget()
    {
        var from = Kernels.Dot(program.Point, bench.Model.Trials.Means);
        var steps = (int)(bench.Model.Projects * Math.Min(1, (Bar.Target - from) / (scale.Total + scale.Step)) / 20);
        var step = 1;
        while (step < steps && SolveAt(from + ((Bar.Target - from) * step / steps)))
            step++;
    }

    // Without a good first portfolio, the target would creep up from the bottom one portfolio at a time.
    private void RoundAtRiskCap()
    {
        var low = Math.Max(Bar.Target, -scale.Total);
        var high = scale.Total;
        for (var step = 0; step < 12; step++)
        {
            var middle = (low + high) / 2;
            (low, high) = SolveAt(middle) && Centre().Level < Bar.Ceiling ? (middle, high) : (low, middle);
        }

        for (var margin = 0.002; margin < 1 && bench.Found is null; margin *= 3)
        {
            Choice[] choices = [.. root.Choices];
            program.SetTarget(low - (margin * Math.Abs(low)));
            while (program.Solve(choices, bench.Cancel) == Relaxed.Solved)
            {
                var project = bench.BestToBranchOn(choices);
                if (project < 0)
                {
                    bench.Consider(program.Point);
                    break;
                }

                choices[project] = program.Point[project] > 0.5 ? Choice.In : Choice.Out;
            }
        }
    }
}
