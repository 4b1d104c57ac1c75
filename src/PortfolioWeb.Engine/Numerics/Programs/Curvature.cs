namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>
/// A positive definite stand-in for an objective's Hessian. It only steers: bounds come from the true gradient, so a
/// poor stand-in costs time and never truth. Immutable.
/// </summary>
internal sealed class Curvature
{
    // For whole variables a firm ridge keeps the working set well conditioned, at no cost in the answer.
    private const double FirmRidge = 1e-3;
    private const double FirmFloor = 1e-4;

    // Fractions must converge to many digits, and each Newton step leaves about this share of the error.
    private const double LightRidge = 1e-5;
    private const double LightFloor = 1e-8;

    private Curvature(double[] diagonal, double[][]? rows)
    {
        Diagonal = diagonal;
        Rows = rows;
    }

    public double[] Diagonal { get; }

    /// <summary>Null when only the diagonal is not zero.</summary>
    public double[][]? Rows { get; }

    /// <summary>
    /// Takes over a positive semidefinite matrix, and raises its diagonal until it is safely definite.
    /// </summary>
    /// <param name="isPrecise">Whether the program's fractional solutions are themselves answers.</param>
    /// <param name="scales">The sizes that the diagonal's floor is taken from; by default the diagonal itself.</param>
    public static Curvature Of(double[][] rows, bool isPrecise, IEnumerable<double>? scales = null)
    {
        var sizes = (scales ?? rows.Select((row, i) => row[i])).Where(size => size > 0).Order().ToArray();
        var floor = 1.0;
        if (sizes.Length > 0)
        {
            var typical = sizes[sizes.Length / 2];
            floor = isPrecise
                ? Math.Max(LightRidge * typical, LightFloor * sizes[^1])
                : Math.Max(FirmFloor * typical, Tolerances.Feasibility * sizes[^1]);
        }

        var diagonal = new double[rows.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            diagonal[i] = (rows[i][i] * (1 + (isPrecise ? LightRidge : FirmRidge))) + floor;
            rows[i][i] = diagonal[i];
        }

        return new(diagonal, rows);
    }

    /// <summary>Just enough to make a linear objective strictly convex.</summary>
    public static Curvature Faint(double[] gradient)
    {
        var sizes = gradient.Where(value => value != 0).Select(Math.Abs).Order().ToArray();
        var typical = sizes.Length == 0 ? 1 : Math.Max(sizes[sizes.Length / 2], LightRidge * sizes[^1]);
        return new(Array.ConvertAll(gradient, _ => FirmFloor * typical), null);
    }
}
