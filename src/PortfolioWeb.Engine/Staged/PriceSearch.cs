using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Staged;

/// <summary>
/// Solves the LP relaxation by putting a price on each row that projects share. At any prices, every project finds its
/// own best strategy by working back through its tree, and their sum is a proven bound (Dantzig and Wolfe).
/// </summary>
internal sealed class PriceSearch
{
    private readonly MixedProgram program;
    private readonly List<Inequality> rows;
    private readonly Fork[][] groups;
    private readonly (int Row, double Value)[][] columns;
    private readonly int actions;

    /// <param name="actions">How many variables, from the first, belong to the forks. The rest are continuous.</param>
    public PriceSearch(MixedProgram program, Fork[] forks, int actions)
    {
        this.program = program;
        rows = program.Rows[program.OwnRows..];
        this.actions = actions;
        Gains = new double[program.Variables.Count];
        groups = [.. forks.Chunk(Math.Max(1, forks.Length / Math.Max(24, rows.Count)))];
        var entries = program.Variables.ConvertAll(_ => new List<(int, double)>());
        foreach (var (r, row) in rows.Index())
        {
            for (var k = 0; k < row.Variables.Length; k++)
                entries[row.Variables[k]].Add((r, row.Values[k]));
        }

        columns = [.. entries.Select(column => column.ToArray())];
    }

    /// <summary>What each variable gains at the prices that gave <see cref="Bound"/>.</summary>
    public double[] Gains { get; }

    /// <summary>A cost that nothing goes below.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>
    /// The actions' amounts in the relaxation, if the prices settled. They may still overdraw, when nothing is
    /// possible.
    /// </summary>
    public double[]? Solve(CancellationToken stop)
    {
        var master = Master();
        var known = new Dictionary<Constraint, int[]>();
        var gains = new double[columns.Length];
        var prices = new double[rows.Count];
        for (var round = 0; round < 2_000; round++)
        {
            var bound = BoundAt(prices, gains);
            if (bound > Bound)
            {
                Bound = bound;
                gains.CopyTo(Gains, 0);
            }

            var before = known.Count;
            for (var g = 0; g < groups.Length; g++)
                Propose(master, g, gains, round == 0 ? double.NegativeInfinity : master.Point[rows.Count + g], known);

            // Doing as little as possible keeps the first prices from running off to their ceilings.
            for (var g = 0; round == 0 && g < groups.Length; g++)
                Propose(master, g, [.. gains.Select(_ => -1.0)], double.NegativeInfinity, known);
            if (known.Count == before)
                return Blend(master, known);
            if (master.Solve(stop) != ProgramStatus.Solved)
                break;
            master.DropIdleRows(8);
            prices = [.. master.Point.Take(rows.Count).Select(price => Math.Max(0, price))];
        }

        return null;
    }

    private double BoundAt(double[] prices, double[] gains)
    {
        var most = -program.Offset;
        var size = Math.Abs(program.Offset);
        for (var k = 0; k < columns.Length; k++)
        {
            var gain = -program.Variables[k].Cost;
            foreach (var (r, value) in columns[k])
                gain -= prices[r] * value;
            gains[k] = gain;
            most = most + (k < actions ? 0 : gain * (gain > 0 ? program.Variables[k].High : program.Variables[k].Low));
            size = size + Math.Abs(gain);
        }

        for (var r = 0; r < rows.Count; r++)
        {
            most = most + (prices[r] * rows[r].Limit);
            size = size + (prices[r] * (Math.Abs(rows[r].Limit) + rows[r].Values.Length));
        }
        return -(most + groups.Sum(group => group.Sum(fork => fork.Best(gains))) + (Tolerances.DotProduct * size));
    }

    // Its variables are the prices, and then what each group of projects can gain at them.
    private DualSimplex Master()
    {
        var ceiling = 1e3 * (1 + program.Variables.Max(variable => Math.Abs(variable.Cost)));
        var reach = (ceiling * rows.Sum(row => row.Values.Sum(Math.Abs))) + (ceiling * actions);
        double[] costs = [.. rows.Select(row => row.Limit), .. groups.Select(_ => 1.0)];
        double[] upper = [.. rows.Select(_ => ceiling), .. groups.Select(_ => reach)];
        var tied = new List<Constraint>();

        // A continuous variable must gain nothing by leaving its lower end.
        for (var k = actions; k < columns.Length; k++)
        {
            var variable = program.Variables[k];
            var column = columns[k];
            Array.ForEach(column, entry => costs[entry.Row] -= variable.Low * entry.Value);
            if (column is [(var r, < 0 and var value)])
            {
                upper[r] = Math.Min(upper[r], variable.Cost / -value);
            }
            else if (column.Length > 0)
            {
                tied.Add(
                    new(
                        new(
                            [.. column.Select(entry => entry.Row)],
                            [.. column.Select(entry => -entry.Value)],
                            variable.Cost
                        )
                    )
                );
            }
        }

        var master = new DualSimplex(costs, [.. rows.Select(_ => 0.0), .. groups.Select(_ => -reach)], upper, new());
        master.Rows.AddRange(tied);
        return master;
    }

    private void Propose(
        DualSimplex master,
        int group,
        double[] gains,
        double toBeat,
        Dictionary<Constraint, int[]> known
    )
    {
        var taken = new List<int>();
        var uses = new double[rows.Count + 1];
        var cost = 0.0;
        var gain = 0.0;
        Array.ForEach(groups[group], fork => fork.Follow(gains, taken));
        taken.ForEach(k => gain += gains[k]);
        if (gain <= toBeat + (Tolerances.SameFigure * (1 + Math.Abs(gain))))
            return;
        foreach (var k in taken)
        {
            cost += program.Variables[k].Cost;
            foreach (var (r, value) in columns[k])
                uses[r] -= value;
        }

        uses[^1] = -1;
        var cut = master.AddCut(new([.. Enumerable.Range(0, rows.Count), rows.Count + group], uses, cost));
        known[cut] = [.. taken];
    }

    private double[] Blend(DualSimplex master, Dictionary<Constraint, int[]> known)
    {
        var amounts = new double[columns.Length];
        foreach (var (row, weight) in master.Multipliers().Where(one => known.ContainsKey(one.Row)))
            Array.ForEach(known[row], k => amounts[k] += weight);
        return amounts;
    }
}
