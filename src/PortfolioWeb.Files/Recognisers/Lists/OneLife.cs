using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A list of yearly savings that does not say how long they last, with the life that the mapping gives.
/// </summary>
internal static class OneLife
{
    public static void Apply(RequestList list)
    {
        var table = list.Table;
        if (table.Mapping.Life is not { Length: > 0 } life)
            return;
        var found = BenefitWords.In(table);
        if (!found.ContainsKey(BenefitColumns.Benefit))
        {
            table.Warn($"The life of {life} years is not used, since no column holds a yearly benefit.");
            return;
        }

        var column = found.GetValueOrDefault(BenefitColumns.Life) ?? table.Add(BenefitColumns.Life, null, _ => new(""));
        var typed = new Cell(life, NumberText.Parse(life, DecimalMark.Point));
        table.Rewrite(column, line => line.Text(column) is null && !list.HasOwnValue(line) ? typed : line[column]);
        table.Note($"Projects with no life of their own last {life} years, as you asked.");
    }
}
