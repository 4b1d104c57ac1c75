using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>One project, or several that a map shows as one.</summary>
/// <param name="Side">How a correlation names it; null for a mere run of projects.</param>
internal sealed record MapBand(string Label, string? Side, int[] Projects);

/// <summary>
/// Averages over the pairs in a cell. Asked is null where the trials are kept as uploaded; both are where there is no
/// pair.
/// </summary>
internal readonly record struct MapCell(double? Asked, double? Achieved);

/// <summary>
/// The correlations asked for beside those that the trials have, at any size: a large study is seen in bands.
/// </summary>
internal sealed class CorrelationMap
{
    public const int MostBands = 30;

    private readonly Study study;
    private readonly Trials trials;
    private readonly double[] spreads;
    private readonly double[][] asked;
    private readonly int[] place;

    /// <param name="study">As the scenario sees it.</param>
    public CorrelationMap(Study study, Simulated simulated)
    {
        this.study = study;
        trials = simulated.Trials;
        spreads = Array.ConvertAll(trials.Deviations, column => Math.Sqrt(Kernels.Dot(Weighted(column), column)));
        var governed = study.Projects.Where(study.Correlations.Govern).ToList();
        asked = CorrelationMatrix.Of(governed, study.Correlations);

        // Each project's row in the matrix of asked correlations, or -1 if it has none.
        place = new int[study.Projects.Count];
        var next = 0;
        for (var i = 0; i < place.Length; i++)
            place[i] = study.Correlations.Govern(study.Projects[i]) ? next++ : -1;
        Everything = new("All projects", null, [.. Enumerable.Range(0, spreads.Length).Where(i => spreads[i] > 0)]);
    }

    /// <summary>The projects that vary.</summary>
    public MapBand Everything { get; }

    /// <summary>Its projects if they are few; otherwise its groups, or even runs of projects.</summary>
    public List<MapBand> Split(MapBand band)
    {
        var groups = band.Projects.GroupBy(i => study.Projects[i].Group ?? "", Names.Comparer).ToList();
        int[] ordered = [.. groups.SelectMany(group => group)];
        if (ordered.Length <= MostBands)
            return [.. ordered.Select(i => new MapBand(study.Projects[i].Id, study.Projects[i].Id, [i]))];
        if (groups.Count is > 1 and <= MostBands && band.Projects.Length == Everything.Projects.Length)
        {
            return groups.ConvertAll(group =>
                group.Key.Length == 0
                    ? new MapBand("No group", null, [.. group])
                    : new(group.Key, Correlation.GroupPrefix + group.Key, [.. group])
            );
        }

        var runLength = Math.Max(MostBands / 2, (ordered.Length + MostBands - 1) / MostBands);
        return [.. ordered.Chunk(runLength).Select(BandOf)];

        MapBand BandOf(int[] run) => new($"{study.Projects[run[0]].Id} to {study.Projects[run[^1]].Id}", null, run);
    }

    public MapCell[][] Cells(List<MapBand> rows, List<MapBand> columns)
    {
        var across = columns.ConvertAll(band => Weighted(StandardisedSum(band)));
        return [.. rows.Select(CellsOf)];

        MapCell[] CellsOf(MapBand row)
        {
            var sum = StandardisedSum(row);
            return [.. columns.Select((column, c) => Cell(row, column, Kernels.Dot(sum, across[c])))];
        }
    }

    /// <param name="achievedSum">
    /// The product of the two bands' standardised sums. It adds up every pair's correlation, and a 1 for each project
    /// paired with itself.
    /// </param>
    private MapCell Cell(MapBand row, MapBand column, double achievedSum)
    {
        var selves = row.Projects.Intersect(column.Projects).Count();
        var pairs = ((double)row.Projects.Length * column.Projects.Length) - selves;
        if (pairs == 0)
            return default;
        return new((AskedSum(row, column) - selves) / pairs, (achievedSum - selves) / pairs);
    }

    private double? AskedSum(MapBand row, MapBand column) =>
        row.Projects.Concat(column.Projects).Any(i => place[i] < 0)
            ? null
            : row.Projects.Sum(a => column.Projects.Sum(b => asked[place[a]][place[b]]));

    private double[] StandardisedSum(MapBand band)
    {
        var sum = new double[trials.Count];
        Kernels.AddColumns(sum, trials.Deviations, band.Projects, Array.ConvertAll(band.Projects, i => 1 / spreads[i]));
        return sum;
    }

    private double[] Weighted(double[] column)
    {
        var weighted = new double[column.Length];
        Kernels.Multiply(column, trials.Weights, weighted);
        return weighted;
    }
}
