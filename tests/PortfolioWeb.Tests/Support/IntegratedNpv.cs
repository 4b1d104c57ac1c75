using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.IntegralTransforms;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Support;

/// <summary>
/// The distribution of a sum of independent values, by plain numerical integration that shares nothing with the engine.
/// Each value is cut into thousands of cells. The sum is kept as two parts, and integrated over one of them.
/// </summary>
internal sealed class IntegratedNpv
{
    private const int Steps = 20_000;
    private const int GridSize = 1 << 15;

    private readonly Part first;
    private readonly Part rest;
    private readonly Cell[] restAsPoints;
    private readonly Dictionary<double, double> quantiles = [];

    public IntegratedNpv(IEnumerable<(ProjectValue Value, double Stake)> held)
    {
        var values = held.Select(one => CellsOf(one.Value).ConvertAll(cell => cell.Times(one.Stake))).ToList();
        var means = values.ConvertAll(MeanOf);
        Mean = means.Sum();
        values = [.. values.Select((cells, i) => cells.ConvertAll(cell => cell.Plus(-means[i])))];
        Sd = Math.Sqrt(values.Sum(VarianceOf));
        values = [.. values.OrderByDescending(cells => VarianceOf([.. cells.Where(cell => !cell.IsAtom)]))];
        var isDiscrete = values.TrueForAll(cells => cells.TrueForAll(cell => cell.IsAtom));
        var split = isDiscrete ? values.Count / 2 : 1;
        first = new(Sum(values[..split]));
        rest = new(Sum(values[split..]));
        restAsPoints = [.. rest.Atoms.All, .. rest.Smooth.All.Chunk(4).Select(AsPoint)];
    }

    public double Mean { get; }

    public double Sd { get; }

    public double ChanceBelow(double npv) => LowerMoment(npv - (1e-12 * Sd), 0);

    /// <summary>The least NPV with more than this chance at or below it.</summary>
    public double Quantile(double chance)
    {
        if (quantiles.TryGetValue(chance, out var known))
            return known;
        var low = Mean - (Sd / Math.Sqrt(chance));
        var high = Mean + (Sd / Math.Sqrt(1 - chance));
        while (high - low > 1e-7 * Sd)
        {
            var middle = (low + high) / 2;
            if (LowerMoment(middle, 0) > chance + 1e-12)
                high = middle;
            else
                low = middle;
        }

        quantiles[chance] = high;
        return high;
    }

    /// <summary>In money.</summary>
    public double Risk(string name, double? alpha, double? threshold)
    {
        var tail = alpha ?? Measure.DefaultAlpha;
        return name switch
        {
            "variance" => Sd,
            "semivariance" => Math.Sqrt(Math.Max(0, LowerMoment(threshold ?? Mean, 2))),
            "lsad" or "edr" => LowerMoment(threshold ?? Mean, 1),
            "var" => -Quantile(tail),
            "cvar" => (LowerMoment(Quantile(tail), 1) / tail) - Quantile(tail),
            _ => throw new InvalidOperationException($"The tests have no definition of {name}."),
        };
    }

    private static double MeanOf(List<Cell> cells) => cells.Sum(cell => cell.Mass * cell.Middle);

    private static double VarianceOf(List<Cell> cells)
    {
        var mass = cells.Sum(cell => cell.Mass);
        var mean = mass == 0 ? 0 : MeanOf(cells) / mass;
        return cells.Sum(cell => cell.Plus(-mean).Square);
    }

    private static Cell AsPoint(Cell[] cells)
    {
        var mass = cells.Sum(cell => cell.Mass);
        return Cell.At(cells.Sum(cell => cell.Mass * cell.Middle) / mass, mass);
    }

