using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>Projects linked by correlations, with the rows of the Cholesky factor of their matrix.</summary>
/// <param name="OfScores">That matrix: the correlations of their normal scores, after any repair.</param>
internal sealed record CorrelationBlock(int[] Projects, double[][] OfScores, double[][] Factor)
{
    /// <summary>The largest changes that a repair made, largest first.</summary>
    public IReadOnlyList<CorrelationChange> Changes { get; init; } = [];

    public int ChangeCount { get; init; }

    /// <summary>Why it needed a repair.</summary>
    public string? Contradiction { get; init; }
}

internal sealed record CorrelationChange(string A, string B, double Asked, double Nearest);

/// <summary>
/// Splits the generated projects into independent blocks, and refuses correlations that cannot all hold.
/// </summary>
internal static class CorrelationBlocks
{
    // Lets through a matrix that is singular (a correlation of 1), or would be but for rounding.
    public const double Rounding = 1e-9;

    private const int MostChangesKept = 100;
    private const int MostCulprits = 12;

    private const string Mend =
        "Bring them closer to 0, or use the nearest that are possible: "
        + "accept them on the correlation map, or give the command --repair-correlations.";

    public static List<CorrelationBlock> Of(
        Study study,
        bool repair,
        List<string> warnings,
        CancellationToken cancel = default
    )
    {
        if (study.Correlations is { Default: 0, Entries.Count: 0 })
            return [];
        WarnOfUnused(study, warnings);

        // In order of id, so that sorting the spreadsheet changes no trial.
        var generated = study
            .Projects.Index()
            .Where(p => study.Correlations.Govern(p.Item))
            .OrderBy(p => Names.Key(p.Item.Id), StringComparer.Ordinal)
            .ToList();
        var matrix = CorrelationMatrix.Of([.. generated.Select(p => p.Item)], study.Correlations);
        var blocks = new List<CorrelationBlock>();
        var problems = new List<Problem>();
        foreach (var linked in Components(matrix))
        {
            var ids = linked.Select(k => generated[k].Item.Id).ToList();
            var asked = Part(matrix, linked);
            var block = new CorrelationBlock([.. linked.Select(k => generated[k].Index)], asked, Cholesky(asked));
            if (block.Factor.Length < asked.Length && repair)
            {
                block = Repaired(block, ids, asked, NearestCorrelation.To(asked, cancel));
                warnings.Add(RepairWarning(block));
            }

            if (block.Factor.Length < asked.Length)
                problems.Add(new($"{Contradiction(ids, asked, block.Factor.Length)} {Mend}", "correlations"));
            blocks.Add(block);
        }

        BadInputException.ThrowIfAny(problems);
        return blocks;
    }

    private static string RepairWarning(CorrelationBlock block)
    {
        var largest = block
            .Changes.Take(3)
            .Select(change => $"{change.A} with {change.B} from {change.Asked:0.###} to {change.Nearest:0.###}");
        return "The correlations were impossible and were repaired. The largest changes: "
            + $"{string.Join("; ", largest)}.";
    }

    private static void WarnOfUnused(Study study, List<string> warnings)
    {
        var named = study
            .Correlations.Entries.SelectMany(entry => new[] { entry.A, entry.B })
            .Distinct()
            .ToHashSet(Names.Comparer);
        var covered = study
            .Projects.Where(p =>
                study.Correlations.Default != 0
                || named.Contains(p.Id)
                || named.Contains(Correlation.GroupPrefix + p.Group)
            )
            .ToList();

        var uploaded = covered.Where(p => p.Value is UploadedValue).Select(p => p.Id).ToList();
        if (uploaded.Count > 0 && !study.Correlations.Imposed)
        {
            warnings.Add(
                $"Correlations are not applied to {Names.List(uploaded)}: "
                    + "uploaded trials keep their own dependence, unless you ask to impose another."
            );
        }

        var appliesToNone = !covered.Exists(study.Correlations.Govern);
        var certain = covered
            .Where(p => !p.Value.Varies() && (appliesToNone || named.Contains(p.Id)))
            .Select(p => p.Id)
            .ToList();
        if (certain.Count > 0)
            warnings.Add($"Correlations have no effect on {Names.List(certain)}: a certain value does not vary.");
    }

