using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Pages.Import;

/// <summary>Traces the problems in what was typed back to the question and the line that it was typed on.</summary>
internal sealed class SetUpProblems(Inspection inspection, ImportMapping mapping)
{
    /// <summary>The problems that no question shows.</summary>
    public IEnumerable<Problem> Others =>
        inspection.Faults.Where(problem => !inspection.Gaps.ContainsValue(problem) && TableOf(problem) is null);

    /// <summary>For the question whose answers make this table.</summary>
    public List<string> In(TableKind table) =>
        [.. inspection.Faults.Where(problem => TableOf(problem) == table).Select(problem => Told(problem, table))];

    private TableKind? TableOf(Problem problem)
    {
        if (problem.Source != ImportMapping.Source || problem.Column is not { } column)
            return null;
        if (column == "value")
            return EntryOf(problem, TableKind.Settings) == SettingsReader.DiscountRate ? TableKind.Settings : null;
        TableKind?[] typed = [TableKind.Limits, TableKind.Criteria, TableKind.Ratings];
        return Array.Find(typed, table => Vocabulary.ColumnsOf(table!.Value).Contains(column));
    }

    // A message about a setting names it already.
    private string Told(Problem problem, TableKind table)
    {
        var entry = table == TableKind.Settings ? null : EntryOf(problem, table);
        return Words.Capitalised(entry is null ? problem.Message : $"{entry}: {problem.Message}");
    }

    // The entries are the rows below a header, in their order.
    private string? EntryOf(Problem problem, TableKind table)
    {
        var entries = new Dictionary<TableKind, IEnumerable<string>?>
        {
            [TableKind.Limits] = mapping.Budgets.Keys,
            [TableKind.Criteria] = mapping.Criteria?.Keys,
            [TableKind.Ratings] = mapping.Ratings?.Keys,
            [TableKind.Settings] = mapping.Settings.Keys,
        };
        return entries[table]?.ElementAtOrDefault((problem.Row ?? 0) - 2);
    }
}
