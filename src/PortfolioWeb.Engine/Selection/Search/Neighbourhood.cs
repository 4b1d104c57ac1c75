using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>A small branch around a good portfolio, in which the tree search can look for a better one.</summary>
internal static class Neighbourhood
{
    /// <summary>Leaves open a random few of the projects, favouring those on which the relaxation disagrees.</summary>
    public static Branch Around(Candidate best, Tree tree, int seed)
    {
        var random = RandomStream.For(seed, nameof(Neighbourhood));
        var relaxed = tree.Root!.Point;
        var keys = relaxed.Select((share, i) => -Math.Log(random.Uniform()) / (0.1 + Math.Abs(share - (best.Funded[i] ? 1 : 0)))).ToArray();
        var order = Enumerable.Range(0, keys.Length).ToArray();
        Array.Sort(keys, order);
        Choice[] choices = [.. tree.Choices];
        foreach (var i in order.Skip(Math.Min(20 + random.Below(40), order.Length / 2)).Where(i => choices[i] == Choice.Open))
            choices[i] = best.Funded[i] ? Choice.In : Choice.Out;
        return new(choices, tree.Goal.Floor) { Start = new(tree.Root.Rows, [.. best.Funded.Select(funded => funded ? 1.0 : 0)], []) };
    }
}
