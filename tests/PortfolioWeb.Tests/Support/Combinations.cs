namespace PortfolioWeb.Tests.Support;

internal static class Combinations
{
    /// <summary>Every way to take one item from each list. The choice from the last list changes fastest.</summary>
    public static List<T[]> Of<T>(IEnumerable<IEnumerable<T>> lists)
    {
        List<T[]> all = [Array.Empty<T>()];
        foreach (var list in lists)
            all = [.. all.SelectMany(_ => list, T[] (before, item) => [.. before, item])];
        return all;
    }
}
