namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// SplitMix64. A saved scenario must give the same answer for years, and System.Random does not promise
/// the same sequence from one .NET version to the next.
/// </summary>
internal sealed class RandomStream(ulong state)
{
    /// <summary>A stream that depends only on the seed and the name.</summary>
    public static RandomStream For(int seed, string name)
    {
        var mixed = new RandomStream((ulong)seed).Next();
        foreach (var letter in name)
            mixed = new RandomStream(mixed ^ letter).Next();
        return new RandomStream(mixed);
    }

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform() => ((Next() >> 12) + 0.5) / (1L << 52);

    public int Below(int count) => (int)Math.BigMul(Next(), (ulong)count, out _);

    public void Shuffle<T>(Span<T> items)
    {
        for (var i = items.Length - 1; i > 0; i--)
        {
            var k = Below(i + 1);
            (items[i], items[k]) = (items[k], items[i]);
        }
    }

    private ulong Next()
    {
        state += 0x9E3779B97F4A7C15;
        var z = state;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
