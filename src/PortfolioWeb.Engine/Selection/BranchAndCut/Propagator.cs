using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>Fixes the variables that the rows leave no choice about, from each row's least possible activity.</summary>
internal sealed class Propagator(SearchModel model, Effort effort)
{
    private readonly Stack<int> waiting = new();
    private bool[] isWaiting = [];

    /// <summary>False when no portfolio within the fixings can keep the rows and reach the target.</summary>
    /// <param name="changed">The one variable fixed since the last propagation, or -1 to look at every row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(RowSet rows, double target, Fixing[] fixings, int changed = -1)
    {
        if (isWaiting.Length < rows.Rows.Length)
            isWaiting = new bool[2 * rows.Rows.Length];
        var lastToQueue = changed < 0 ? rows.Rows.Length - 1 : RowSet.Target;
        for (var r = lastToQueue; r >= 0; r--)
            Queue(r);
        if (changed >= 0)
            QueueRowsOf(rows, changed, fixings[changed]);

        // The queue is emptied even after a failure, to be ready for the next run.
        var isPossible = true;
        while (waiting.TryPop(out var r))
        {
            isWaiting[r] = false;
            var limit = r == RowSet.Target ? rows.LimitFor(target) : rows.Rows[r].Limit;
            if (isPossible && !double.IsPositiveInfinity(limit))
                isPossible = Tighten(rows, rows.Rows[r], limit, fixings);
        }

        return isPossible;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Tighten(RowSet rows, Row row, double limit, Fixing[] fixings)
    {
        var columns = row.Columns;
        var values = row.Values;
        var room = limit + (2 * row.Slack);
        for (var k = 0; k < columns.Length; k++)
        {
            var fixing = fixings[columns[k]];
            room -= fixing == Fixing.Free ? double.MinNative(0, values[k]) : (int)fixing * values[k];
        }

        effort.Scalar(5 + (2 * columns.Length));
        if (room < 0)
            return false;
        for (var k = 0; room < row.Largest && k < columns.Length; k++)
        {
            var i = columns[k];
            if (fixings[i] != Fixing.Free || Math.Abs(values[k]) <= room)
                continue;

            // A fraction that cannot go all the way can still go part of it, unless an implication leaves it no room at
            // all.
            if (!model.IsWhole[i] && !(row.IsImplication && limit == 0))
                continue;
            fixings[i] = values[k] > 0 ? Fixing.Zero : Fixing.One;
            QueueRowsOf(rows, i, fixings[i]);
        }

        return true;
    }

    // Only the rows whose least activity the fixing raises.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void QueueRowsOf(RowSet rows, int column, Fixing fixing)
    {
        foreach (var (r, value) in rows.Of(column))
        {
            if (value > 0 == (fixing == Fixing.One))
                Queue(r);
        }
    }

    private void Queue(int row)
    {
        if (!isWaiting[row])
            waiting.Push(row);
        isWaiting[row] = true;
    }
}
