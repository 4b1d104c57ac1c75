using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Rows that are started, finished, withdrawn or on hold, by a status column, a yes-or-no column such as "Cancelled?",
/// or a word in brackets after the name. Each organisation has its own use of such words, so each is asked about once.
/// </summary>
internal static class ClosedRows
{
    // A column with more words than this holds remarks, of which only the telling ones are shown.
    private const int MostWords = 12;

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var free = list.Free.FindAll(column => !column.IsChosen && !list.IsLimited(column.Key));
        var statuses = free.FindAll(column => IsStatus(table, column));
        var flags = free.Except(statuses).Where(column => StatusWords.IsClosed(column.Key)).ToList();
        var name = table["name"] ?? list.Id;

        // An answer goes by its word, so words that say nothing by themselves are offered for one column only.
        var main = statuses
            .Where(column => StatusWords.IsOfTheRequest(column.Key))
            .MaxBy(column => table.Lines.Count(line => StatusWords.Of(line[column].Text) != Standing.Open));
        var begun = free.FindAll(column =>
            table[Vocabulary.Started] is null
            && StatusWords.IsBegun(column.Key)
            && MustDoColumns.IsYesOrNo(table, column)
        );
        foreach (var column in statuses.Except(begun))
            AskAboutEachWord(list, column, line => line.Text(column), listsAll: column == main);
        foreach (var column in flags.Concat(begun))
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
        Prerequisites.LeaveOutBlocked(list);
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
        Standing? known = null,
        bool listsAll = false
    )
    {
        var table = list.Table;
        var words = table
            .Lines.Select(statusOf)
            .OfType<string>()
            .Distinct(Names.Comparer)
            .Select(word => (Word: word, Standing: known ?? StatusWords.Of(word)))
            .OrderBy(status => status.Standing)
            .ToList();
        var isOfSomethingElse = StatusWords.Headers.OccursIn(column.Key) && !StatusWords.IsOfTheRequest(column.Key);
        var hasClosed = words.Exists(status =>
            status.Standing == Standing.Dropped || (status.Standing == Standing.Finished && !isOfSomethingElse)
        );
        foreach (var (word, standing) in words)
        {
            var key = $"status {word}";
            var isAsked = standing != Standing.Open || (listsAll && table.Mapping.AnswerTo(key) is not null);
            if (!isAsked && !(listsAll && words.Count <= MostWords))
                continue;

            // Scripts have always read started or paused projects alone as requests, and go on doing so with a warning.
            var needsAnswer =
                hasClosed || (standing == Standing.Started && !isOfSomethingElse && table.Audience == Audience.Preview);
            var lines = table.Lines.FindAll(line => Names.Same(statusOf(line), word));
            var question = new ReadingQuestion(
                key,
                $"Some rows are \"{word}\": {table.Name(lines)}. What becomes of them?",
                StatusMeaning.AnswersFor(list.NameOf(lines[0]), standing)
            )
            {
                Row = lines[0].Row,
                Column = column.Header,
                Default = needsAnswer && standing != Standing.Open ? null : StatusMeaning.NotStarted,
            };
            table.Statuses.Add(new(column.Header, word, lines.Count, question));
            var answer = isAsked ? table.Ask(question) : StatusMeaning.NotStarted;
            if (answer == StatusMeaning.Started)
                table.ChosenBy.Add(column.Key);
            Follow(list, lines, answer, word, standing);
        }
    }

    private static void Follow(RequestList list, List<Line> lines, string answer, string word, Standing standing)
    {
        var table = list.Table;
        var why = $"they are \"{word}\"";
        switch (answer)
        {
            case StatusMeaning.Fund:
                table.Tick(MustDoColumns.Role, lines);
                break;
            case StatusMeaning.Started:
                table.Tick(Vocabulary.Started, lines);
                break;
            case StatusMeaning.Finished:
                Prerequisites.Satisfy(list, lines);
                table.Finished.UnionWith(RequestNumbers.IdsOf(list, lines));
                table.LeaveOut(lines, why);
                Prerequisites.WarnOfAlternatives(table, lines);
                break;
            case StatusMeaning.Cancelled:
                table.Cancelled.UnionWith(RequestNumbers.IdsOf(list, lines));
                table.LeaveOut(lines, why);
                break;
            case StatusMeaning.LeaveOut:
                if (standing is Standing.Finished or Standing.Started)
                    Prerequisites.Satisfy(list, lines);
                table.LeaveOut(lines, why);
                break;
        }
    }
}
