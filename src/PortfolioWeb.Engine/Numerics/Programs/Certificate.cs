using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>
/// Turns a quadratic program's multipliers into a proven bound, by Lagrangian duality. For any λ ≥ 0 and any x that
/// keeps the rows Ax ≤ b, a plane p below the objective has p(x) ≥ p(x) + λ · (Ax − b). The right-hand side is linear,
/// so its least value over the free variables is read off directly. That holds however λ was found, so no error in the
/// program can make a bound false.
/// </summary>
internal sealed class Certificate(int columns, Effort effort)
{
    // λ · A, by column.
    private readonly double[] pulls = new double[columns];

    /// <summary>
    /// After <see cref="Bound"/>: what setting each free variable to 1 adds to it, or, if negative, setting it to 0.
    /// </summary>
    public double[] ReducedCosts { get; } = new double[columns];

    /// <summary>After <see cref="Bound"/>: what one more unit of target adds to it.</summary>
    public double TargetPrice { get; private set; }

    /// <summary>A level that no point within the fixings and the rows can go below.</summary>
    public double Bound(Tangent tangent, QuadraticProgram program, ReadOnlySpan<Fixing> fixings)
    {
        var bound = Least(tangent, program, fixings) + (tangent.Level - tangent.Error);
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    /// <summary>Farkas' lemma: with no objective, a bound above 0 shows that no point keeps the rows.</summary>
    public bool ProvesInfeasible(QuadraticProgram program, ReadOnlySpan<Fixing> fixings) =>
        Least(null, program, fixings) is > 0 and < double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Least(Tangent? tangent, QuadraticProgram program, ReadOnlySpan<Fixing> fixings)
    {
        Array.Clear(pulls);
        var multipliers = program.Multipliers;
        var rows = program.Rows.Rows;
        var slope = tangent?.Slope ?? 1;
        var least = 0.0;
        var size = 0.0;
        for (var r = 0; r < rows.Length; r++)
        {
            if (!(multipliers[r] > 0))
                continue;
            effort.Scalar(rows[r].AddTo(pulls, multipliers[r]));
            least -= multipliers[r] * (program.Limits[r] + (2 * rows[r].Slack));
            size += multipliers[r] * Math.Abs(program.Limits[r]);
        }

        for (var i = 0; i < columns; i++)
        {
            var term = fixings[i] == Fixing.One ? pulls[i] : 0;
            if (fixings[i] == Fixing.Free)
            {
                var gradient = tangent?.Gradient[i] ?? 0;
                ReducedCosts[i] = slope * (gradient + pulls[i]);
                term = Math.Min(0, gradient + pulls[i]) - (gradient * (tangent?.Point[i] ?? 0));
                size += Math.Abs(gradient);
            }

            least += term;
            size += Math.Abs(term);
        }

        effort.Scalar(rows.Length + (3 * columns));
        TargetPrice = slope * Math.Max(0, multipliers[RowSet.Target]) * rows[RowSet.Target].Scale;
        var rounding = Tolerances.UnitRoundoff * (columns + rows.Length) * size;
        return slope * (least - rounding);
    }
}
