using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>A portfolio that keeps every requirement, as a value for each of the <see cref="Options"/>.</summary>
internal sealed record Blend(double[] X, double Npv, double Risk);

/// <summary>A study with any measure of risk, shares, or limits held at a confidence, as the mixed search sees it. Shared between threads.</summary>
internal sealed class MixedModel
{
    private readonly int[] switches;
    private readonly double[] leasts;
    private readonly double leastSpread;
    private readonly double leastMean;
    private Bowl? bowl;
    private object? building;

    /// <param name="trials">For the options. For variance, mirrored.</param>
    /// <param name="assurance">A further convex function that must not be above 0.</param>
    public MixedModel(
        Options options,
        Trials trials,
        Measure measure,
        IReadOnlyList<Requirement> requirements,
        Term? assurance = null
    )
        : this(
            trials,
            measure,
            options.Ranges(),
            requirements.SelectMany(requirement => requirement.Rows).Concat(options.Definitions()),
            requirements
                .Select(requirement => requirement.Chance?.AsTerm([.. options.Ranges().Select(range => range.IsWhole)]))
                .Append(assurance)
                .OfType<Term>()
        ) { }

    public MixedModel(
        Trials trials,
        Measure measure,
        ColumnRange[] ranges,
        IEnumerable<Row> rows,
        IEnumerable<Term> limits
    )
    {
        (Trials, IsVariance, Measure) = (trials, measure is Variance, measure is Variance ? Measure.Default : measure);
        All = [.. Enumerable.Range(0, ranges.Length)];
        Upper = Array.ConvertAll(ranges, range => range.Upper);
        IsWhole = Array.ConvertAll(ranges, range => range.IsWhole);
        switches = Array.ConvertAll(All, i => IsWhole[i] ? i : ranges[i].Switch);
        leasts = Array.ConvertAll(ranges, range => range.Least);
        Rows = [.. rows.Where(row => row.CanBind() || Array.Exists(row.Projects, i => Upper[i] > 1))];
        Limits = [.. limits];
        IsDiscrete = Array.TrueForAll(IsWhole, whole => whole);
        Npv = new(trials.Means);
        Swings = [.. trials.Deviations.Select((column, i) => Upper[i] * Math.Max(column.Max(), -column.Min()))];
        Risky = Array.FindAll(All, i => Swings[i] > 0);
        Reach = Swings.Sum();
        var sizes = Risky
            .Select(i => Upper[i] * Math.Sqrt(Kernels.Dot(trials.Deviations[i], trials.Deviations[i]) / trials.Count))
            .Order()
            .ToList();
        Unit =
            sizes.Count > 0 ? Math.Max(sizes[sizes.Count / 2], 1e-3 * sizes[^1])
            : Npv.Total > 0 ? Npv.Total / Columns
            : 1;
        leastSpread = sizes.Count > 0 ? sizes[0] : Unit;
        leastMean = trials.Means.Select(Math.Abs).Where(mean => mean > 0).DefaultIfEmpty().Min();
    }

    public Trials Trials { get; }

    /// <summary>On <see cref="Trials"/>.</summary>
    public Measure Measure { get; }

    public bool IsVariance { get; }

    public int[] All { get; }

    public int Columns => All.Length;

    public double[] Upper { get; }

    public bool[] IsWhole { get; }

    public bool IsDiscrete { get; }

    public List<Row> Rows { get; }

    /// <summary>Each must be 0 or less.</summary>
    public List<Term> Limits { get; }

    public NpvScale Npv { get; }

    /// <summary>The furthest that each column can take a portfolio from its mean.</summary>
    public double[] Swings { get; }

    public int[] Risky { get; }

    /// <summary>No portfolio is further from its mean in any trial.</summary>
    public double Reach { get; }

    /// <summary>A typical project's spread.</summary>
    public double Unit { get; }

    /// <summary>The relative difference that counts as none. Shares come out of a linear program, which is less exact than a sum.</summary>
    public double Exact => IsDiscrete ? 1e-9 : 1e-7;

    /// <summary>The error that shares may leave in an NPV.</summary>
    public double NpvRounding => IsDiscrete ? Npv.Rounding : 1e-10 * Npv.Total / Math.Sqrt(Columns);

    /// <summary>The whole column that says whether this one is funded: itself, another, or -1 for none.</summary>
    public int SwitchOf(int column) => switches[column];

    /// <summary>Its least value when funded.</summary>
    public double LeastOf(int column) => leasts[column];

    /// <summary>The inverse of <see cref="Restricted"/>.</summary>
    public static double[] Widened(double[] small, double[] least, int[] free)
    {
        var x = least.ToArray();
        foreach (var (k, i) in free.Index())
            x[i] += small[k];
        return x;
    }

