using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>
/// The source of every bound. Adding the rows, times any multipliers that are not negative, to a plane below the
/// objective leaves a linear function whose least value over the open projects is read off directly. That holds
/// however the multipliers were found, so no error in the relaxation can make a bound false.
/// </summary>
internal sealed class Certificate(int projects, Effort effort)
{
    private readonly double[] pulls = new double[projects];

    /// <summary>After <see cref="Bound"/>: what funding each open project adds to it (or, if negative, leaving it out).</summary>
    public double[] ReducedCosts { get; } = new double[projects];

    /// <summary>After <see cref="Bound"/>: what one more unit of target adds to it.</summary>
    public double TargetPrice { get; private set; }

    /// <summary>A level that no portfolio within the choices and the rows can go below.</summary>
    public double Bound(Tangent tangent, QuadraticProgram program, ReadOnlySpan<Choice> choices) =>
        Least(tangent, tangent.Slope, program, choices);

    public bool ProvesInfeasible(QuadraticProgram program, ReadOnlySpan<Choice> choices) =>
        Least(null, 1, program, choices) > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Least(Tangent? tangent, double slope, QuadraticProgram program, ReadOnlySpan<Choice> choices)
    {
        Array.Clear(pulls);
        var multipliers = program.Multipliers;
        var rows = program.Rows.Rows;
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

        for (var i = 0; i < projects; i++)
        {
            var term = choices[i] == Choice.In ? pulls[i] : 0;
            if (choices[i] == Choice.Open)
            {
                var gradient = tangent?.Gradient[i] ?? 0;
                ReducedCosts[i] = slope * (gradient + pulls[i]);
                term = Math.Min(0, gradient + pulls[i]) - (gradient * (tangent?.Point[i] ?? 0));
                size += Math.Abs(gradient);
            }

            least += term;
            size += Math.Abs(term);
        }

        effort.Scalar(rows.Length + (3 * projects));
        TargetPrice = slope * Math.Max(0, multipliers[RowSet.Target]) * rows[RowSet.Target].Scale;
        least =
            (slope * (least - (1.2e-16 * (projects + rows.Length) * size)))
            + (tangent is null ? 0 : tangent.Level - tangent.Error);
        return double.IsFinite(least) ? least : double.NegativeInfinity;
    }
}
