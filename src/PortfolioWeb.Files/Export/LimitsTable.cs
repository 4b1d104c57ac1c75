using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Export;

internal static class LimitsTable
{
    private const int PlainColumns = 5;

    /// <summary>The columns for projects, shares and carry-over are left out unless some limit needs one.</summary>
    public static MemoryTable Of(IReadOnlyList<Limit> limits)
    {
        var header = Vocabulary.ColumnsOf(TableKind.Limits);
        var rows = limits.Select(Row).ToList();
        var isPlain = rows.TrueForAll(row => row.Skip(PlainColumns).All(cell => cell is null));
        var width = isPlain ? PlainColumns : header.Length;
        return new("limits", rows.Prepend([.. header]).Select(row => row[..width]));
    }

    private static object?[] Row(Limit limit) =>
        [
            limit.Resource,
            limit.Period,
            limit.Min,
            limit.Max,
            limit.Sd,
            limit.Projects,
            limit.MinShare,
            limit.MaxShare,
            limit.CarryOver == true ? "yes" : null,
        ];
}
