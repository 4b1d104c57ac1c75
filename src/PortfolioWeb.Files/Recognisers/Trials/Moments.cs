namespace PortfolioWeb.Files.Recognisers.Trials;

/// <summary>The running statistics of a column of trials, by Welford's method.</summary>
internal sealed class Moments
{
    private double squares;

    public Moments(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
            Add(value);
    }

    public int Count { get; private set; }

    public double Mean { get; private set; }

    public double Least { get; private set; } = double.PositiveInfinity;

    public double Most { get; private set; } = double.NegativeInfinity;

    /// <summary>How many of the trials are at the least value.</summary>
    public int AtLeast { get; private set; }

    public int AtMost { get; private set; }

    public double SampleVariance => squares / (Count - 1);

    public double Variance => squares / Count;

    public double SampleSd => Math.Sqrt(SampleVariance);

    public double Sd => Math.Sqrt(Variance);

    public void Add(double value)
    {
        Count++;
        var step = value - Mean;
        Mean += step / Count;
        squares += step * (value - Mean);
        if (value <= Least)
        {
            AtLeast = value == Least ? AtLeast + 1 : 1;
            Least = value;
        }
        if (value >= Most)
        {
            AtMost = value == Most ? AtMost + 1 : 1;
            Most = value;
        }
    }
}
