using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>What a finished or a cancelled project means for the rest of its list.</summary>
internal static class Prerequisites
{
    /// <summary>What is built already, or paid for from elsewhere, holds nothing back.</summary>
    public static void Satisfy(RequestList list, List<Line> lines)
    {
        if (list.Table["requires"] is not { } column)
            return;
        var met = RequestNumbers.IdsOf(list, lines).ToHashSet(Names.Comparer);
        list.Table.Rewrite(column, line =>
        {
            var needed = NeededBy(line, column);
            if (!needed.Any(met.Contains))
                return line[column];
            list.Table.Note($"{list.NameOf(line)} no longer waits for {Names.List([.. needed.Where(met.Contains)])}.");
            return new(string.Join("; ", needed.Where(id => !met.Contains(id))));
        });
    }

    /// <summary>
    /// Leaves out what needs a cancelled project, and in turn what needs that. A project that must be funded stays, so
    /// that the reader reports the clash.
    /// </summary>
    public static void LeaveOutBlocked(RequestList list)
    {
        var table = list.Table;
        if (table["requires"] is not { } column)
            return;
        while (table.Lines.FindAll(IsBlocked) is { Count: > 0 } blocked)
        {
            table.Warn(
                $"What requires a cancelled project cannot be funded: {table.Name(blocked)}. "
                    + "If it can go ahead, clear its prerequisite."
            );
            table.Cancelled.UnionWith(RequestNumbers.IdsOf(list, blocked));
            table.LeaveOut(blocked, "they require a cancelled project");
        }

        bool IsBlocked(Line line) =>
            NeededBy(line, column).Any(table.Cancelled.Contains)
            && !Table.IsYes(line[table[MustDoColumns.Role]].Text)
            && !Table.IsYes(line[table[Vocabulary.Started]].Text);
    }

    /// <summary>A finished project leaves the list, and so no longer shuts out its alternatives.</summary>
    public static void WarnOfAlternatives(Table table, List<Line> finished)
    {
        var column = table["exclusive group"];
        var groups = finished.Select(line => line.Text(column)).Where(Studies.ProjectsReader.IsLabel).OfType<string>();
        var taken = groups.ToHashSet(Names.Comparer);
        if (table.Lines.FindAll(line => taken.Contains(line[column].Text)) is { Count: > 0 } others)
        {
            table.Warn(
                $"These are alternatives to a finished project, and still compete: {table.Name(others)}. "
                    + "Force them out if they are no longer wanted."
            );
        }
    }

    private static string[] NeededBy(Line line, Column column) =>
        line[column].Text.Split([';', ',', '\n'], StringSplitOptions.TrimEntries);
}
