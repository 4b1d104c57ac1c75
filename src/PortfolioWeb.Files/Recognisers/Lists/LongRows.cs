using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A list with a row for each year and source of money of a project.</summary>
internal static class LongRows
{
    private static readonly WordList PeriodWords = new(
        "year;fy;period;quarter;jahr;haushaltsjahr;geschaftsjahr;annee;exercice;ano;ejercicio;anno;jaar;periode;periodo"
    );

    private static readonly WordList SourceWords = new(
        "source;fund;funds;funder;resource;cost type;cost category;expense type;quelle;finanzierung;kostenart;"
            + "financement;fuente;fonte;bron"
    );

    public static void Apply(RequestList list)
    {
        var layout = list.Table.Mapping.Widen is { } chosen ? Chosen(list.Table, chosen) : Detected(list);
        if (layout is not null)
            new RowFolder(list, layout).Fold();
    }

    private static LongLayout? Chosen(Table table, Widening widening)
    {
        var names = widening.Names.ConvertAll(header => MappedEdits.ColumnOf(table, header));
        var values = MappedEdits.ColumnOf(table, widening.Values);
        var period = names.Find(column => column is not null && HoldsPeriods(table, column));
        if (values is null || names.Contains(null))
            return null;
        if (names.Count > 0)
            return new([.. names.OfType<Column>().Where(column => column != period)], period, [values]);
        table.Problem(null, null, "The mapping's \"widen\" has no names. List the columns that name the new ones.");
        return null;
    }

    private static LongLayout? Detected(RequestList list)
    {
        var table = list.Table;
        var free = list.Free.FindAll(column => !column.IsChosen || column.IsResource);
        var period = free.Find(column => PeriodWords.OccursIn(column.Key) && HoldsPeriods(table, column));
        var numeric = list.Amounts.Select(amount => amount.Column).Where(column => column != period).ToList();
        var labels = free.Except(numeric).Where(column => column != period).ToList();
        var named = labels.Find(column => table.Lines.Exists(line => IsOnlyInLimits(list, line.Text(column))));
        var source = named ?? labels.Find(column => SourceWords.OccursIn(column.Key));
        if (period is null && source is null)
            return null;

        var projects = RowFolder.RowsByProject(list);
        var repeats = projects.FindAll(rows => rows.Count > 1);
        var amounts = AmountsOf(list, numeric, repeats, period is not null);
        var isAskedByLimits =
            named is not null
            || (
                period is not null
                && list.Limits.Exists(limit => limit.HasPeriod && amounts.Exists(one => one.Key == limit.Resource))
            );
        var isLong = Varies(period, repeats) || Varies(source, repeats);

        // Two different projects that share an id by mistake have different names or values.
        var isMistake =
            Varies(table["name"], repeats)
            || (5 * repeats.Count < projects.Count && list.Values.Exists(column => Varies(column, repeats)));
        if (amounts.Count == 0 || isMistake || !(isLong || isAskedByLimits))
            return null;
        return new(source is not null && (source == named || Varies(source, repeats)) ? [source] : [], period, amounts);
    }

    // A project's own figures, such as its total or its score, are the same on all its rows.
    private static List<Column> AmountsOf(
        RequestList list,
        List<Column> numeric,
        List<List<Line>> repeats,
        bool hasPeriodColumn
    )
    {
        // With a row for each source, the years may have columns of their own.
        var byPeriod = numeric.FindAll(column =>
            list.AmountOf(column).Period is not null || BareYears.IsPeriod(column.Key)
        );
        if (!hasPeriodColumn && byPeriod.Count > 0)
        {
            return
            [
                .. byPeriod.Union(
                    numeric.Where(column => Varies(column, repeats) && list.IsSpending(list.AmountOf(column)))
                ),
            ];
        }
        var plain = numeric.Except(byPeriod).ToList();
        var varying = plain.FindAll(column => Varies(column, repeats));
        var spending = plain.FindAll(column => list.IsSpending(list.AmountOf(column)));
        var amounts =
            varying.Count > 0 ? [.. varying.Union(plain.Where(column => list.IsLimited(column.Key)))] : spending;
        return amounts.Count == 0 && plain is [var only] ? [only] : amounts;
    }

    private static bool IsOnlyInLimits(RequestList list, string? text) =>
        text is not null
        && list.IsLimited(text)
        && !list.Free.Exists(column => Names.Same(list.AmountOf(column).Resource, Vocabulary.Bare(text)));

    private static bool Varies(Column? column, List<List<Line>> projects) =>
        projects.Exists(rows =>
            rows.Select(line => line.Text(column)).OfType<string>().Distinct(Names.Comparer).Count() > 1
        );

    private static bool HoldsPeriods(Table table, Column column)
    {
        var texts = table
            .Lines.Select(line => line.Text(column))
            .OfType<string>()
            .Select(Vocabulary.PlainYear)
            .ToList();
        return 2 * texts.Count(text => Periods.Number(text) is not null || BareYears.IsPeriod(text)) > texts.Count;
    }
}
