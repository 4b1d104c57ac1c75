namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>A block of cells, with both ends included. Rows count from 1, and columns from 0.</summary>
internal sealed record CellRange(int FirstRow, int FirstColumn, int LastRow, int LastColumn)
{
    /// <summary>As many as three letters can name, which is a few more than Excel has.</summary>
    public const int MostColumns = 26 + (26 * 26) + (26 * 26 * 26);

    /// <summary>From "B2:C5", "$B$2" and the like. Null for anything else.</summary>
    public static CellRange? Parse(string? reference)
    {
        var corners = (reference ?? "").Replace("$", "").Split(':');
        if (corners.Length > 2 || Corner(corners[0]) is not { } one || Corner(corners[^1]) is not { } other)
            return null;
        return new(
            Math.Min(one.Row, other.Row),
            Math.Min(one.Column, other.Column),
            Math.Max(one.Row, other.Row),
            Math.Max(one.Column, other.Column)
        );
    }

    /// <summary>0 for "A7", and 26 for "AA7". Null unless it starts with one to three letters.</summary>
    public static int? ColumnOf(ReadOnlySpan<char> reference)
    {
        var number = 0;
        foreach (var letter in reference)
        {
            if (!char.IsAsciiLetter(letter))
                break;
            number = (26 * number) + char.ToUpperInvariant(letter) - 'A' + 1;
            if (number > MostColumns)
                return null;
        }

        return number > 0 ? number - 1 : null;
    }

    private static (int Row, int Column)? Corner(string reference)
    {
        var letters = reference.TakeWhile(char.IsAsciiLetter).Count();
        if (ColumnOf(reference) is { } column && int.TryParse(reference.AsSpan(letters), out var row) && row > 0)
            return (row, column);
        return null;
    }
}
