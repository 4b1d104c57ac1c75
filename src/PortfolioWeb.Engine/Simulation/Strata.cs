using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>One draw from each equally likely slice, in an order that depends only on the seed and a name.</summary>
internal sealed class Strata(int seed, int count)
{
    private readonly double[] uniforms = [.. Enumerable.Range(0, count).Select(j => (j + 0.5) / count)];
    private readonly double[] normals =
    [
        .. Enumerable.Range(0, count).Select(j => Normal.InvCDF(0, 1, (j + 0.5) / count)),
    ];

    public int Count => count;

    public double[] Uniforms(string name) => Shuffled(uniforms, name);

    public double[] Normals(string name) => Shuffled(normals, name);

    private double[] Shuffled(double[] grid, string name)
    {
        double[] draws = [.. grid];
        RandomStream.For(seed, name).Shuffle(draws.AsSpan());
        return draws;
    }
}
