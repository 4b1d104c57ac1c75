using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A list with no id column, where a name is unique only together with its department or its part. A column that is
/// called id has no such excuse.
/// </summary>
internal static class RepeatedNames
{
    private static readonly WordList Codes = new("id;no;nr;number;code;key;ref;reference");

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var name = list.Id;
        var repeated = table
            .Lines.Where(line => line.Text(name) is not null)
            .GroupBy(line => line[name].Text, Names.Comparer)
            .Where(same => same.Count() > 1)
            .SelectMany(same => same)
            .ToList();
        if (repeated.Count == 0 || name.Key == "id")
            return;

        var code = list.Free.Find(column =>
            (Codes.OccursIn(column.Header) || column.Header.Contains('#'))
            && table.Lines.TrueForAll(line => line.Text(column) is not null)
            && Distinct(table.Lines, [column]) == table.Lines.Count
        );
        if (code is not null)
        {
            table.SetRole(code, "id");
            table.Note($"\"{name.Header}\" repeats, so \"{code.Header}\" is the id.");
            return;
        }

        if (ColumnsThatTellApart(list, repeated) is not { } parts)
            return;
        var rows = repeated.Select(line => line.Row).ToHashSet();
        table.Add("id", null, line => rows.Contains(line.Row) ? new(MappedIds.Joined(line, parts)) : line[name]);
        var headers = parts.Headers();
        table.Warn(
            $"\"{name.Header}\" repeats in {table.Name(repeated)}. They were taken as different projects, with "
                + $"{headers} together as their ids. If one is entered twice, delete it."
        );
    }

    private static List<Column>? ColumnsThatTellApart(RequestList list, List<Line> repeated)
    {
        var labels = list.Free.Except(list.Amounts.Select(amount => amount.Column)).ToList();
        labels.AddRange(new[] { list.Table["name"], list.Table["group"] }.OfType<Column>());
        List<Column> parts = [list.Id];
        while (Distinct(repeated, parts) < repeated.Count)
        {
            var best = labels.MaxBy(label => Distinct(repeated, [.. parts, label]));
            if (best is null || Distinct(repeated, [.. parts, best]) == Distinct(repeated, parts))
                return null;
            parts.Add(best);
        }

        return [.. parts.OrderBy(part => part.Index)];
    }

    private static int Distinct(List<Line> lines, List<Column> parts) =>
        lines.Select(line => MappedIds.Joined(line, parts)).Distinct(Names.Comparer).Count();
}
