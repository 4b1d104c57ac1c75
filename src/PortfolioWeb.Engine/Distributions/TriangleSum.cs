using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// The density of the sum of two independent triangles. It is a cubic between the sums of their corners.
/// </summary>
internal static class TriangleSum
{
    private const int Pieces = 320;
    private const int FewestPiecesOfACubic = 8;

    // A stretch under this share of the whole width gets no knots of its own, since its slopes would swamp the others.
    private const double LeastStretch = 1e-4;

    /// <summary>Drawn with straight pieces, at any place and scale. Neither triangle may be a single point.</summary>
    public static LinearDensity Outline(TriangularValue first, TriangularValue second)
    {
        var sums = CornersOf(first).SelectMany(_ => CornersOf(second), (one, other) => one + other).Order().ToList();
        var start = sums[0];
        var width = sums[^1] - start;
        List<(double X, double Height)> corners = [(0, 0)];
        var from = start;
        foreach (var to in sums)
        {
            var stretch = (to - from) / width;
            if (stretch < LeastStretch)
                continue;
            var pieces = Math.Max(FewestPiecesOfACubic, (int)Math.Ceiling(Pieces * stretch));
            for (var k = 1; k <= pieces; k++)
            {
                var x = from + ((to - from) * k / pieces);
                corners.Add(((x - start) / width, width * DensityAt(x, first, second)));
            }

            from = to;
        }

        corners[^1] = (corners[^1].X, 0);
        return new([.. corners]);
    }

    // Between corners the product of the two densities is a quadratic, for which Gauss's two-point rule is exact.
    private static double DensityAt(double x, TriangularValue first, TriangularValue second)
    {
        var cuts = CornersOf(first).Concat(CornersOf(second).Select(corner => x - corner)).Order().ToList();
        var sum = 0.0;
        foreach (var (left, right) in cuts.Zip(cuts.Skip(1)))
        {
            var half = (right - left) / 2;
            var offset = half / Math.Sqrt(3);
            sum += half * (Product(left + half - offset) + Product(left + half + offset));
        }

        return sum;

        double Product(double u) => Height(first, u) * Height(second, x - u);
    }

    private static double Height(TriangularValue triangle, double x)
    {
        var (min, mode, max) = triangle;
        if (x <= min || x >= max)
            return 0;
        var ofPeak = x < mode ? (x - min) / (mode - min) : (max - x) / (max - mode);
        return 2 * ofPeak / (max - min);
    }

    private static double[] CornersOf(TriangularValue triangle) => [triangle.Min, triangle.Mode, triangle.Max];
}
