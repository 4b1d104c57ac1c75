using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Reads the budgets that might be granted.</summary>
internal sealed class BudgetsReader(Table table, Study study)
{
    // Nobody expects ten times the budget at the least, so such figures are percentages that lack their sign.
    private const double SuspectFactor = 10;

    /// <summary>Null when the table has no rows, or a row cannot be read.</summary>
    public List<BudgetLevel>? Read()
    {
        table.RefuseOtherColumns(TableKind.Budgets);
        List<BudgetLevel> levels = [.. table.Lines.Select(LevelOf).OfType<BudgetLevel>()];
        if (levels.Count == 0 || levels.Count < table.Lines.Count)
            return null;

        foreach (var (place, column, message) in BudgetCheck.Problems(levels))
            Refuse(table.Lines[place], column, message);
        if (levels.TrueForAll(level => level.Factor >= SuspectFactor))
            table.Warn("Every factor multiplies the budget ten times or more. For percentages, add the % sign.");
        return levels;
    }

    private BudgetLevel? LevelOf(Line line)
    {
        var resource = ResourceOf(line);
        var factor = Figure(line, "factor", "The row has no factor. For a fifth less than the limits, write 80%.");
        var probability = Figure(line, "probability", "The row has no probability. For one in four, write 25%.");
        return resource is null || double.IsNaN(factor + probability) ? null : new(resource, factor, probability);
    }

    private string? ResourceOf(Line line)
    {
        List<string> known = [.. study.Resources.Select(column => column.Resource).Distinct()];
        var typed = Vocabulary.WithoutUnit(line[table["resource"]].Text);
        if (known.Find(resource => Names.Same(resource, typed)) is { } found)
            return found;

        var fault = typed.Length == 0 ? "The row names no resource." : $"\"{typed}\" is not a resource.";
        Refuse(line, "resource", $"{fault} Write one of these, with no period: {Names.List(known)}.");
        return null;
    }

    // NaN once a problem has been reported.
    private double Figure(Line line, string key, string ifBlank)
    {
        if (table.Fraction(line, table[key]) is { } figure)
            return figure;
        Refuse(line, key, ifBlank);
        return double.NaN;
    }

    private void Refuse(Line line, string key, string message) =>
        table.Problem(line.Row, table[key] ?? new(-1, key), message);
}
