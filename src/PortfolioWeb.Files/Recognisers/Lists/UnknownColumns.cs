using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A column of the limits or the rules that has no meaning here. It may narrow its row, as "department" or "active"
/// would, so it is never passed over unasked.
/// </summary>
internal static class UnknownColumns
{
    private const string ByLabel = "label";

    private static readonly WordList Remarks = new(
        "note;notes;comment;comments;remark;remarks;description;reason;rationale;why;explanation;justification;"
            + "kommentar;bemerkung;bemerkungen;notiz;anmerkung;commentaire;commentaires;remarque;nota;notas;"
            + "comentario;comentarios;observaciones;opmerking;toelichting"
    );

    public static void Apply(Table table, TableKind kind)
    {
        var known = Vocabulary.ColumnsOf(kind);
        foreach (
            var column in table.Columns.FindAll(column => !known.Contains(column.Key) && column.Role != Column.Label)
        )
        {
            if (table.Lines.Find(line => line.Text(column) is not null) is not { } line)
                continue;
            if (Remarks.Has(column.Key))
            {
                table.Note($"Column \"{column.Header}\" was taken as remarks, and is not used.");
                table.Drop(column);
                continue;
            }

            var cell = $"\"{line[column].Text}\" in row {line.Row}";
            List<Answer> answers =
            [
                new("remark", "It is only a remark", $"The row holds as if {cell} were not there."),
            ];
            if (kind == TableKind.Limits && table["projects"] is null)
            {
                var effect = $"Row {line.Row} holds only the projects whose {column.Header} is {line[column].Text}.";
                answers.Add(new(ByLabel, "It says which projects", effect));
            }
            if (Names.Nearest(column.Key, known) is { } nearest && table[nearest] is null)
                answers.Insert(0, new(nearest, $"It means {nearest}", $"{cell} is that row's {nearest}."));
            var text =
                $"The {Vocabulary.NameOf(kind)} table has no such column, and it may change what a row means."
                + $"{Names.Suggestion(column.Key, known)} Its columns are {Names.List(known)}. What is this one?";
            var answer = table.Ask(
                new($"column {column.Header}", text, answers) { Row = table.HeaderRow, Column = column.Header }
            );
            if (answer == ByLabel)
                ChooseProjectsBy(table, column);
            else
                table.SetRole(column, answer == "remark" ? SheetMapping.Ignore : answer);
        }
    }

    // "IT" under "Department" becomes "Department:IT" under "projects".
    private static void ChooseProjectsBy(Table table, Column column)
    {
        table.Rewrite(column, line =>
            new(string.Join("; ", ProjectSelector.Parts(line[column].Text).Select(value => $"{column.Header}:{value}")))
        );
        table.SetRole(column, "projects");
    }
}
