namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// Every project's NPV in every trial, as its mean plus a deviation, one array per project. Shared between
/// threads: never write to the arrays.
/// </summary>
internal sealed class Trials(double[] means, double[][] deviations, double[] weights)
{
    public double[] Means { get; } = means;

    public double[][] Deviations { get; } = deviations;

    /// <summary>Each trial's probability; they add up to 1.</summary>
    public double[] Weights { get; } = weights;

    public int Count => Weights.Length;

    public double Covariance(int a, int b)
    {
        var sum = 0.0;
        for (var j = 0; j < Weights.Length; j++)
            sum += Weights[j] * Deviations[a][j] * Deviations[b][j];
        return sum;
    }
}
