using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>
/// Σ Values[k] × x[Columns[k]] ≤ Limit, scaled by a power of two so that no digit changes. Immutable.
/// </summary>
internal sealed class Row
{
    // Both are inside what the audit forgives, so that it never refuses a portfolio that a row admits.
    public const double FractionalRounding = Tolerances.Feasibility / 5;
    private const double WholeRounding = Tolerances.Sum / 2;

    // Shorter rows gain nothing from vector instructions.
    private const int ShortestDenseRow = 8;

    private readonly double[] sizes;

    // How many entries at the start are columns 0, 1, 2 and so on, which can be handled as one vector.
    private readonly int denseCount;

    /// <param name="sizes">For a value that is itself a sum, the sum of its terms' sizes.</param>
    public Row(int[] columns, double[] values, double limit, double[]? sizes = null)
    {
        var largest = 0.0;
        foreach (var value in values)
            largest = Math.Max(largest, Math.Abs(value));
        Scale = largest > Tolerances.Tiny ? Math.ScaleB(1, -Math.ILogB(largest)) : 1;
        Columns = columns;
        Values = new double[values.Length];
        this.sizes = new double[values.Length];
        var totalSize = 0.0;
        for (var k = 0; k < values.Length; k++)
        {
            Values[k] = values[k] * Scale;
            this.sizes[k] = Math.Abs(sizes?[k] ?? values[k]) * Scale;
            totalSize += this.sizes[k];
        }

        while (denseCount < columns.Length && columns[denseCount] == denseCount)
            denseCount++;
        if (denseCount < ShortestDenseRow)
            denseCount = 0;
        Limit = limit * Scale;
        Largest = largest * Scale;
        Length = Math.Max(1, Math.Sqrt(Kernels.Dot(Values, Values)));
        Slack = 2 * (Tolerances.Sum + (Tolerances.UnitRoundoff * values.Length)) * totalSize;
    }

    public int[] Columns { get; }

    public double[] Values { get; }

    public double Limit { get; }

    /// <summary>What the values and the limit were multiplied by.</summary>
    public double Scale { get; }

    /// <summary>The greatest absolute value.</summary>
    public double Largest { get; }

    /// <summary>The Euclidean length of the values, or 1 if that is more.</summary>
    public double Length { get; }

    /// <summary>
    /// Covers both what <see cref="Admits"/> forgives whole variables and the error of a plain sum. Proofs add it to
    /// the limit.
    /// </summary>
    public double Slack { get; }

    /// <summary>It says that the first column is at most the second.</summary>
    public bool IsImplication => Limit == 0 && Values is [1, -1];

    /// <summary>Σ plus − Σ minus ≤ limit.</summary>
    public static Row Difference(IEnumerable<int> plus, IEnumerable<int> minus, int limit)
    {
        int[] added = [.. plus];
        int[] taken = [.. minus];
        return new([.. added, .. taken], [.. added.Select(_ => 1.0), .. taken.Select(_ => -1.0)], limit);
    }

    /// <summary>The same row where each column is replaced by another, and several may share one.</summary>
    public Row Merged(int[] replacements)
    {
        var totals = new SortedDictionary<int, (ExactSum Sum, double Size)>();
        for (var k = 0; k < Columns.Length; k++)
        {
            var (sum, size) = totals.GetValueOrDefault(replacements[Columns[k]]);
            sum.Add(Values[k]);
            totals[replacements[Columns[k]]] = (sum, size + sizes[k]);
        }

        if (totals.Count == Columns.Length)
            return new(Array.ConvertAll(Columns, column => replacements[column]), Values, Limit, sizes);
        double[] values = [.. totals.Values.Select(total => total.Sum.Value)];
        return new([.. totals.Keys], values, Limit, [.. totals.Values.Select(total => total.Size)]);
    }

    /// <summary>Whether variables from 0 to 1 can break it at all.</summary>
    public bool CanBind() => Values.Sum(value => Math.Max(0, value)) + Slack > Limit;

    /// <summary>sum += factor × the row. Returns the effort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddTo(double[] sum, double factor)
    {
        var columns = Columns;
        var values = Values;
        if (denseCount > 0)
            Kernels.AddScaled(sum.AsSpan(0, denseCount), factor, values);
        for (var k = denseCount; k < columns.Length; k++)
            sum[columns[k]] += factor * values[k];
        return 3 + (denseCount / 8) + columns.Length - denseCount;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Dot(double[] x)
    {
        var sum = denseCount > 0 ? Kernels.Dot(Values.AsSpan(0, denseCount), x.AsSpan(0, denseCount)) : 0;
        for (var k = denseCount; k < Columns.Length; k++)
            sum += Values[k] * x[Columns[k]];
        return sum;
    }

    /// <summary>
    /// Exact but for the rounding of decimal input, and for that of the linear program which a fraction comes from.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Admits(ReadOnlySpan<double> x)
    {
        ExactSum used = default;
        var size = 0.0;
        var forgiven = WholeRounding;
        for (var k = 0; k < Columns.Length; k++)
        {
            var amount = x[Columns[k]];
            if (amount == 0)
                continue;
            used.Add(Values[k] * amount);
            size += sizes[k] * amount;
            if (amount != 1)
                forgiven = FractionalRounding;
        }

        return used.Value - (forgiven * size) <= Limit;
    }
}
