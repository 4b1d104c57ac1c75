using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>Decides the projects that the rows leave no choice about.</summary>
internal sealed class Propagator(Effort effort)
{
    private readonly Stack<int> waiting = new();
    private bool[] isWaiting = [];

    /// <summary>False when no portfolio within the choices can keep the rows.</summary>
    /// <param name="changed">The one project decided since the choices were last propagated, or -1 to look at every row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(RowSet set, double[] limits, Choice[] choices, int changed = -1)
    {
        var rows = set.Rows;
        if (isWaiting.Length < rows.Length)
            isWaiting = new bool[2 * rows.Length];
        for (var r = changed < 0 ? rows.Length - 1 : RowSet.Target; r >= 0; r--)
            Queue(r);
        if (changed >= 0)
            QueueRowsOf(changed);

        var possible = true;
        while (waiting.TryPop(out var r))
        {
            isWaiting[r] = false;
            if (!possible || double.IsPositiveInfinity(limits[r]))
                continue;
            var projects = rows[r].Projects;
            var values = rows[r].Values;
            var room = limits[r] + (2 * rows[r].Slack);
            for (var k = 0; k < projects.Length; k++)
            {
                room -=
                    choices[projects[k]] == Choice.Open
                        ? Math.Min(0, values[k])
                        : (int)choices[projects[k]] * values[k];
            }
            effort.Scalar(5 + (2 * projects.Length));
            possible = room >= 0;
            for (var k = 0; possible && room < rows[r].Largest && k < projects.Length; k++)
            {
                if (choices[projects[k]] != Choice.Open || Math.Abs(values[k]) <= room)
                    continue;
                choices[projects[k]] = values[k] > 0 ? Choice.Out : Choice.In;
                QueueRowsOf(projects[k]);
            }
        }

        return possible;

        void QueueRowsOf(int project)
        {
            foreach (var (r, value) in set.Of(project))
            {
                if (value > 0 == (choices[project] == Choice.In))
                    Queue(r);
            }
        }
    }

    private void Queue(int r)
    {
        if (!isWaiting[r])
            waiting.Push(r);
        isWaiting[r] = true;
    }
}
