using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal static class CriteriaReader
{
    /// <summary>The columns that the table names, as <see cref="Vocabulary.Bare"/> gives them.</summary>
    public static IEnumerable<string> NamesIn(Table? table) =>
        table?.Lines.Select(line => Vocabulary.Bare(line[table["criterion"]].Text)) ?? [];

    /// <summary>Null when there are none.</summary>
    public static List<Criterion>? Read(Table? table, Study study, Table projects)
    {
        if (table is null || table.Lines.Count == 0)
            return null;

        var comparisons = new ComparisonsReader(table);
        table.RefuseOtherColumns(comparisons.Shape, " To compare criteria, head a column like \"against safety\".");
        var rows = new List<(Line Line, Criterion Criterion)>();
        foreach (var line in table.Lines)
        {
            if (NameOf(table, line, study, rows.Select(row => row.Criterion.Name)) is not { } name)
                continue;
            var criterion = new Criterion(
                name,
                Number("weight") ?? double.NaN,
                Number("worst"),
                Number("best"),
                Number("weight min"),
                Number("weight max")
            );
            WarnOfBlanks(projects, name);
            rows.Add((line, criterion));

            double? Number(string key) => table.Number(line, table[key]);
        }

        var criteria = comparisons.AreGiven ? comparisons.Weigh(rows) : rows.ConvertAll(row => row.Criterion);
        foreach (var (line, criterion) in rows.Select(row => row.Line).Zip(criteria))
        {
            var lacksWeight = !comparisons.AreGiven && line.Text(table["weight"]) is null;
            var fault = lacksWeight ? ("weight", Criterion.WeightAdvice) : criterion.WhyNot();
            if (fault is var (column, message))
                table.Problem(line.Row, table[column] ?? new(-1, column), message);
        }

        if (criteria.Count > 0 && criteria.TrueForAll(criterion => criterion.Weight == 0))
            table.Problem(table.HeaderRow, table["weight"], "Every weight is 0. Give at least one criterion a weight.");
        if (study.LacksNpv != true)
            table.Note("The projects have NPVs too, so the criteria count only where the objective is the score.");
        return criteria;
    }

    private static string? NameOf(Table table, Line line, Study study, IEnumerable<string> earlier)
    {
        var typed = Vocabulary.WithoutUnit(line[table["criterion"]].Text);
        var known = Totals.In(study);
        var name = known.Find(total => Names.Same(total, typed));
        if (name is not null && !earlier.Contains(name))
            return name;
        var message = name is null
            ? Criterion.Unknown(typed, known)
            : $"\"{typed}\" is a criterion already. Keep one of the two rows.";
        table.Problem(line.Row, table["criterion"], message);
        return null;
    }

    private static void WarnOfBlanks(Table projects, string name)
    {
        if (name == Totals.Npv || projects[Names.Key(name)] is not { } column)
            return;
        var blank = projects.Lines.FindAll(line => line.Text(column) is null);
        if (blank.Count > 0)
            projects.Warn($"The criterion \"{column.Header}\" is blank, and counts as 0, for {projects.Name(blank)}.");
    }
}
