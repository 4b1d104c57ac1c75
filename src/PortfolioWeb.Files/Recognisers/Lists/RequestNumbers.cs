using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A column such as "Req #" beside the projects' titles. Titles get reworded from one quarter to the next, so the
/// number is the better id. A list with NPVs or cash flows goes on by its titles, which saved plans and scripts already
/// use.
/// </summary>
internal static class RequestNumbers
{
    private static readonly WordList Codes = new("id;no;nr;num;number;code;ref;reference");

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var title = list.Id;
        if (CodeIn(list) is not { } code)
            return;
        table.SetRole(code, "id");
        table.Note($"Read \"{code.Header}\" as id.");
        if (code == title && TitleIn(list) is { } name)
            table.SetRole(name, "name");
    }

    /// <summary>The column that is to become the id, for habits that come earlier. Null if the id stays.</summary>
    public static Column? CodeIn(RequestList list)
    {
        var title = list.Id;
        if (!list.IsOfRequestsOnly || title.Key == "id" || title.IsChosen)
            return null;
        var code = list
            .Free.Prepend(title)
            .FirstOrDefault(column => IsCalledSo(list, column) && HoldsCodes(list.Table, column));
        return code is null || (code != title && AreTitlesMentioned(list)) ? null : code;
    }

    /// <summary>What other cells may call these rows: their ids so far, and their request numbers.</summary>
    public static List<string> IdsOf(RequestList list, List<Line> lines)
    {
        Column?[] columns = [list.Id, CodeIn(list)];
        return [.. lines.SelectMany(line => columns.Select(line.Text)).OfType<string>()];
    }

    private static Column? TitleIn(RequestList list) =>
        list
            .Free.Except(list.Amounts.Select(amount => amount.Column))
            .Where(column => !column.IsChosen && MissingId.IsNaming(column.Header))
            .MaxBy(column => MissingId.Distinct(list.Table, column));

    private static bool IsCalledSo(RequestList list, Column column)
    {
        var isUsed = column.IsChosen || list.IsLimited(column.Key) || list.IsCounted(list.AmountOf(column));
        var lastWord = WordList.Plain(column.Header).Split(' ')[^1];
        return !isUsed && (column.Header.EndsWith('#') || Codes.Has(lastWord));
    }

    private static bool HoldsCodes(Table table, Column column)
    {
        var codes = table.Lines.ConvertAll(line => line[column].Text);
        if (!codes.TrueForAll(code => code.Any(char.IsDigit)) || codes.Distinct(Names.Comparer).Count() < codes.Count)
            return false;
        if (!table.Lines.TrueForAll(line => Table.IsNumber(line[column])))
            return true;

        // Plain numbers further right may count beds or staff, and 1, 2, 3 shift whenever a row is added.
        var countsRows = codes.Contains("1");
        return column == table.Columns[0] && !countsRows;
    }

    private static bool AreTitlesMentioned(RequestList list)
    {
        var table = list.Table;
        var titles = table.Lines.Select(line => line[list.Id].Text).ToHashSet(Names.Comparer);
        var required = table.Lines.Select(line => line[table["requires"]].Text);
        return list
            .Mentions.Concat(required)
            .SelectMany(text => text.Split([';', ',', '\n']).Append(text))
            .Any(text => text.Length > 0 && titles.Contains(text));
    }
}
