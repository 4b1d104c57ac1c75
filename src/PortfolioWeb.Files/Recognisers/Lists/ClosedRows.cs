using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Rows that are withdrawn, finished or on hold, by a status column, a yes-or-no column such as "Cancelled?", or a word
/// in brackets after the name. Each organisation has its own use of such words, so each word is asked about once.
/// </summary>
internal static class ClosedRows
{
    private const string LeaveOut = "leave out";
    private const string Candidate = "candidate";
    private const string Fund = "fund";

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var free = list.Free.FindAll(column => !column.IsChosen && !list.IsLimited(column.Key));
        var statuses = free.FindAll(column => IsStatus(table, column));
        var flags = free.Except(statuses).Where(column => StatusWords.IsClosed(column.Key)).ToList();
        var name = table["name"] ?? list.Id;
        foreach (var column in statuses)
            AskAboutEachWord(list, column, line => line.Text(column));
        foreach (var column in flags)
            AskAboutEachWord(list, column, line => Table.IsYes(line[column].Text) ? column.Header.TrimEnd('?') : null);
        foreach (var column in free.Where(column => StatusWords.LiveHeaders.Has(column.Key)))
        {
            var word = $"not {column.Header.TrimEnd('?')}";
            AskAboutEachWord(
                list,
                column,
                line => line.Text(column) is { } text && Table.IsNo(text) ? word : null,
                Standing.Dropped
            );
        }

        AskAboutEachWord(list, name, line =>
            Vocabulary.UnitOf(line[name].Text) is { } word && StatusWords.IsDropped(word) ? word : null
        );
    }

    /// <summary>Whether a label with this header and these cells would raise a question.</summary>
    public static bool WouldAsk(string header, List<string> cells) =>
        StatusWords.IsClosed(header)
        || StatusWords.LiveHeaders.Has(header)
        || cells.Exists(StatusWords.IsDropped)
        || (StatusWords.Headers.OccursIn(header) && cells.Exists(cell => StatusWords.Of(cell) != Standing.Open));

    private static bool IsStatus(Table table, Column column) =>
        StatusWords.Headers.OccursIn(column.Header)
        || table.Lines.Exists(line => StatusWords.IsDropped(line[column].Text));

    private static void AskAboutEachWord(
        RequestList list,
        Column column,
        Func<Line, string?> statusOf,
        Standing? known = null
    )
    {
        var words = list
            .Table.Lines.Select(statusOf)
            .OfType<string>()
            .Distinct(Names.Comparer)
            .Select(word => (Word: word, Standing: known ?? StatusWords.Of(word)))
            .Where(status => status.Standing != Standing.Open)
            .OrderBy(status => status.Standing)
            .ToList();

        // Started or paused projects alone were always read as requests, and may well be.
        var isOfSomethingElse = StatusWords.Headers.OccursIn(column.Key) && !StatusWords.IsOfTheRequest(column.Key);
        var hasClosed = words.Exists(status =>
            status.Standing == Standing.Dropped || (status.Standing == Standing.Finished && !isOfSomethingElse)
        );
        foreach (var (word, standing) in words)
        {
            var lines = list.Table.Lines.FindAll(line => Names.Same(statusOf(line), word));
            var question = Question(list, lines, word, standing) with
            {
                Row = lines[0].Row,
                Column = column.Header,
                Default = hasClosed ? null : Candidate,
            };
            var answer = list.Table.Ask(question);
            if (answer == Fund)
                MustDoColumns.MakeMandatory(list.Table, lines);
            if (answer == LeaveOut && standing is Standing.Finished or Standing.Started)
                DropAsPrerequisites(list, lines);
            if (answer == LeaveOut)
                list.Table.LeaveOut(lines, $"they are \"{word}\"");
        }
    }

    private static ReadingQuestion Question(RequestList list, List<Line> lines, string word, Standing standing)
    {
        var name = list.NameOf(lines[0]);
        List<Answer> answers =
        [
            new(LeaveOut, "Leave them out", $"{name} gets no money, and its value is not counted."),
            new(Candidate, "They compete", $"{name} is a request like any other."),
        ];
        if (standing == Standing.Started)
            answers.Insert(0, new(Fund, "They must be funded", $"{name} is in every portfolio, at the cost shown."));
        return new(
            $"status {word}",
            $"Some rows are \"{word}\": {list.Table.Name(lines)}. What becomes of them?",
            answers
        );
    }

    // What is built already, or paid for from elsewhere, holds nothing back.
    private static void DropAsPrerequisites(RequestList list, List<Line> lines)
    {
        if (list.Table["requires"] is not { } column)
            return;
        var met = lines.Select(line => line[list.Id].Text).ToHashSet(Names.Comparer);
        list.Table.Rewrite(column, line =>
        {
            var needed = line[column].Text.Split([';', ',', '\n'], StringSplitOptions.TrimEntries);
            if (!needed.Any(met.Contains))
                return line[column];
            list.Table.Note($"{list.NameOf(line)} no longer waits for {Names.List([.. needed.Where(met.Contains)])}.");
            return new(string.Join("; ", needed.Where(id => !met.Contains(id))));
        });
    }
}