    /// <summary>The model with a column for what each of some shares may add to a portfolio, and a last one, always in, for that portfolio.</summary>
    public MixedModel Restricted(double[] least, int[] free)
    {
        var outcomes = OutcomesOf(least);
        var columns = Enumerable.Range(0, free.Length + 1).ToArray();
        var place = free.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        var trials = new Trials(
            [.. free.Select(i => Trials.Means[i]), outcomes.Mean],
            [.. free.Select(i => Trials.Deviations[i]), outcomes.Deviations],
            Trials.Weights
        );
        var rows = Rows.Where(row => Array.Exists(row.Projects, place.ContainsKey))
            .Select(row => new Row(columns, Narrowed(row.Projects, row.Values), row.Limit));
        var limits = Limits.Select(limit =>
            limit with
            {
                PlaneAt = x =>
                    limit.PlaneAt(Widened(x, least, free)) is var plane
                        ? new(columns, Narrowed(plane.Columns, plane.Slopes), plane.Constant)
                        : null!,
            }
        );
        return new(
            trials,
            IsVariance ? new Variance() : Measure,
            [.. free.Select(i => new ColumnRange(0, Upper[i] - least[i], -1)), ColumnRange.Whole],
            rows.Append(new([free.Length], [-1], -1)),
            limits
        );

        double[] Narrowed(int[] of, double[] values)
        {
            var narrow = new double[columns.Length];
            for (var k = 0; k < of.Length; k++)
            {
                narrow[^1] += values[k] * least[of[k]];
                if (place.TryGetValue(of[k], out var at))
                    narrow[at] = values[k];
            }

            return narrow;
        }
    }

    /// <summary>Risks this close to the given one count as equal to it. However large some projects are, that stays small beside the risk itself.</summary>
    public double Blur(double risk) =>
        (Exact * Math.Abs(risk))
        + Math.Min(
            Measure.IsSquared ? Math.Pow(Exact * Unit, 2) : 0.1 * Exact * Unit,
            Math.Max(1e-6 * Math.Abs(risk), Measure.FromMoney(1e-6 * leastSpread))
        );

    /// <summary>The same for NPVs.</summary>
    public double NpvBlur(double npv) =>
        IsDiscrete ? NpvRounding : Math.Min(NpvRounding, 1e-6 * Math.Max(Math.Abs(npv), leastMean));

    /// <summary>Null for a measure that is not squared, and where its matrix would be too large.</summary>
    public Bowl? BowlOf(CancellationToken cancel) =>
        Measure.IsSquared && Columns <= 3_000
            ? LazyInitializer.EnsureInitialized(ref bowl, ref building, () => new(this, cancel))
            : null;

    /// <summary>With the share of every project that is out decided too.</summary>
    public Choice[] WithSharesOut(Choice[] choices) =>
        IsDiscrete
            ? choices
            : Array.ConvertAll(All, i =>
                SwitchOf(i) >= 0 && choices[SwitchOf(i)] == Choice.Out ? Choice.Out : choices[i]
            );

    /// <summary>With each switch as far on as its share allows. A linear program leaves them only as far on as it must.</summary>
    public double[] SwitchedOn(double[] point)
    {
        var on = point.ToArray();
        foreach (var i in All.Where(i => !IsWhole[i] && SwitchOf(i) >= 0 && point[i] > 1e-11))
            on[SwitchOf(i)] = Math.Min(1, point[i] / LeastOf(i));
        return on;
    }

    public Outcomes OutcomesOf(double[] x)
    {
        var held = Array.FindAll(Risky, i => x[i] != 0);
        var deviations = new double[Trials.Count];
        var mean = default(ExactSum);
        Kernels.AddColumns(deviations, Trials.Deviations, held, Array.ConvertAll(held, i => x[i]));
        foreach (var i in All)
            mean.Add(x[i] * Trials.Means[i]);
        return new(mean.Value, deviations, Trials.Weights);
    }

    /// <summary>The plane of a measure in money.</summary>
    public Plane PlaneOf(Measure measure, double[] x)
    {
        var byTrial = new double[Trials.Count];
        var slopes = new double[Columns];
        var touch = measure.At(OutcomesOf(x), byTrial);
        Kernels.DotColumns(byTrial, Trials.Deviations, Risky, slopes);
        Kernels.AddScaled(slopes, touch.PerMean, Trials.Means);
        return new(All, slopes, touch.Constant);
    }

    /// <summary>Rounds what must be whole. Null if that breaks a requirement.</summary>
    public Blend? Evaluate(double[] point)
    {
        var x = Array.ConvertAll(All, i => IsWhole[i] ? Math.Round(point[i]) + 0.0
            : point[i] < 1e-11 ? 0
            : point[i] > Upper[i] - 1e-11 ? Upper[i]
            : point[i]);
        foreach (var i in All.Where(i => !IsWhole[i] && SwitchOf(i) >= 0))
        {
            x[i] =
                x[SwitchOf(i)] == 0 ? 0
                : x[i] < LeastOf(i) + 1e-11 ? LeastOf(i)
                : x[i];
        }
        if (
            !Rows.TrueForAll(row => row.Admits(x))
            || Limits.Exists(limit => limit.PlaneAt(x).At(x) > 1e-13 * limit.Unit)
        )
        {
            return null;
        }

        var outcomes = OutcomesOf(x);
        var size = Risky.Sum(i => x[i] * (Math.Abs(Trials.Means[i]) + (Swings[i] / Upper[i])));
        return new(
            x,
            outcomes.Mean,
            Measure.Of(
                Outcomes.IsRounding(outcomes.Semivariance(), size)
                    ? outcomes with
                    {
                        Deviations = new double[Trials.Count],
                    }
                    : outcomes
            )
        );
    }

    /// <summary>The risk in money.</summary>
    public Term Level()
    {
        var most = Reach + Npv.Total + Math.Abs(Measure.Threshold ?? 0);
        return new(
            x => PlaneOf(Measure, x),
            Measure.CanBeNegative ? -most : 0,
            most,
            Unit,
            (long)Trials.Count * (20 + (2 * Risky.Length))
        );
    }
}
