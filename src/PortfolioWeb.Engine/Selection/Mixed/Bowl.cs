using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>
/// A squared measure of risk for the quadratic program, whose variables all run from 0 to 1: a share is its least value
/// times its switch, plus its range times its variable. Shared between threads.
/// </summary>
/// <remarks>
/// For variance, each project's own part, own × share², becomes own × ((share − pivot × switch)² + 2 × pivot × share −
/// pivot² × switch). That is the same for any real portfolio, and far higher for a relaxation that spreads thin shares
/// over many projects.
/// </remarks>
internal sealed class Bowl
{
    private readonly MixedModel model;
    private readonly double[][] covariance;
    private readonly double[] own;
    private readonly double[] pivots;
    private readonly int[] lifted;

    public Bowl(MixedModel model, CancellationToken cancel)
    {
        this.model = model;
        Leasts = Array.ConvertAll(model.All, i => IsSwitched(i) ? model.LeastOf(i) : 0);
        Widths = new double[model.Columns];
        foreach (var i in model.All)
            Widths[i] = model.Upper[i] - Leasts[i];
        Rows = new(
            model.Columns,
            [
                Converted(new(model.All, Array.ConvertAll(model.Trials.Means, mean => -mean), 0)),
                .. model.Rows.Select(Converted).Where(row => row.Limit < 0 || row.Values.Any(value => value > 0)),
            ]
        );
        covariance = Covariance();
        own =
            model.IsVariance && model.Risky.Count(i => model.SwitchOf(i) >= 0) > 1
                ? OwnVariance.Of(covariance, model.Risky, cancel)
                : new double[model.Columns];
        lifted = Array.FindAll(model.Risky, i => own[i] > 0 && model.SwitchOf(i) >= 0);
        pivots = Array.ConvertAll(model.All, model.LeastOf);
        Curvature = Curved();
    }

    private Bowl(Bowl other, double[] pivots)
    {
        model = other.model;
        covariance = other.covariance;
        own = other.own;
        lifted = other.lifted;
        Leasts = other.Leasts;
        Widths = other.Widths;
        Rows = other.Rows;
        this.pivots = pivots;
        Curvature = Curved();
    }

    public RowSet Rows { get; }

    public Curvature Curvature { get; }

    private double[] Leasts { get; }

    private double[] Widths { get; }

    /// <summary>In the terms of <see cref="Tangent.Level"/>.</summary>
    public double LevelOf(double risk) => model.IsVariance ? risk : Math.Sqrt(Math.Max(0, risk));

    public double RiskOf(double level) => model.IsVariance ? Math.Max(0, level) : model.Measure.FromMoney(level);

    public double[] SharesOf(double[] point) =>
        Array.ConvertAll(model.All, i =>
            (Widths[i] * point[i]) + (IsSwitched(i) ? Leasts[i] * point[model.SwitchOf(i)] : 0)
        );

    public Row Converted(Row row)
    {
        var values = new double[model.Columns];
        row.AddTo(values, 1 / row.Scale);
        var sizes = Convert(Array.ConvertAll(values, Math.Abs));
        Convert(values);
        var used = Array.FindAll(model.All, i => sizes[i] != 0);
        return new(
            used,
            Array.ConvertAll(used, i => values[i]),
            row.Limit / row.Scale,
            Array.ConvertAll(used, i => sizes[i])
        );
    }

