namespace PortfolioWeb.Engine.Backtests;

/// <summary>Two clusters joined. Assets are clusters 0 to n − 1, and the k-th merge makes cluster n + k.</summary>
/// <param name="First">The lower number.</param>
/// <param name="Likeness">That of their two most alike members.</param>
internal readonly record struct Merge(int First, int Second, double Likeness);

/// <summary>
/// Single-linkage clustering. Its merges are the links of the maximum spanning tree, which Prim's algorithm finds.
/// </summary>
internal sealed class Dendrogram
{
    private readonly int[] starts;
    private readonly int[] sizes;

    public Dendrogram(Merge[] merges)
    {
        var n = merges.Length + 1;
        Merges = merges;
        Order = new int[n];
        starts = new int[(2 * n) - 1];
        sizes = new int[(2 * n) - 1];
        sizes.AsSpan(0, n).Fill(1);
        for (var k = 0; k < merges.Length; k++)
            sizes[n + k] = sizes[merges[k].First] + sizes[merges[k].Second];
        for (var k = merges.Length - 1; k >= 0; k--)
        {
            var (first, second, _) = merges[k];
            starts[first] = starts[n + k];
            starts[second] = starts[n + k] + sizes[first];
        }
        for (var asset = 0; asset < n; asset++)
            Order[starts[asset]] = asset;
    }

    /// <summary>The most alike first.</summary>
    public Merge[] Merges { get; }

    /// <summary>The leaves from left to right.</summary>
    public int[] Order { get; }

    /// <param name="likeness">n by n, row by row.</param>
    public static Dendrogram Of(ReadOnlySpan<double> likeness, int n)
    {
        var links = new Merge[n - 1];
        Span<Merge> outside = stackalloc Merge[n - 1];
        for (var k = 1; k < n; k++)
            outside[k - 1] = new(0, k, double.NegativeInfinity);
        var last = 0;
        for (var done = 0; done < n - 1; done++)
        {
            var row = likeness.Slice(last * n, n);
            var best = 0;
            for (var k = 0; k < outside.Length; k++)
            {
                if (row[outside[k].Second] > outside[k].Likeness)
                    outside[k] = new(last, outside[k].Second, row[outside[k].Second]);
                if (outside[k].Likeness > outside[best].Likeness)
                    best = k;
            }

            // Kept sorted as they come, so that ties stay in the order of the columns.
            var place = done;
            while (place > 0 && links[place - 1].Likeness < outside[best].Likeness)
            {
                links[place] = links[place - 1];
                place--;
            }

            links[place] = outside[best];
            last = outside[best].Second;
            outside[(best + 1)..].CopyTo(outside[best..]);
            outside = outside[..^1];
        }

        return new(Numbered(links));
    }

    /// <summary>
    /// Minus the distances between the columns of √((1 − ρ) / 2): how alike two assets are in their ties to all the
    /// rest.
    /// </summary>
    public static double[] LikenessOfColumns(ReadOnlySpan<double> correlations, int n)
    {
        var distances = new double[n * n];
        var likeness = new double[n * n];
        for (var k = 0; k < n * n; k++)
            distances[k] = Math.Sqrt((1 - correlations[k]) / 2);
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < i; j++)
            {
                var apart = Numerics.Kernels.Distance(distances.AsSpan(i * n, n), distances.AsSpan(j * n, n));
                likeness[(i * n) + j] = -apart;
                likeness[(j * n) + i] = -apart;
            }
        }

        return likeness;
    }

    /// <summary>Gives each pair the likeness at which their clusters joined.</summary>
    public void Filter(Span<double> correlations)
    {
        var n = Order.Length;
        for (var i = 0; i < n; i++)
            correlations[(i * n) + i] = 1;
        foreach (var (first, second, likeness) in Merges)
        {
            foreach (var i in Order.AsSpan(starts[first], sizes[first]))
            {
                foreach (var j in Order.AsSpan(starts[second], sizes[second]))
                {
                    correlations[(i * n) + j] = likeness;
                    correlations[(j * n) + i] = likeness;
                }
            }
        }
    }

    /// <summary>Turns links between assets into merges of clusters, by union-find. A parent of 0 means none.</summary>
    private static Merge[] Numbered(Merge[] links)
    {
        var n = links.Length + 1;
        Span<int> parents = stackalloc int[(2 * n) - 1];
        for (var k = 0; k < links.Length; k++)
        {
            var a = Root(parents, links[k].First);
            var b = Root(parents, links[k].Second);
            parents[a] = n + k;
            parents[b] = n + k;
            links[k] = new(Math.Min(a, b), Math.Max(a, b), links[k].Likeness);
        }

        return links;

        static int Root(Span<int> parents, int cluster)
        {
            while (parents[cluster] != 0)
            {
                var grandparent = parents[parents[cluster]];
                if (grandparent > 0)
                    parents[cluster] = grandparent;
                cluster = parents[cluster];
            }

            return cluster;
        }
    }
}
