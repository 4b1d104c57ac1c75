using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Export;

internal static class CriteriaTable
{
    /// <summary>Weights that come from comparisons are left blank, so that an edited comparison takes effect.</summary>
    public static MemoryTable Of(IReadOnlyList<Criterion> criteria)
    {
        var areCompared = criteria.Any(criterion => criterion.Against is not null);
        List<string> others = areCompared ? [.. criteria.Select(criterion => criterion.Name)] : [];
        object?[] header =
        [
            .. Vocabulary.ColumnsOf(TableKind.Criteria),
            .. others.Select(name => Vocabulary.Against + name),
        ];
        return new("criteria", [header, .. criteria.Select(Row)]);

        object?[] Row(Criterion criterion) =>
            [
                criterion.Name,
                areCompared ? null : criterion.Weight,
                criterion.Worst,
                criterion.Best,
                criterion.WeightMin,
                criterion.WeightMax,
                .. others.Select(name => RatioOf(criterion, name)),
            ];
    }

    private static double? RatioOf(Criterion criterion, string other) =>
        criterion
            .Against?.Where(entry => Names.Same(entry.Key, other))
            .Select(entry => (double?)entry.Value)
            .FirstOrDefault();
}
