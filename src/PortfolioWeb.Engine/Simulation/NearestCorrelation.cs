using MathNet.Numerics.LinearAlgebra;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// The valid correlation matrix with the least sum of squared changes. It is what remains of the asked matrix when
/// its diagonal is shifted and its negative eigenvalues are dropped, for the shift that leaves ones on the diagonal.
/// The shift is found by gradient steps on the dual problem (Malick, "A dual approach to semidefinite least-squares
/// problems", 2004). Projects that are interchangeable stay so, and are worked on as one class, so that groups make
/// a large matrix small.
/// </summary>
internal static class NearestCorrelation
{
    // Each step takes an eigendecomposition, so beyond this many classes fewer steps and a rougher diagonal must do.
    private const int ManyClasses = 200;
    private const double RoughTolerance = 2e-3;
    private const double FineTolerance = 1e-7;

    // Keeps the final scaling from dividing by 0.
    private const double LeastDiagonal = 1e-12;

    public static double[][] To(double[][] asked, CancellationToken cancel = default)
    {
        var (classOf, classes) = Classes(asked);
        var sizes = Vector<double>.Build.Dense(classes.Count, a => classes[a].Count);
        var between = Matrix<double>.Build.Dense(classes.Count, classes.Count, (a, b) =>
            asked[classes[a][0]][classes[b][^1]]
        );
        var shift = Vector<double>.Build.Dense(classes.Count);
        var isLarge = classes.Count > ManyClasses;
        var tolerance = isLarge ? RoughTolerance : FineTolerance;
        var mostSteps = isLarge ? 20 : 500;
        var (valid, diagonal) = Project(between, sizes, shift);
        var length = 1.0;
        for (var step = 0; step < mostSteps && (diagonal - 1).AbsoluteMaximum() > tolerance; step++)
        {
            cancel.ThrowIfCancellationRequested();
            var move = length * (1 - diagonal);
            var before = diagonal;
            shift += move;
            (valid, diagonal) = Project(between, sizes, shift);

            // Barzilai and Borwein's step length: s·s / s·y, for a move s that changed the gradient by y.
            var weighted = move.PointwiseMultiply(sizes);
            var curvature = weighted * (diagonal - before);
            length = curvature > 0 ? Math.Clamp(weighted * move / curvature, 1, 100) : 1;
        }

        // Scaling to a unit diagonal keeps the matrix valid even if the steps ran out.
        var scale = diagonal.PointwiseMaximum(LeastDiagonal).PointwiseSqrt();
        return [.. classOf.Select(RowOf)];

        double[] RowOf(int a, int i) => [.. classOf.Select((b, k) => i == k ? 1 : valid[a, b] / (scale[a] * scale[b]))];
    }

    // Drops the negative eigenvalues of the shifted matrix. Within a class, every contrast between members has the same
    // eigenvalue. The other eigenvalues are those of one small matrix, with a row for each class.
    private static (Matrix<double> Between, Vector<double> Diagonal) Project(
        Matrix<double> between,
        Vector<double> sizes,
        Vector<double> shift
    )
    {
        var k = sizes.Count;
        var reduced = between.MapIndexed(
            (a, b, value) => a == b ? 1 + shift[a] + ((sizes[a] - 1) * value) : Math.Sqrt(sizes[a] * sizes[b]) * value
        );
        var eigen = reduced.Evd(Symmetricity.Symmetric);
        var roots = eigen
            .EigenVectors.MapIndexed((_, c, value) => value * Math.Sqrt(Math.Max(0, eigen.EigenValues[c].Real)))
            .ToRowArrays();
        var contrast = Vector<double>.Build.Dense(k, a =>
            sizes[a] == 1 ? 0 : Math.Max(0, 1 + shift[a] - between[a, a])
        );
        var valid = Matrix<double>.Build.Dense(k, k, (a, b) =>
            (Kernels.Dot(roots[a], roots[b]) - (a == b ? contrast[a] : 0)) / Math.Sqrt(sizes[a] * sizes[b])
        );
        return (valid, valid.Diagonal() + contrast);
    }

    private static (int[] ClassOf, List<List<int>> Classes) Classes(double[][] matrix)
    {
        var classOf = new int[matrix.Length];
        var classes = new List<List<int>>();
        for (var i = 0; i < matrix.Length; i++)
        {
            classOf[i] = classes.FindIndex(members => AreInterchangeable(matrix, members[0], i));
            if (classOf[i] < 0)
            {
                classOf[i] = classes.Count;
                classes.Add([]);
            }

            classes[classOf[i]].Add(i);
        }

        return (classOf, classes);
    }

    private static bool AreInterchangeable(double[][] matrix, int a, int b)
    {
        for (var other = 0; other < matrix.Length; other++)
        {
            if (matrix[a][other] != matrix[b][other] && other != a && other != b)
                return false;
        }

        return true;
    }
}
