using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files;

/// <summary>The problems of one reading. One cause that shows on many rows of a column becomes one message.</summary>
internal sealed partial class ProblemList(bool joinsAlike)
{
    private const int MostCauses = 200;

    // Fewer than this are clearer one by one, each with its own cell's text.
    private const int LeastToJoin = 4;
    private const int MostRowsNamed = 12;

    private readonly List<Cause> causes = [];
    private readonly Dictionary<(string?, string?, string), Cause> byWording = [];
    private int unlisted;

    public int Count { get; private set; }

    public void Add(Problem problem)
    {
        Count++;
        var wording = (problem.Source, problem.Column, Particulars().Replace(problem.Message, ""));
        if (joinsAlike && problem.Row is not null && byWording.TryGetValue(wording, out var known))
        {
            known.Add(problem);
        }
        else if (causes.Count < MostCauses)
        {
            causes.Add(new());
            causes[^1].Add(problem);
            byWording[wording] = causes[^1];
        }
        else
        {
            unlisted++;
        }
    }

    public List<Problem> Sorted()
    {
        var sorted = causes
            .SelectMany(cause => cause.Told())
            .GroupBy(problem => problem.Source)
            .SelectMany(source => source.OrderBy(problem => problem.Row))
            .ToList();
        if (unlisted > 0)
            sorted.Add(new($"There are {unlisted:N0} more problems. Mend these first."));
        return sorted;
    }

    // What differs from row to row in a message about one cause: a suggestion, quoted text, figures, and the id that
    // starts a sentence about a project.
    [GeneratedRegex(
        @" Did you mean "".*?""\?|"".*?""|-?[0-9][0-9.,]*" + @"|^(For )?.{1,80}?(?=, min| needs | has | is desc)"
    )]
    private static partial Regex Particulars();

    private sealed class Cause
    {
        private readonly List<Problem> first = [];
        private int count;

        public void Add(Problem problem)
        {
            count++;
            if (first.Count <= MostRowsNamed)
                first.Add(problem);
        }

        public List<Problem> Told()
        {
            if (count < LeastToJoin)
                return first;
            List<string> rows = [.. first.Skip(1).Select(problem => $"{problem.Row}")];
            if (count > first.Count)
                rows.Add($"{count - first.Count:N0} more");
            var others = Names.List(rows, rows.Count);
            return [first[0] with { Message = $"{first[0].Message} The same goes for rows {others}." }];
        }
    }
}
