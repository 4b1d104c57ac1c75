using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>Σ Values[k] × x[Projects[k]] ≤ Limit, scaled by a power of two so that no digit changes.</summary>
internal sealed class Row
{
    private readonly double[] sizes;
    private readonly bool dense;

    /// <param name="sizes">For a value that is itself a sum, the sum of its terms' sizes.</param>
    public Row(int[] projects, double[] values, double limit, double[]? sizes = null)
    {
        double largest = 0, total = 0;
        dense = projects.Length >= 8;
        foreach (var value in values)
            largest = Math.Max(largest, Math.Abs(value));
        Scale = largest > 1e-300 ? Math.ScaleB(1, -Math.ILogB(largest)) : 1;
        (Projects, Values, this.sizes) = (projects, new double[values.Length], new double[values.Length]);
        for (var k = 0; k < values.Length; k++)
        {
            dense &= projects[k] == k;
            Values[k] = values[k] * Scale;
            total += this.sizes[k] = Math.Abs(sizes?[k] ?? values[k]) * Scale;
        }

        Limit = limit * Scale;
        Largest = largest * Scale;
        Length = Math.Max(1, Math.Sqrt(Kernels.Dot(Values, Values)));
        Slack = (2e-14 + (2e-16 * values.Length)) * total;
    }

    public int[] Projects { get; }

    public double[] Values { get; }

    public double Limit { get; }

    public double Scale { get; }

    public double Largest { get; }

    public double Length { get; }

    /// <summary>Covers both what <see cref="Admits"/> forgives and the error of a plain sum. Proofs add it to the limit.</summary>
    public double Slack { get; }

    /// <summary>sign × Σ uses ≤ sign × limit.</summary>
    public static Row Of(ExactSum[] uses, int sign, double limit)
    {
        var projects = Enumerable.Range(0, uses.Length).Where(i => uses[i].Size != 0).ToArray();
        return new(projects, [.. projects.Select(i => sign * uses[i].Value)], sign * limit, [.. projects.Select(i => uses[i].Size)]);
    }

    /// <summary>The same row over bundles of projects.</summary>
    public Row Merged(int[] bundleOf)
    {
        var totals = new SortedDictionary<int, (ExactSum Value, double Size)>();
        for (var k = 0; k < Projects.Length; k++)
        {
            var (value, size) = totals.GetValueOrDefault(bundleOf[Projects[k]]);
            value.Add(Values[k]);
            totals[bundleOf[Projects[k]]] = (value, size + sizes[k]);
        }

        return new([.. totals.Keys], [.. totals.Values.Select(total => total.Value.Value)], Limit, [.. totals.Values.Select(total => total.Size)]);
    }

    public bool CanBind() => Values.Sum(value => Math.Max(0, value)) + Slack > Limit;

    /// <summary>sum += factor × the row. Returns the effort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddTo(double[] sum, double factor)
    {
        var (projects, values) = (Projects, Values);
        if (dense)
        {
            Kernels.AddScaled(sum.AsSpan(0, values.Length), factor, values);
            return 4 + (values.Length / 8);
        }

        for (var k = 0; k < projects.Length; k++)
            sum[projects[k]] += factor * values[k];
        return 3 + projects.Length;
    }

    /// <summary>Exact but for the rounding of decimal input.</summary>
    public bool Admits(ReadOnlySpan<bool> funded)
    {
        ExactSum used = default;
        var size = 0.0;
        for (var k = 0; k < Projects.Length; k++)
        {
            if (!funded[Projects[k]])
                continue;
            used.Add(Values[k]);
            size += sizes[k];
        }

        return used.Value - (5e-15 * size) <= Limit;
    }
}
