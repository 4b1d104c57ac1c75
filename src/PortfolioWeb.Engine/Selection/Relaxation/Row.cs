using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>Σ Values[k] × x[Projects[k]] ≤ Limit, scaled by a power of two so that no digit changes.</summary>
internal sealed class Row
{
    private readonly double[] sizes;
    private readonly bool dense;
    private readonly bool leading;

    /// <param name="sizes">For a value that is itself a sum, the sum of its terms' sizes.</param>
    public Row(int[] projects, double[] values, double limit, double[]? sizes = null)
    {
        double largest = 0;
        double total = 0;
        dense = leading = projects.Length >= 8;
        foreach (var value in values)
            largest = Math.Max(largest, Math.Abs(value));
        Scale = largest > 1e-300 ? Math.ScaleB(1, -Math.ILogB(largest)) : 1;
        Projects = projects;
        Values = new double[values.Length];
        this.sizes = new double[values.Length];
        for (var k = 0; k < values.Length; k++)
        {
            leading = dense;
            dense = dense && projects[k] == k;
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

    /// <summary>Covers both what <see cref="Admits(ReadOnlySpan{bool})"/> forgives and the error of a plain sum. Proofs add it to the limit.</summary>
    public double Slack { get; }

    /// <summary>sign × Σ uses ≤ sign × limit.</summary>
    public static Row Of(ExactSum[] uses, int sign, double limit)
    {
        var projects = Enumerable.Range(0, uses.Length).Where(i => uses[i].Size != 0).ToArray();
        return new(
            projects,
            [.. projects.Select(i => sign * uses[i].Value)],
            sign * limit,
            [.. projects.Select(i => uses[i].Size)]
        );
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

        return new(
            [.. totals.Keys],
            [.. totals.Values.Select(total => total.Value.Value)],
            Limit,
            [.. totals.Values.Select(total => total.Size)]
        );
    }

    public bool CanBind() => Values.Sum(value => Math.Max(0, value)) + Slack > Limit;

    /// <summary>sum += factor × the row. Returns the effort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddTo(double[] sum, double factor)
    {
        var projects = Projects;
        var values = Values;
        if (dense)
        {
            Kernels.AddScaled(sum.AsSpan(0, values.Length), factor, values);
            return 4 + (values.Length / 8);
        }

        for (var k = 0; k < projects.Length; k++)
            sum[projects[k]] += factor * values[k];
        return 3 + projects.Length;
    }

    public double Dot(double[] x)
    {
        // All but the last entry are often the leading columns in order: a cut ends with a column of its own.
        var run = leading ? Projects.Length - 1 : 0;
        var sum = 0.0;
        for (var k = run; k < Projects.Length; k++)
            sum += Values[k] * x[Projects[k]];
        return run == 0 ? sum : sum + Kernels.Dot(Values.AsSpan(0, run), x.AsSpan(0, run));
    }

    /// <summary>As exact as for whole projects, but for the rounding of the linear program that shares come from.</summary>
    public bool Admits(double[] x)
    {
        var used = default(ExactSum);
        var size = 0.0;
        var forgiven = 5e-15;
        for (var k = 0; k < Projects.Length; k++)
        {
            used.Add(Values[k] * x[Projects[k]]);
            (size, forgiven) = (size + (sizes[k] * x[Projects[k]]), x[Projects[k]] is 0 or 1 ? forgiven : 2e-10);
        }

        return used.Value - (forgiven * size) <= Limit;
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
