using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Csv;

/// <summary>
/// Two stray quotation marks, such as an unclosed one and a later sign for inches, make one cell of all the rows
/// between them. This tells that from a cell that really has several lines, by reading its lines as rows.
/// </summary>
internal sealed class StrayQuote
{
    private readonly List<string[]> rows;
    private readonly int width;
    private readonly int separators;
    private readonly bool isProse;

    /// <param name="cells">A row as it is written, with its quotes and spaces.</param>
    /// <param name="column">The cell that is in quotes and holds a line break.</param>
    /// <param name="width">The most cells in any row so far.</param>
    public StrayQuote(string[] cells, int column, char separator, int width)
    {
        this.width = width;
        var inner = cells[column].Trim()[1..^1];
        rows = [.. inner.ReplaceLineEndings("\n").Split('\n').Select(line => line.Split(separator))];
        rows[0] = [.. cells[..column], .. rows[0]];
        rows[^1] = [.. rows[^1], .. cells[(column + 1)..]];
        rows.RemoveAll(row => row is [""]);

        // In a sentence a space follows each comma. Between cells it does only if the whole file is typed that way.
        separators = inner.Count(letter => letter == separator);
        var spaced = inner.Split(separator).Skip(1).Count(after => after is [] or [' ' or '\r' or '\n', ..]);
        var hasSpacedCells = cells.Skip(1).Any(cell => cell.StartsWith(' '));
        isProse = separators == 0 || (spaced == separators && inner.Contains($"{separator} ") && !hasSpacedCells);
    }

    /// <summary>The cell's lines are rows of the table, beyond reasonable doubt.</summary>
    public bool IsLikely =>
        !isProse && (rows.Skip(1).Any(row => AreAlike(rows[0], row)) || (rows.Count > 2 && rows.TrueForAll(IsFull)));

    /// <summary>One of its later lines would make a full row.</summary>
    public bool IsPossible => !isProse && rows.Skip(1).Any(IsFull);

    private static bool IsFigure(string cell) => Table.IsFigure(new(cell.Trim().Trim('"')));

    private bool IsFull(string[] row) => row.Length == width;

    // Rows of one table have their figures in the same columns. Short rows, with no blanks at the end, must show more.
    private bool AreAlike(string[] one, string[] other)
    {
        var filled = one.Zip(other)
            .Where(pair => pair.First.Trim().Length > 0 && pair.Second.Trim().Length > 0)
            .ToList();
        var shared = filled.Count(pair => IsFigure(pair.First) && IsFigure(pair.Second));
        var differing = filled.Count(pair => IsFigure(pair.First) != IsFigure(pair.Second));
        if (IsFull(one) && IsFull(other))
            return shared > differing;

        var areNearlyFull = new[] { one, other }.All(row => row.Length <= width && 2 * row.Length > width);
        return areNearlyFull && 2 * separators >= width && shared >= 2 && differing == 0;
    }
}