    private static List<Cell> CellsOf(ProjectValue value) =>
        value switch
        {
            CertainValue certain => [Cell.At(certain.Npv, 1)],
            NormalValue normal => ByScore(z => normal.Npv + (normal.Sd * z)),
            LognormalValue lognormal => Lognormal(lognormal.Npv, lognormal.Sd),
            TriangularValue three => ByChance(three.Min, three.Max, x =>
                Triangular.CDF(three.Min, three.Max, three.Mode, x)
            ),
            PertValue three => Pert(three.Min, (three.Mode - three.Min) / (three.Max - three.Min), three.Max),
            PercentileValue three => Percentiles(three.Middle - three.Low, three.Middle, three.High - three.Middle),
            ChanceValue risky =>
            [
                Cell.At(risky.FailureNpv, 1 - risky.Chance),
                .. CellsOf(risky.OnSuccess).Select(cell => cell with { Mass = cell.Mass * risky.Chance }),
            ],
            CashFlowValue flows => CellsOf(Discounted(flows)),
            _ => throw new InvalidOperationException($"The tests cannot integrate {value}."),
        };

    private static NormalValue Discounted(CashFlowValue value)
    {
        var mean = -value.InitialCost;
        var variance = 0.0;
        foreach (var flow in value.Flows)
        {
            var discount = Math.Pow(1 + value.Rate, -flow.Time);
            mean += discount * flow.Amount;
            variance += Math.Pow(discount * (flow.Sd ?? value.FlowUncertainty * flow.Amount * flow.Time), 2);
        }

        return new(mean, Math.Sqrt(variance));
    }

    private static List<Cell> Lognormal(double mean, double sd)
    {
        var square = Math.Log(1 + (sd * sd / (mean * mean)));
        return ByScore(z => mean * Math.Exp((Math.Sqrt(square) * z) - (square / 2)));
    }

    private static List<Cell> Pert(double min, double peak, double max) =>
        ByChance(min, max, x => Beta.CDF(1 + (4 * peak), 5 - (4 * peak), (x - min) / (max - min)));

    private static List<Cell> Percentiles(double below, double middle, double above)
    {
        var z90 = Normal.InvCDF(0, 1, 0.9);
        var ratio = above / below;
        if (ratio is >= 0.1 and <= 10 && Math.Abs(ratio - 1) > 1e-4)
            return ByScore(z => middle + (above * (Math.Pow(ratio, z / z90) - 1) / (ratio - 1)));
        return ByScore(z => middle + (z / z90 * (z < 0 ? below : above)));
    }

    private static List<Cell> ByScore(Func<double, double> valueAt)
    {
        var cells = new List<Cell>();
        for (var k = -Steps / 2; k < Steps / 2; k++)
        {
            var from = 20.0 * k / Steps;
            var to = 20.0 * (k + 1) / Steps;
            var mass = Math.Abs(Normal.CDF(0, 1, -Math.Abs(from)) - Normal.CDF(0, 1, -Math.Abs(to)));
            var cell = new Cell(Math.Min(valueAt(from), valueAt(to)), Math.Max(valueAt(from), valueAt(to)), mass);
            if (cell.IsAtom && cells.Count > 0 && cells[^1].IsAtom)
                cells[^1] = cell with { Mass = cells[^1].Mass + mass };
            else
                cells.Add(cell);
        }

        return cells;
    }

    private static List<Cell> ByChance(double min, double max, Func<double, double> chanceBelow)
    {
        const int Count = Steps / 4;
        var edges = Enumerable.Range(0, Count + 1).Select(k => min + ((max - min) * k / Count)).ToArray();
        double[] chances = [0, .. edges[1..^1].Select(chanceBelow), 1];
        return
        [
            .. Enumerable.Range(0, Count).Select(k => new Cell(edges[k], edges[k + 1], chances[k + 1] - chances[k])),
        ];
    }

    private static List<Cell> Sum(List<List<Cell>> values)
    {
        if (values.Count == 1)
            return values[0];
        if (values.Exists(cells => cells.Exists(cell => !cell.IsAtom)))
            return OnGrid(values);
        List<Cell> sums = [Cell.At(0, 1)];
        foreach (var atoms in values)
            sums = [.. sums.SelectMany(_ => atoms, (sum, atom) => Cell.At(sum.Low + atom.Low, sum.Mass * atom.Mass))];
        return sums;
    }

