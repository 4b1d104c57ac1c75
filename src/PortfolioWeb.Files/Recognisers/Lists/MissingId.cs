using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A list whose projects are named in a column of the author's own naming.</summary>
internal static class MissingId
{
    private static readonly WordList Naming = new(
        "id;project;name;title;description;item;scheme;proposal;request;task;key;code;no;nr;number;projekt;vorhaben;"
            + "massnahme;bezeichnung;projet;nom;operation;proyecto;nombre;projeto;nome;progetto;naam"
    );

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        if (Array.Exists(Vocabulary.KeysOf(TableKind.Projects), key => table[key] is not null))
            return;
        var amounts = list.Amounts.ConvertAll(amount => amount.Column);
        var best = list
            .Free.Where(column => !column.IsChosen && (Naming.OccursIn(column.Header) || !amounts.Contains(column)))
            .Where(column => !list.IsSpending(list.AmountOf(column)) || !amounts.Contains(column))
            .MaxBy(column => (Naming.OccursIn(column.Header), Distinct(table, column)));
        if (best is null)
        {
            MappedIds.NumberRows(table);
            table.Note("No column names the projects, so each has its row's number as its id.");
            return;
        }

        table.SetRole(best, "name");
        table.Note($"No column is called id, so the projects go by \"{best.Header}\".");
    }

    /// <summary>The header has a word such as "scheme" or "title".</summary>
    public static bool IsNaming(string header) => Naming.OccursIn(header);

    public static int Distinct(Table table, Column column) =>
        table.Lines.Select(line => line.Text(column)).OfType<string>().Distinct(Names.Comparer).Count();
}
