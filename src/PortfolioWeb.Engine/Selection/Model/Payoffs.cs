using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// What each variable adds to the NPV in each trial: its mean, plus a factor times the deviations of its source. A
/// source is a project, so all of a project's late starts and shares use its one column of trials. Shared between
/// threads.
/// </summary>
internal sealed class Payoffs
{
    /// <summary>The source of a variable that has no deviation.</summary>
    public const int Certain = -1;

    /// <param name="deviations">By source, then by trial.</param>
    public Payoffs(double[] means, double[][] deviations, double[] weights, int[] sources, double[] factors)
    {
        Means = means;
        Weights = weights;
        Factors = factors;

        // Only the sources that vary and are used are kept, in the order in which they first appear.
        var heaviest = weights.Max();
        var places = new Dictionary<int, int> { [Certain] = Certain };
        var kept = new List<double[]>();
        var spreads = new List<double>();
        foreach (var source in sources.Where(source => !places.ContainsKey(source)))
        {
            var spread = Math.Sqrt(heaviest * Kernels.Dot(deviations[source], deviations[source]));
            places[source] = spread > 0 ? kept.Count : Certain;
            if (spread > 0)
            {
                kept.Add(deviations[source]);
                spreads.Add(spread);
            }
        }

        Deviations = [.. kept];
        SourceSpreads = [.. spreads];
        AllSources = [.. Enumerable.Range(0, kept.Count)];
        Sources = Array.ConvertAll(sources, source => places[source]);
        Spreads = [.. Sources.Select((source, i) => source == Certain ? 0 : factors[i] * spreads[source])];
    }

    /// <summary>By variable.</summary>
    public double[] Means { get; }

    /// <summary>By variable.</summary>
    public int[] Sources { get; }

    /// <summary>By variable.</summary>
    public double[] Factors { get; }

    /// <summary>By variable: its standard deviation, or a little more when the trials' weights differ.</summary>
    public double[] Spreads { get; }

    /// <summary>By source, then by trial.</summary>
    public double[][] Deviations { get; }

    public double[] SourceSpreads { get; }

    public int[] AllSources { get; }

    /// <summary>Each trial's probability.</summary>
    public double[] Weights { get; }

    public int TrialCount => Weights.Length;

    /// <summary>Writes how much of each source a point holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExposuresOf(ReadOnlySpan<double> x, Span<double> exposures)
    {
        exposures.Clear();
        for (var i = 0; i < Sources.Length; i++)
        {
            if (Sources[i] != Certain)
                exposures[Sources[i]] += Factors[i] * x[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Outcomes OutcomesOf(double[] x)
    {
        var exposures = new double[Deviations.Length];
        ExposuresOf(x, exposures);
        var held = new SparseVector(exposures.Length);
        for (var source = 0; source < exposures.Length; source++)
        {
            if (exposures[source] != 0)
                held.Add(source, exposures[source]);
        }

        var deviations = new double[TrialCount];
        held.AddProductTo(deviations, Deviations);
        return new(ExactSum.Dot(Means, x), deviations, Weights);
    }

    /// <summary>The sum of the means and spreads that a point holds, which its rounding scales with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SizeOf(double[] x)
    {
        var size = 0.0;
        for (var i = 0; i < Sources.Length; i++)
        {
            if (Sources[i] != Certain)
                size += x[i] * (Spreads[i] + Math.Abs(Means[i]));
        }

        return size;
    }

    /// <summary>By variable: the slopes of Σ byTrial × deviation + perMean × mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] SlopesOf(double[] byTrial, double perMean)
    {
        var bySource = new double[Deviations.Length];
        Kernels.DotColumns(byTrial, Deviations, AllSources, bySource);
        var slopes = new double[Sources.Length];
        for (var i = 0; i < slopes.Length; i++)
            slopes[i] = (perMean * Means[i]) + (Sources[i] == Certain ? 0 : Factors[i] * bySource[Sources[i]]);
        return slopes;
    }

    public double DeviationIn(int trial, int column) =>
        Sources[column] == Certain ? 0 : Factors[column] * Deviations[Sources[column]][trial];

    /// <summary>A size that no portfolio's NPV or deviation exceeds in any trial.</summary>
    public double Reach()
    {
        var swings = Array.ConvertAll(Deviations, Kernels.LargestSize);
        var deviation = Sources.Select((source, i) => source == Certain ? 0 : Factors[i] * swings[source]).Sum();
        return deviation + Means.Sum(Math.Abs);
    }

    /// <summary>From a matrix over the sources to the same quadratic form over the variables, times a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] ByVariable(double[][] bySource, double times)
    {
        var rows = new double[Sources.Length][];
        for (var i = 0; i < rows.Length; i++)
        {
            rows[i] = new double[rows.Length];
            if (Sources[i] == Certain)
                continue;
            var row = rows[i];
            var sourceRow = bySource[Sources[i]];
            var factor = times * Factors[i];
            for (var k = 0; k < row.Length; k++)
                row[k] = Sources[k] == Certain ? 0 : factor * Factors[k] * sourceRow[Sources[k]];
        }

        return rows;
    }

    /// <summary>A new variable that stands for several uncertain ones gets their sum as a source of its own.</summary>
    public Payoffs After(Substitution substitution)
    {
        List<double[]> deviations = [.. Deviations];
        var sources = new int[substitution.Count];
        var factors = new double[substitution.Count];
        foreach (var (k, members) in substitution.Members().Index())
        {
            if (members is [var only] && k != substitution.Rest)
            {
                sources[k] = Sources[only];
                factors[k] = Factors[only];
                continue;
            }

            var x = new double[Sources.Length];
            members.ForEach(i => x[i] = substitution.Multiples[i]);
            sources[k] = deviations.Count;
            factors[k] = 1;
            deviations.Add(OutcomesOf(x).WithoutRounding(SizeOf(x)).Deviations);
        }

        return new(substitution.Combine(Means), [.. deviations], Weights, sources, factors);
    }
}
