using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Selection;

/// <summary>A portfolio that keeps every row. Risk is its semivariance.</summary>
internal sealed record Candidate(bool[] Funded, double Npv, double Risk);

/// <summary>A study as the solver sees it: trials and rows. Shared between threads.</summary>
internal sealed class Model
{
    public Model(Trials trials, IEnumerable<Row> rows, NpvScale? scale = null)
    {
        Trials = trials;
        var means = trials.Means;
        Rows = new RowSet(
            means.Length,
            [
                new Row([.. Enumerable.Range(0, means.Length)], Array.ConvertAll(means, mean => -mean), 0),
                .. rows.Where(row => row.CanBind()),
            ]
        );
        Budgets = [.. Rows.Rows.Skip(RowSet.Target + 1).Where(row => row.Projects.Length > 2)];
        var heaviest = trials.Weights.Max();
        Spreads = Array.ConvertAll(trials.Deviations, column => Math.Sqrt(heaviest * Kernels.Dot(column, column)));
        Npv = scale ?? new(means);
    }

    public Trials Trials { get; }

    public RowSet Rows { get; }

    /// <summary>The rows that several projects compete for.</summary>
    public Row[] Budgets { get; }

    /// <summary>Each project's standard deviation, or a little more when the trials' weights differ. 0 for a certain one.</summary>
    public double[] Spreads { get; }

    public NpvScale Npv { get; }

    public int Projects => Spreads.Length;

    public bool Admits(ReadOnlySpan<bool> funded)
    {
        foreach (var row in Rows.Rows.AsSpan(RowSet.Target + 1))
        {
            if (!row.Admits(funded))
                return false;
        }

        return true;
    }

    public double NpvOf(ReadOnlySpan<bool> funded)
    {
        ExactSum npv = default;
        for (var i = 0; i < funded.Length; i++)
            npv.Add(funded[i] ? Trials.Means[i] : 0);
        return npv.Value;
    }

    public Candidate Evaluate(bool[] funded)
    {
        var picks = new List<int>();
        var size = 0.0;
        for (var i = 0; i < funded.Length; i++)
        {
            if (!funded[i] || Spreads[i] == 0)
                continue;
            picks.Add(i);
            size += Spreads[i] + Math.Abs(Trials.Means[i]);
        }

        var pool = System.Buffers.ArrayPool<double>.Shared;
        var buffer = pool.Rent(Trials.Count);
        var outcomes = buffer.AsSpan(0, Trials.Count);
        outcomes.Clear();
        Kernels.AddColumns(outcomes, Trials.Deviations, [.. picks], [.. Enumerable.Repeat(1.0, picks.Count)]);
        var risk = Kernels.Shortfalls(outcomes, Trials.Weights, outcomes);
        pool.Return(buffer);
        return new(funded, NpvOf(funded), Risk.Outcomes.IsRounding(risk, size) ? 0 : risk);
    }
}
