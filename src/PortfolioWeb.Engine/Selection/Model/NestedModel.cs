using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// Several models of the same variables side by side, each a tier whose variables are at most those of the next. A
/// start then stays as it is, and a share only grows. The objective is the tiers' own, weighted.
/// </summary>
internal sealed class NestedModel
{
    private readonly IReadOnlyList<SearchModel> tiers;
    private readonly int width;
    private readonly double[] objective;
    private readonly bool[] isWhole;
    private readonly ShareVariables[] shares;

    public NestedModel(IReadOnlyList<SearchModel> tiers, IReadOnlyList<double> weights)
    {
        this.tiers = tiers;
        width = tiers[0].Columns;
        objective = [.. tiers.SelectMany((tier, k) => tier.Objective.Select(value => weights[k] * value))];
        isWhole = [.. tiers.SelectMany(tier => tier.IsWhole)];
        shares = [.. tiers.SelectMany((tier, k) => tier.Shares.Select(share => Shifted(share, k * width)))];
        Scales = new(SearchModel.ValueScaleOf(objective, shares, isWhole), tiers[0].Scales.Risk);
    }

    public Scales Scales { get; }

    public int Columns => objective.Length;

    /// <summary>From a point for each tier to one point of the whole.</summary>
    public static double[] Join(IEnumerable<double[]> points) => [.. points.SelectMany(point => point)];

    /// <summary>
    /// The reverse. A share that a linear program's rounding left above the next tier's is put level.
    /// </summary>
    public double[][] Split(double[] x)
    {
        double[][] points = [.. x.Chunk(width)];
        for (var k = points.Length - 2; k >= 0; k--)
            points[k] = [.. points[k].Zip(points[k + 1], Math.Min)];
        return points;
    }

    public double ValueOf(IEnumerable<double[]> points) => ExactSum.Dot(objective, Join(points));

    public SearchModel Build()
    {
        var links = Enumerable.Range(0, Columns - width).Select(i => Row.Difference([i], [i + width], 0));
        var convex = tiers.SelectMany(
            (tier, k) => tier.ConvexConstraints.Select(constraint => new OfTier(constraint, k * width, width))
        );
        var rows = tiers.SelectMany(RowsOf).Concat(links);
        return new(objective, LinearTotal.None(Columns), isWhole, rows, Scales, convex, shares);
    }

    private static ShareVariables Shifted(ShareVariables share, int offset) =>
        share with
        {
            Switch = share.Switch + offset,
            Extra = share.Extra + offset,
        };

    private IEnumerable<Row> RowsOf(SearchModel tier, int place)
    {
        int[] columns = [.. Enumerable.Range(place * width, width)];
        return tier.Requirements.Select(row => row.Merged(columns));
    }

    private sealed class OfTier(ConvexConstraint own, int offset, int width) : ConvexConstraint
    {
        public override double Unit => own.Unit;

        public override long Work => own.Work;

        public override bool Admits(double[] x) => own.Admits(x[offset..(offset + width)]);

        public override Plane PlaneAt(double[] x)
        {
            var plane = own.PlaneAt(x[offset..(offset + width)]);
            var slopes = new double[x.Length];
            plane.Slopes.CopyTo(slopes, offset);
            return plane with { Slopes = slopes };
        }
    }
}
