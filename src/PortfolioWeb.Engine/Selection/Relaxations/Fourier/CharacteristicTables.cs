using System.Collections.Concurrent;
using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// For whole, independent projects a portfolio's characteristic function is exp(A + iB), where A and B are sums over
/// the projects, and so linear in the variables. These are each variable's terms, by lattice and block. Shared between
/// threads.
/// </summary>
internal sealed class CharacteristicTables
{
    /// <summary>How many numbers a variable has in each table.</summary>
    public const int Width = 2 * Lattice.BlockSize;

    /// <summary>The most blocks of one lattice that a bound uses.</summary>
    public const int MostBlocks = Width - 1;

    private readonly Holding[][] holdings;
    private readonly ConcurrentDictionary<(Lattice, int), double[][]> tables = [];
    private readonly ConcurrentDictionary<double, double[]> upperSquares = [];

    public CharacteristicTables(ExactRisk risk, IndependentValues values)
    {
        holdings = Array.ConvertAll(risk.Stakes, held =>
            Array.ConvertAll(held, stake => values.Keep(stake.Project, stake.Amount))
        );
        Variances = risk.IndependentVariances();
        LeftExtents = Array.ConvertAll(holdings, held => held.Select(holding => holding.LeftExtent).Append(0).Max());
        VarianceTable = Array.ConvertAll(Variances, variance => (double[])[variance, 0, 0, 0, 0, 0, 0, 0]);
    }

    /// <summary>By variable.</summary>
    public double[] Variances { get; }

    /// <summary>By variable: how far below its mean any one of its projects can fall.</summary>
    public double[] LeftExtents { get; }

    /// <summary>The variances, as a table whose ranges can be found.</summary>
    public double[][] VarianceTable { get; }

    /// <summary>By variable: its part of A at each frequency of a block, and then of B.</summary>
    public double[][] Block(Lattice lattice, int block) =>
        tables.GetOrAdd((lattice, block), _ => Summed(holding => holding.Logarithms(lattice, block)));

    /// <summary>
    /// By variable, then by a number of blocks: its part of a bound on A at all frequencies beyond them.
    /// </summary>
    public double[][] Envelopes(Lattice lattice)
    {
        return tables.GetOrAdd((lattice, -1), _ => Summed(Beyond));

        double[] Beyond(Holding holding)
        {
            var logs = new double[Width];
            for (var blocks = 1; blocks < Width; blocks++)
                logs[blocks] = holding.LogEnvelope(blocks * Lattice.BlockSize * lattice.Step);
            return logs;
        }
    }

    /// <summary>By variable: Σ E[max(0, X − level)²] over its projects.</summary>
    public double[] UpperSquares(double level) =>
        upperSquares.GetOrAdd(level, _ =>
            Array.ConvertAll(holdings, held => held.Sum(holding => holding.UpperSquare(level)))
        );

    private double[][] Summed(Func<Holding, double[]> terms) => Array.ConvertAll(holdings, held =>
        {
            if (held is [var only])
                return terms(only);
            var sum = new double[Width];
            foreach (var holding in held)
                Kernels.AddScaled(sum, 1, terms(holding));
            return sum;
        });
}
