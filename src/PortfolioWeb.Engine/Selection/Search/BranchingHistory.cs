namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>Pseudo-costs: how much deciding each project, each way, has raised the objective per unit of its share.</summary>
internal sealed class BranchingHistory(int projects)
{
    private readonly double[] gains = new double[2 * projects];
    private readonly double[] counts = new double[2 * projects];

    public void Record(int project, bool funded, double gain)
    {
        gains[(2 * project) + (funded ? 1 : 0)] += gain;
        counts[(2 * project) + (funded ? 1 : 0)]++;
    }

    /// <summary>The mean gain, or the guess while there is no history.</summary>
    public double Expected(int project, bool funded, double guess)
    {
        var at = (2 * project) + (funded ? 1 : 0);
        return (gains[at] + (0.3 * guess)) / (counts[at] + 0.3);
    }

    public BranchingHistory Copy()
    {
        var copy = new BranchingHistory(projects);
        copy.Add(this, 1);
        return copy;
    }

    public void Add(BranchingHistory other, double weight)
    {
        Numerics.Kernels.AddScaled(gains, weight, other.gains);
        Numerics.Kernels.AddScaled(counts, weight, other.counts);
    }
}