    // A circular convolution, which suits only values with short tails. Each cell is split between two grid points.
    private static List<Cell> OnGrid(List<List<Cell>> values)
    {
        var step = 24 * Math.Sqrt(values.Sum(VarianceOf)) / GridSize;
        var product = Enumerable.Repeat(Complex.One, GridSize).ToArray();
        foreach (var cells in values)
        {
            var masses = new Complex[GridSize];
            foreach (var cell in cells)
            {
                var place = (long)Math.Floor(cell.Middle / step);
                var beyond = (cell.Middle / step) - place;
                masses[place & (GridSize - 1)] += cell.Mass * (1 - beyond);
                masses[(place + 1) & (GridSize - 1)] += cell.Mass * beyond;
            }

            Fourier.Forward(masses, FourierOptions.Matlab);
            product = [.. product.Zip(masses, (one, other) => one * other)];
        }

        Fourier.Inverse(product, FourierOptions.Matlab);
        return
        [
            .. Enumerable
                .Range(-GridSize / 2, GridSize)
                .Select(k => new Cell((k - 0.5) * step, (k + 0.5) * step, product[k & (GridSize - 1)].Real))
                .Where(cell => cell.Mass > 1e-16),
        ];
    }

    private double LowerMoment(double npv, int power)
    {
        var sum = 0.0;
        foreach (var atom in first.Atoms.All)
        {
            var level = npv - Mean - atom.Low;
            sum += atom.Mass * (rest.Atoms.LowerMoment(level, power) + rest.Smooth.LowerMoment(level, power));
        }

        foreach (var point in first.Smooth.All.Length > 0 ? restAsPoints : [])
            sum += point.Mass * first.Smooth.LowerMoment(npv - Mean - point.Low, power);
        return sum;
    }

    /// <summary>Probability that is spread evenly over a range.</summary>
    private readonly record struct Cell(double Low, double High, double Mass)
    {
        public bool IsAtom => Low == High;

        public double Middle => (Low + High) / 2;

        public double Square => Mass * ((Middle * Middle) + ((High - Low) * (High - Low) / 12));

        public static Cell At(double position, double mass) => new(position, position, mass);

        public Cell Plus(double shift) => new(Low + shift, High + shift, Mass);

        public Cell Times(double stake) => new(Low * stake, High * stake, Mass);
    }

    private sealed class Part(List<Cell> cells)
    {
        public SortedCells Atoms { get; } = new(cells.Where(cell => cell.IsAtom));

        public SortedCells Smooth { get; } = new(cells.Where(cell => !cell.IsAtom && cell.Mass > 0));
    }

    /// <summary>Cells that do not overlap, with running totals of their moments.</summary>
    private sealed class SortedCells
    {
        private readonly double[] highs;
        private readonly (double Mass, double First, double Second)[] totals;

        public SortedCells(IEnumerable<Cell> cells)
        {
            All = [.. cells.OrderBy(cell => cell.High)];
            highs = Array.ConvertAll(All, cell => cell.High);
            totals = new (double, double, double)[All.Length + 1];
            foreach (var (k, cell) in All.Index())
            {
                var (mass, first, second) = totals[k];
                totals[k + 1] = (mass + cell.Mass, first + (cell.Mass * cell.Middle), second + cell.Square);
            }
        }

        public Cell[] All { get; }

        public double LowerMoment(double level, int power)
        {
            var place = highs.AsSpan().BinarySearch(level);
            place = place < 0 ? ~place : place;
            var (mass, first, second) = totals[place];
            var whole = power switch
            {
                0 => mass,
                1 => (level * mass) - first,
                _ => (level * level * mass) - (2 * level * first) + second,
            };
            if (place == All.Length || All[place].Low >= level)
                return whole;
            var cell = All[place];
            var depth = level - cell.Low;
            var part = power == 0 ? depth : Math.Pow(depth, power + 1) / (power + 1);
            return whole + (cell.Mass * part / (cell.High - cell.Low));
        }
    }
}
