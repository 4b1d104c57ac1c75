using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A column of probabilities under a name that does not say of what. Passing it over may overstate every value.
/// </summary>
internal static class OtherChances
{
    private static readonly WordList Words = new(
        "probability;prob;likelihood;chance;odds;success;wahrscheinlichkeit;probabilite;probabilidad;probabilidade"
    );

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var column = list
            .Amounts.Find(amount =>
                !amount.Column.IsChosen
                && !list.IsLimited(amount)
                && !list.IsCounted(amount)
                && Words.OccursIn(amount.Column.Header)
            )
            ?.Column;
        if (
            column is null
            || table["chance"] is not null
            || list.HasTrialsTable
            || list.Example(column) is not { } line
        )
        {
            return;
        }
        var largest = table.Lines.Max(row => list.Value(row, column) ?? 0);
        if (largest > 100)
            return;

        var scale = largest > 1 ? 0.01 : 1;
        var chance = scale * list.Value(line, column)!.Value;
        var name = list.NameOf(line);
        var question = new ReadingQuestion(
            $"chance {column.Header}",
            $"Is \"{column.Header}\" a chance that the projects' values depend on?",
            new Answer("success", "Of success", $"{name} gets its value with a chance of {Figures.Share(chance)}."),
            new Answer("failure", "Of failure", $"{name} gets its value with a chance of {Figures.Share(1 - chance)}."),
            new Answer("unused", "Neither", $"{name} counts in full.")
        );
        var answer = table.Ask(question with { Row = line.Row, Column = column.Header, Default = "unused" });
        if (answer == "unused")
            return;
        table.Rewrite(column, row =>
            list.Value(row, column) is { } given
                ? TableEdits.CellOf(answer == "success" ? scale * given : 1 - (scale * given))
                : row[column]
        );
        table.SetRole(column, "chance", keepsUnit: false);
    }
}
