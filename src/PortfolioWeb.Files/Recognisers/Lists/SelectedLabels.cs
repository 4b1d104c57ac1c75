using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A column of numbers that projects are chosen by, as in "district:3", is a label and no resource.</summary>
internal static class SelectedLabels
{
    /// <param name="choosing">The tables that have a projects column. Null for one that the study lacks.</param>
    public static void Apply(RequestList list, IEnumerable<Table?> choosing)
    {
        var ids = list.Table.Lines.Select(line => line[list.Id].Text).ToHashSet(Names.Comparer);
        var named = choosing
            .OfType<Table>()
            .SelectMany(table => table.Lines, (table, line) => line[table["projects"]].Text)
            .SelectMany(ProjectSelector.Parts)
            .Where(part => part.Contains(':') && !ids.Contains(part))
            .Select(part => Vocabulary.Bare(part.Split(':')[0]))
            .ToHashSet();
        if (named.Count == 0)
            return;

        list.Table.ChosenBy.UnionWith(named);
        foreach (var amount in list.Amounts.Where(amount => named.Contains(amount.Column.Key)))
        {
            if (list.IsLimited(amount) || amount.Column.IsChosen)
                continue;
            list.Table.SetRole(amount.Column, Column.Label);
            list.Table.Note($"Projects are chosen by \"{amount.Column.Header}\", so its numbers are labels.");
        }
    }
}
