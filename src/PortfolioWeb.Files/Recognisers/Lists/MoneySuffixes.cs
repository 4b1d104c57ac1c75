using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Amounts typed as "$1.2M" or "450k". Only columns of money are looked at, since "2B" may be a room.
/// </summary>
internal static class MoneySuffixes
{
    // A bare number this many times smaller than every amount with a suffix may have been meant with one.
    private const double Suspicious = 100;

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        foreach (var column in table.Columns.Where(column => IsMoney(list, column)).ToList())
        {
            var unit =
                column.Unit is { } stated && list.YearlyAmounts.Contains(column)
                    ? Studies.BenefitColumns.WithoutPerYear(stated)
                    : column.Unit;
            Expand(table, column, _ => unit);
        }

        // A limit with no unit of its own is in that of its resource.
        foreach (var limits in list.LimitTables)
        {
            foreach (var column in limits.Columns.FindAll(column => column.Key is "min" or "max" or "sd"))
                Expand(limits, column, line => column.Unit ?? UnitOfResource(list, line[limits["resource"]].Text));
        }
    }

    private static string? UnitOfResource(RequestList list, string resource) =>
        Vocabulary.UnitOf(resource)
        ?? list.Amounts.Find(amount =>
            Names.Same(amount.Resource, resource) || amount.Column.Key == Vocabulary.Bare(resource)
        )?.Column.Unit;

    private static bool IsMoney(RequestList list, Column column)
    {
        if (column.Role == Column.Label || Vocabulary.IsLabel(column.Key))
            return false;
        return Vocabulary.ProjectValues.Contains(column.Key)
            || Studies.ProjectColumns.FlowPeriodOf(column) is not null
            || Studies.ProjectColumns.IsSd(column.Key)
            || BareYears.IsPeriod(column.Key)
            || column.IsResource
            || list.YearlyAmounts.Contains(column)
            || list.IsSpending(list.AmountOf(column))
            || list.Table.Lines.Take(20).Any(line => NumberText.CurrencyOf(line[column].Text) is not null);
    }

    private static void Expand(Table table, Column column, Func<Line, string?> unitOf)
    {
        var suffixed = table.Lines.FindAll(line => AmountOf(line) is not null);
        if (suffixed.Count == 0)
            return;
        var example = suffixed[0];
        var read = Figures.Exact(AmountOf(example)!.Value);
        table.Note(
            $"In \"{column.Header}\", {example[column].Text} was read as {read}, and other such amounts in the "
                + "same way."
        );

        var small = suffixed.Min(line => Math.Abs(AmountOf(line)!.Value)) / Suspicious;
        var isForOneThing = table["resource"] is null;
        var doubtful = table.Lines.Find(line => isForOneThing && IsDoubtful(line));
        var factor = doubtful is null ? 1 : AskForFactor(table, column, doubtful, example[column].Text);
        table.Rewrite(column, line =>
        {
            if (AmountOf(line) is { } amount)
                return line[column] with { Stored = Figures.Tidy(amount) };
            return factor != 1 && IsDoubtful(line) ? TableEdits.CellOf(factor * Bare(line)) : line[column];
        });

        double Bare(Line line) => table.Value(line, column) ?? 0;

        bool IsDoubtful(Line line) => Bare(line) != 0 && Math.Abs(Bare(line)) < small;

        // Under a unit that is no multiple of money, such as metres, "5m" is left to be refused.
        double? AmountOf(Line line)
        {
            if (MoneyUnit.Split(line[column].Text) is not var (number, scale) || table.Read(number) is not { } value)
                return null;
            var unit = unitOf(line);
            return value * scale / (unit is null ? 1 : MoneyUnit.Of(unit)?.Scale);
        }
    }

    private static double AskForFactor(Table table, Column column, Line line, string suffixed)
    {
        (string Value, string Label, double Factor)[] ways =
        [
            ("as written", "As written", 1),
            ("thousands", "In thousands", 1e3),
            ("millions", "In millions", 1e6),
        ];
        var bare = table.Value(line, column)!.Value;
        var answers = ways.Select(way => new Answer(
            way.Value,
            way.Label,
            $"{table.Name([line])} has {Figures.Exact(way.Factor * bare)}."
        ));
        var text =
            $"\"{column.Header}\" has amounts such as {suffixed}, and also a bare {line[column].Text}. What is "
            + "that in?";
        var chosen = table.Ask(
            new($"bare amounts in {column.Header}", text, [.. answers]) { Row = line.Row, Column = column.Header }
        );
        return Array.Find(ways, way => way.Value == chosen).Factor;
    }
}