    public Tangent At(double[] point, Effort effort)
    {
        var x = SharesOf(point);
        effort.Scalar(20 * x.Length);
        if (!model.IsVariance)
        {
            var plane = model.PlaneOf(model.Measure, x);
            var level = Math.Max(0, plane.At(x));
            var error = 1e-13 * (plane.Slopes.Sum(Math.Abs) + Math.Abs(plane.Constant));
            effort.Vector(60 + (2 * model.Risky.Length), model.Trials.Count);
            return new(
                point,
                level * level,
                Convert(Array.ConvertAll(plane.Slopes, slope => 2 * level * slope)),
                level,
                level > 0 ? 0.5 / level : 0,
                error
            );
        }

        var held = Array.FindAll(model.Risky, i => x[i] != 0);
        var gradient = new double[x.Length];
        var size = 0.0;
        Kernels.AddColumns(gradient, covariance, held, Array.ConvertAll(held, i => 2 * x[i]));
        effort.Vector(held.Length, x.Length);
        var value = Kernels.Dot(gradient, x) / 2;
        foreach (var i in held)
            size += Math.Abs(x[i]) * Math.Sqrt(covariance[i][i]);
        foreach (var i in lifted)
        {
            var on = model.SwitchOf(i);
            var pivot = pivots[i];
            value += own[i] * pivot * (1 - x[on]) * ((2 * x[i]) - (pivot * x[on]));
            gradient[i] += 2 * own[i] * pivot * (1 - x[on]);
            gradient[on] += own[i] * pivot * ((pivot * ((2 * x[on]) - 1)) - (2 * x[i]));
        }

        return new(point, value, Convert(gradient), value, 1, 1e-13 * (size * (size + model.Unit)));
    }

    /// <summary>With each pivot at the share that is best for a project when being funded has a price. Null if that moves none.</summary>
    public Bowl? Repivoted(double[] prices)
    {
        var moved = pivots.ToArray();
        foreach (var i in lifted.Where(IsSwitched))
        {
            moved[i] = Math.Clamp(
                Math.Sqrt(Math.Max(0, prices[model.SwitchOf(i)]) / own[i]),
                Leasts[i],
                model.Upper[i]
            );
        }
        return lifted.Any(i => Math.Abs(moved[i] - pivots[i]) > 0.05 * pivots[i]) ? new(this, moved) : null;
    }

    private bool IsSwitched(int column) => !model.IsWhole[column] && model.SwitchOf(column) >= 0;

    // From slopes by share to slopes by variable, in place.
    private double[] Convert(double[] slopes)
    {
        for (var i = 0; i < slopes.Length; i++)
        {
            if (Leasts[i] > 0)
                slopes[model.SwitchOf(i)] += Leasts[i] * slopes[i];
            slopes[i] *= Widths[i];
        }

        return slopes;
    }

    private Curvature Curved()
    {
        var rows = Array.ConvertAll(covariance, row => Array.ConvertAll(row, value => 2 * value));
        foreach (var i in lifted)
        {
            var on = model.SwitchOf(i);
            var cross = 2 * own[i] * pivots[i];
            rows[on][on] += cross * pivots[i];
            rows[i][on] -= cross;
            rows[on][i] -= cross;
        }

        Array.ForEach(rows, row => Convert(row));
        foreach (var i in model.All)
        {
            if (IsSwitched(i))
                Kernels.AddScaled(rows[model.SwitchOf(i)], Leasts[i], rows[i]);
            Kernels.AddScaled(rows[i], Widths[i] - 1, rows[i]);
        }

        return Curvature.Of(rows);
    }

    // Half the second moments: the covariance for mirrored trials. For semivariance it only steers, so a sample serves.
    private double[][] Covariance()
    {
        var weights = model.Trials.Weights[
            ..(model.IsVariance ? model.Trials.Count : Math.Min(model.Trials.Count, 2_000 + (2 * model.Risky.Length)))
        ];
        var total = Math.Max(2 * weights.Sum(), 1e-100);
        var products = Curvature.Products(
            Array.ConvertAll(model.Risky, i => model.Trials.Deviations[i]),
            Array.ConvertAll(weights, weight => weight / total),
            Cores.All(),
            CancellationToken.None
        );
        var rows = Array.ConvertAll(model.All, _ => new double[model.Columns]);
        foreach (var (a, row) in products.Index())
        {
            for (var b = 0; b < row.Length; b++)
                rows[model.Risky[a]][model.Risky[b]] = row[b];
        }

        return rows;
    }
}
