namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>Constant + Σ Slopes × x[Columns]. It touches its term at one point, and lies nowhere above it.</summary>
internal sealed record Plane(int[] Columns, double[] Slopes, double Constant)
{
    public double At(double[] x)
    {
        var value = Constant;
        for (var k = 0; k < Columns.Length; k++)
            value += Slopes[k] * x[Columns[k]];
        return value;
    }
}

/// <summary>A convex function of the choices, which the linear program knows only by its planes. Shared between threads.</summary>
/// <param name="Low">This and <paramref name="High"/> hold its value for every portfolio.</param>
/// <param name="Unit">The size of a typical value.</param>
/// <param name="Work">What a plane costs, in multiplications.</param>
internal sealed record Term(Func<double[], Plane> PlaneAt, double Low, double High, double Unit, long Work);
