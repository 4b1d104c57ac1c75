using MathNet.Numerics.LinearAlgebra;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>The valid correlation matrix with the least sum of squared changes, by alternating projections.</summary>
internal static class NearestCorrelation
{
    public static double[][] To(double[][] asked)
    {
        var current = Matrix<double>.Build.DenseOfRowArrays(asked);
        var valid = current;
        for (var step = 0; step < 200; step++)
        {
            valid = WithoutNegativeEigenvalues(current);
            var excess = valid.Diagonal() - 1;
            if (excess.AbsoluteMaximum() < 1e-6)
                break;

            // With Dykstra's correction, only the diagonal of the projected matrix changes between steps.
            current.SetDiagonal(current.Diagonal() - excess);
        }

        // Scaling to a unit diagonal keeps the matrix valid even if the steps ran out.
        var scale = valid.Diagonal().PointwiseSqrt();
        return valid.MapIndexed((a, b, value) => a == b ? 1 : value / (scale[a] * scale[b])).ToRowArrays();
    }

    private static Matrix<double> WithoutNegativeEigenvalues(Matrix<double> matrix)
    {
        var eigen = matrix.Evd(Symmetricity.Symmetric);
        var roots = eigen.EigenVectors.MapIndexed((_, k, value) => value * Math.Sqrt(Math.Max(0, eigen.EigenValues[k].Real)));
        return roots.TransposeAndMultiply(roots);
    }
}
