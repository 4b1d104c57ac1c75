namespace PortfolioWeb.Engine.Backtests;

/// <summary>A study's returns, laid out so that any window can be judged at once, and only from its own past.</summary>
internal sealed class History
{
    // Returns worked out from steadily growing prices differ by rounding alone.
    private const double Rounding = Numerics.Tolerances.Rounding;

    // By asset and row: how many returns come before that row.
    private readonly int[][] counts;

    // By asset and row: the last earlier row whose return differs from the next one before that row, or -1.
    private readonly int[][] changes;

    public History(BacktestStudy study)
    {
        Columns = [.. study.Assets.Select(asset => asset.Dense())];
        Assets = Columns.Length;
        Rows = study.Dates.Length;
        counts = new int[Assets][];
        changes = new int[Assets][];
        ByRow = new double[Rows * Assets];
        foreach (var (a, column) in Columns.Index())
        {
            var count = new int[Rows + 1];
            var change = new int[Rows + 1];
            counts[a] = count;
            changes[a] = change;
            var last = -1;
            change[0] = -1;
            for (var t = 0; t < Rows; t++)
            {
                ByRow[(t * Assets) + a] = column[t];
                var hasReturn = !double.IsNaN(column[t]);
                var hasChanged = hasReturn && last >= 0 && Math.Abs(column[t] - column[last]) > Rounding;
                count[t + 1] = count[t] + (hasReturn ? 1 : 0);
                change[t + 1] = hasChanged ? last : change[t];
                if (hasReturn)
                    last = t;
            }
        }
    }

    public int Assets { get; }

    public int Rows { get; }

    /// <summary>By asset, with NaN for gaps.</summary>
    public double[][] Columns { get; }

    public double[] ByRow { get; }

    /// <summary>Here and below, <paramref name="to"/> is the first row left out.</summary>
    public int Count(int asset, int from, int to) => counts[asset][to] - counts[asset][from];

    public bool Varies(int asset, int from, int to) => changes[asset][to] >= from;

    /// <summary>It had begun by the first row, is there on the last, and has four rows in five.</summary>
    public bool Covers(int asset, int from, int to) =>
        counts[asset][from + 1] > 0 && Count(asset, to - 1, to) == 1 && 5L * Count(asset, from, to) >= 4L * (to - from);
}
