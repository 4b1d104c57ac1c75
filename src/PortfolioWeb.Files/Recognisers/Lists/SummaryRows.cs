using System.Text.RegularExpressions;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Takes the rows that are not projects out of the projects table: totals and remarks.</summary>
internal static partial class SummaryRows
{
    public static bool IsPlainTotal(string text) => PlainTotal().IsMatch(text);

    public static bool HasTotalWord(string text) => TotalLabel().IsMatch(text);

    /// <summary>Such as "Subtotal, parks" or "Parks total".</summary>
    public static bool IsSubtotalName(string text) => SubtotalName().IsMatch(text);

    public static void Remove(Table table, Column id, Func<string, bool> hasTrials)
    {
        var figures = table.Columns.FindAll(column =>
            !Vocabulary.IsLabel(column.Key) && table.Lines.Exists(line => Table.IsNumber(line[column]))
        );
        var kept = new List<Line>();
        var sinceTotal = 0;
        var lastWithFigures = table.Lines.FindLastIndex(line =>
            figures.Exists(column => line.Text(column) is not null)
        );
        foreach (var (position, line) in table.Lines.Index())
        {
            var label = line.Text(id);
            var filled = line.Cells.Count(cell => cell.Text.Length > 0);
            var setApart = position > 0 && line.Row > table.Lines[position - 1].Row + 1;
            var standsAloneBelowFigures = filled == 1 && lastWithFigures >= 0 && position > lastWithFigures;
            if (label is not null && hasTrials(label))
            {
                kept.Add(line);
            }
            else if (
                (label is null || TotalLabel().IsMatch(label)) && Summands(position).Any(rows => AddsUp(line, rows))
            )
            {
                table.Omit($"Row {line.Row} is a total, and was left out.");
                sinceTotal = kept.Count;
            }
            else if (label is not null && PlainTotal().IsMatch(label))
            {
                table.Problem(
                    line.Row,
                    id,
                    $"\"{label}\" looks like a total, but is not the sum of the rows above. "
                        + "Delete the row, or if it is a project, give it another id."
                );
            }
            else if (standsAloneBelowFigures && label is not null && IsRemark(label, setApart))
            {
                table.Omit($"Row {line.Row} was taken as a remark, and left out: \"{label}\".");
            }
            else
            {
                kept.Add(line);
            }
        }

        table.Lines.Clear();
        table.Lines.AddRange(kept);

        // The rows that a total may be of. The file's own sum may count rows that are left out, or skip hidden ones.
        IEnumerable<List<Line>> Summands(int position)
        {
            var row = table.Lines[position].Row;
            foreach (var above in new[] { kept, kept[sinceTotal..] })
            {
                yield return above;
                var from = above == kept || sinceTotal == 0 ? 0 : kept[sinceTotal - 1].Row;
                yield return
                [
                    .. above,
                    .. table.LeftOut.Select(left => left.Line).Where(line => line.Row > from && line.Row < row),
                ];
                yield return above.FindAll(line => !line.IsHidden);
            }

            if (position == 0)
                yield return table.Lines[1..].FindAll(line => !HasTotalWord(line[id].Text));
        }

        // Printed figures are rounded, so their total may be a little off.
        bool AddsUp(Line total, List<Line> above)
        {
            var sums = figures
                .Where(column => Value(total, column) is not (null or 0))
                .Select(column =>
                    Math.Abs(above.Sum(line => Value(line, column) ?? 0) - Value(total, column)!.Value)
                    <= 0.002 * above.Sum(line => Math.Abs(Value(line, column) ?? 0))
                )
                .ToList();
            var named = total.Text(id) is { } label && PlainTotal().IsMatch(label);
            return named
                ? sums.Contains(true) || !figures.Exists(column => Table.IsNumber(total[column]))
                : above.Count > 1 && sums.Count > 0 && !sums.Contains(false);
        }

        double? Value(Line line, Column column) => line[column].Stored ?? table.Read(line[column].Text);
    }

    private static bool IsRemark(string label, bool setApart) =>
        RemarkLabel().IsMatch(label) || (setApart && label.Count(' ') >= 3);

    [GeneratedRegex(
        @"^((grand |sub-? ?)?totals?|sum|summe|gesamt|totale|totaal|somme|suma):?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PlainTotal();

    [GeneratedRegex(@"\b(sub-? ?totals?|zwischensumme|sous-total)\b|[ -]totals?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex SubtotalName();

    [GeneratedRegex(
        @"\b((sub-?)?totals?|sum|(zwischen|gesamt)?summe|gesamt|totale|(sub)?totaal|somme|suma)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TotalLabel();

    [GeneratedRegex(@"^([*#]|(notes?|source|generated|exported|prepared)\b)", RegexOptions.IgnoreCase)]
    private static partial Regex RemarkLabel();
}
