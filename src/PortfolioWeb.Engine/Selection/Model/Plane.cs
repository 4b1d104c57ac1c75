using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>Constant + Slopes · x. It touches a convex function at one point, and lies nowhere above it.</summary>
internal sealed record Plane(double[] Slopes, double Constant)
{
    public double At(double[] x) => Constant + Kernels.Dot(Slopes, x.AsSpan(0, Slopes.Length));

    /// <summary>An allowance for the rounding in its coefficients.</summary>
    public double Error() => Tolerances.Sum * (Math.Abs(Constant) + Slopes.Sum(Math.Abs));

    /// <summary>The row that keeps it at or under a level.</summary>
    public Row AtMost(double level)
    {
        var columns = new List<int>(Slopes.Length);
        for (var i = 0; i < Slopes.Length; i++)
        {
            if (Slopes[i] != 0)
                columns.Add(i);
        }

        return new([.. columns], [.. columns.Select(i => Slopes[i])], level + Error() - Constant);
    }
}
