using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Columns that are added to each other, in different multiples of money or in different currencies.</summary>
internal static class MixedUnits
{
    public static void Apply(RequestList list)
    {
        foreach (var resource in list.Amounts.Select(amount => amount.Resource).Distinct(Names.Comparer).ToList())
        {
            var columns = list
                .Amounts.Where(one => Names.Same(one.Resource, resource))
                .Select(one => one.Column)
                .ToList();
            Reconcile(list, resource, [.. columns, .. SpreadsOf(list.Table, columns)]);
        }

        // The initial cost comes first and so keeps its unit, which its budget is in.
        var flows = list.Flows.ConvertAll(flow => flow.Column);
        Column?[] others =
        [
            flows.Count > 0 ? list.Table[ScheduleReader.InitialCost] : null,
            .. list.Values,
            list.Table["sd"],
            list.Table["failure npv"],
        ];
        Reconcile(list, "values", [.. others.OfType<Column>(), .. flows, .. SpreadsOf(list.Table, flows)]);
    }

    private static IEnumerable<Column> SpreadsOf(Table table, List<Column> columns) =>
        columns.Select(column => table[$"{column.Key} sd"]).OfType<Column>();

    /// <summary>Puts the columns into the unit of the first that has one, once the user has agreed.</summary>
    public static void Reconcile(RequestList list, string subject, List<Column> columns)
    {
        var table = list.Table;
        if (columns.Count < 2 || !HaveOneCurrency(table, columns))
            return;
        var known = columns.FindAll(column => MoneyUnit.Of(UnitOf(table, column)) is not null);
        if (known.Count < 2)
            return;
        var unit = UnitOf(table, known[0])!;
        var odd = known.Find(column => Factor(column) != 1);
        if (odd is not null && table.Ask(Question(list, subject, known[0], odd, Factor(odd))) == "convert")
            known.ForEach(column => table.Scale(column, Factor(column)));
        foreach (var column in known.Where(column => column.Unit is not null && !Names.Same(column.Unit, unit)))
        {
            var prefix = column.IsResource ? Column.ResourcePrefix : "";
            table.SetRole(column, $"{prefix}{Vocabulary.WithoutUnit(column.Name)} ({unit})");
        }

        double Factor(Column column) => MoneyUnit.Of(UnitOf(table, column))!.Scale / MoneyUnit.Of(unit)!.Scale;
    }

    private static string? UnitOf(Table table, Column column) =>
        column.Unit ?? (table.Units?.Text(column) is { } cell ? Vocabulary.UnitOf(cell) ?? cell : null);

    private static bool HaveOneCurrency(Table table, List<Column> columns)
    {
        var currencies = columns
            .Select(column => (Column: column, Currency: CurrencyOf(column)))
            .Where(one => one.Currency is not null)
            .DistinctBy(one => one.Currency)
            .ToList();
        if (currencies is not [var first, var second, ..])
            return true;

        // Two headers that differ are refused when the columns are sorted.
        if (first.Column.Unit is null || second.Column.Unit is null || first.Column.Key == ScheduleReader.InitialCost)
        {
            table.Problem(
                table.HeaderRow,
                second.Column,
                $"It is in {second.Currency} and \"{first.Column.Header}\" in {first.Currency}; currencies are not "
                    + "converted. Put both in one."
            );
        }

        return false;

        string? CurrencyOf(Column column) =>
            MoneyUnit.Of(UnitOf(table, column))?.Currency
            ?? table
                .Lines.Select(line => NumberText.CurrencyOf(line[column].Text))
                .FirstOrDefault(sign => sign is not null);
    }

    private static ReadingQuestion Question(RequestList list, string subject, Column first, Column odd, double factor)
    {
        var line = list.Example(odd) ?? list.Table.Lines[0];
        var amount = list.Value(line, odd) ?? 0;
        var unit = UnitOf(list.Table, first);
        var has = $"{list.NameOf(line)} has";
        return new(
            $"units of {subject}",
            $"\"{odd.Header}\" is in {UnitOf(list.Table, odd)} and \"{first.Header}\" in {unit}, but they are used "
                + "together and must be in the same unit. Are the headers right?",
            new Answer(
                "convert",
                $"Yes, convert to {unit}",
                $"{has} {Figures.Rounded(factor * amount)} in {unit} there."
            ),
            new Answer("same", $"No, all is in {unit}", $"{has} {Figures.Rounded(amount)} in {unit} there.")
        )
        {
            Row = list.Table.HeaderRow,
            Column = odd.Header,
        };
    }
}
