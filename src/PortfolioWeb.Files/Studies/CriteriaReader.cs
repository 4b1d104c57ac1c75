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
        table.RefuseOtherColumns(TableKind.Criteria);
        var criteria = new List<Criterion>();
        foreach (var line in table.Lines)
        {
            if (NameOf(table, line, study, criteria) is not { } name)
                continue;
            var criterion = new Criterion(
                name,
                Number("weight") ?? double.NaN,
                Number("worst"),
                Number("best"),
                Number("weight min"),
                Number("weight max")
            );
            if (WhyNot(criterion, line.Text(table["weight"]) is null) is var (column, message))
                table.Problem(line.Row, table[column] ?? new(-1, column), message);
            WarnOfBlanks(projects, name);
            criteria.Add(criterion);

            double? Number(string key) => table.Number(line, table[key]);
        }

        if (criteria.Count > 0 && criteria.TrueForAll(criterion => criterion.Weight == 0))
            table.Problem(table.HeaderRow, table["weight"], "Every weight is 0. Give at least one criterion a weight.");
        if (criteria.Exists(criterion => (criterion.WeightMin ?? criterion.WeightMax) is not null))
            table.Note("The ranges of the weights are kept, but the scores use only the weights themselves.");
        if (study.LacksNpv != true)
            table.Note("The projects have NPVs too, so the criteria count only where the objective is the score.");
        return criteria;
    }

    private static string? NameOf(Table table, Line line, Study study, List<Criterion> earlier)
    {
        var typed = Vocabulary.WithoutUnit(line[table["criterion"]].Text);
        var known = Totals.In(study);
        var name = known.Find(total => Names.Same(total, typed));
        if (name is not null && !earlier.Exists(criterion => criterion.Name == name))
            return name;
        var message = name is null
            ? $"No column of numbers is called \"{typed}\".{Names.Suggestion(typed, known)} Use one of: "
                + $"{Names.List(known, 20)}."
            : $"\"{typed}\" is a criterion already. Keep one of the two rows.";
        table.Problem(line.Row, table["criterion"], message);
        return null;
    }

    // A number that could not be read is NaN, and has been reported.
    private static (string Column, string Message)? WhyNot(Criterion criterion, bool lacksWeight)
    {
        if (lacksWeight || criterion.Weight < 0)
        {
            return (
                "weight",
                "Give a weight of 0 or more. For a figure that is better when lower, put its worst above its best."
            );
        }
        if (criterion.Worst.HasValue != criterion.Best.HasValue)
            return (criterion.Worst is null ? "worst" : "best", "Give both the worst and the best figure, or neither.");
        if (criterion.Worst is not null && criterion.Worst == criterion.Best)
            return ("best", "The worst and the best figure are the same. Give the figures that score 0 and 100.");
        if (criterion.WeightMin < 0 || criterion.WeightMin > criterion.Weight)
            return ("weight min", "Give a least weight from 0 to the weight itself.");
        return criterion.WeightMax < criterion.Weight
            ? ("weight max", "Give a greatest weight of at least the weight itself.")
            : null;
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