    /// <summary>The sets of two or more projects that correlations link, directly or through others.</summary>
    private static IEnumerable<List<int>> Components(double[][] matrix)
    {
        var seen = new bool[matrix.Length];
        for (var first = 0; first < matrix.Length; first++)
        {
            if (seen[first])
                continue;
            seen[first] = true;
            List<int> linked = [first];
            for (var k = 0; k < linked.Count; k++)
            {
                for (var other = 0; other < matrix.Length; other++)
                {
                    if (!seen[other] && matrix[linked[k]][other] != 0)
                    {
                        seen[other] = true;
                        linked.Add(other);
                    }
                }
            }

            if (linked.Count > 1)
                yield return [.. linked.Order()];
        }
    }

    private static double[][] Part(double[][] matrix, List<int> kept) =>
        [.. kept.Select(a => kept.Select(b => matrix[a][b]).ToArray())];

    /// <summary>The factor's rows, up to the first project that contradicts those before it.</summary>
    private static double[][] Cholesky(double[][] matrix)
    {
        var factor = new double[matrix.Length][];
        for (var i = 0; i < matrix.Length; i++)
        {
            var row = new double[i + 1];
            factor[i] = row;
            for (var k = 0; k < i; k++)
                row[k] = (matrix[i][k] - Kernels.Dot(row.AsSpan(0, k), factor[k])) / factor[k][k];
            var left = 1 + Rounding - Kernels.Dot(row, row);
            if (!(left > 0))
                return factor[..i];
            row[i] = Math.Sqrt(left);
        }

        return factor;
    }

    // The project at which factoring fails is a culprit. Putting it first and factoring again finds the next one, until
    // only projects that contradict each other are left.
    private static string Contradiction(List<string> ids, double[][] matrix, int failed)
    {
        var suspects = Enumerable.Range(0, failed + 1).ToList();
        for (var found = 0; found < Math.Min(suspects.Count, MostCulprits); found++)
        {
            suspects = [suspects[^1], .. suspects.SkipLast(1)];
            suspects = [.. suspects.Take(Cholesky(Part(matrix, suspects)).Length + 1)];
        }

        suspects.Sort();
        var pairs = suspects.SelectMany(
            a => suspects.Where(b => b > a),
            (a, b) => $"{ids[a]} with {ids[b]} {Figures.Exact(matrix[a][b])}"
        );
        var names = Names.List([.. suspects.Select(k => ids[k])]);
        var details = suspects.Count <= 4 ? $" ({string.Join("; ", pairs)})" : "";
        return $"The correlations of {names} cannot all be true at once{details}.";
    }

    private static CorrelationBlock Repaired(
        CorrelationBlock block,
        List<string> ids,
        double[][] asked,
        double[][] nearest
    )
    {
        var pairs = Enumerable
            .Range(0, ids.Count)
            .SelectMany(
                a => Enumerable.Range(a + 1, ids.Count - a - 1),
                (a, b) => (a, b, By: Math.Round(Math.Abs(asked[a][b] - nearest[a][b]), 6))
            )
            .Where(pair => pair.By > 0);
        var largest = pairs
            .OrderByDescending(pair => pair.By)
            .Take(MostChangesKept)
            .Select(pair => new CorrelationChange(
                ids[pair.a],
                ids[pair.b],
                asked[pair.a][pair.b],
                nearest[pair.a][pair.b]
            ));
        return block with
        {
            Contradiction = Contradiction(ids, asked, block.Factor.Length),
            OfScores = nearest,
            Factor = Cholesky(nearest),
            Changes = [.. largest],
            ChangeCount = pairs.Count(),
        };
    }
}
