namespace PortfolioWeb.Files.Sheets;

/// <summary>A text file or a worksheet: rows of cells, not yet understood.</summary>
/// <param name="Name">What says which table it is: the sheet's name, or the file's without its ending.</param>
/// <param name="Source">How messages refer to it.</param>
/// <param name="Open">Starts at the first row each time.</param>
internal sealed record Sheet(string Name, string Source, Func<SheetMapping, RowCursor> Open)
{
    /// <summary>A SIPmath library, which is trials whatever its name.</summary>
    public bool IsLibrary { get; init; }

    /// <summary>A worksheet that its workbook does not show.</summary>
    public bool IsHidden { get; init; }

    /// <summary>A quick guess at the number of its last row, or 0.</summary>
    public Func<int> GuessRows { get; init; } = () => 0;
}

/// <summary>Reads rows one at a time, so that a large table of trials is never held as text.</summary>
internal abstract class RowCursor : IDisposable
{
    /// <summary>As a spreadsheet numbers it.</summary>
    public int Row { get; protected set; }

    public abstract int Count { get; }

    /// <summary>The decimal mark that the kind of file makes likely, when its numbers do not show it.</summary>
    public virtual DecimalMark? LikelyMark => null;

    /// <summary>The decimal mark, where there can be no doubt of it.</summary>
    public virtual DecimalMark? FixedMark => null;

    /// <summary>Null for anything but delimited text.</summary>
    public virtual char? Separator => null;

    /// <summary>Something that had to be assumed to read it.</summary>
    public virtual string? Assumption => null;

    /// <summary>The present row is hidden, or filtered out.</summary>
    public virtual bool IsHidden => false;

    public abstract bool MoveNext();

    /// <summary>The cell is merged with the one above it, and shows that one's content.</summary>
    public virtual bool IsMergedDown(int column) => false;

    /// <summary>The cell is merged with the one to its left. It shows nothing itself.</summary>
    public virtual bool IsMergedAcross(int column) => false;

    /// <summary>Trimmed; empty past the end of the row.</summary>
    public abstract ReadOnlySpan<char> Text(int column);

    /// <summary>The value of a cell that is stored as a number.</summary>
    public virtual double? Stored(int column) => null;

    /// <summary>A quick way through a row of plain numbers. False when any cell needs a closer look.</summary>
    public virtual bool TryReadPlain(int[] columns, DecimalMark? mark, Span<double> values)
    {
        for (var k = 0; k < columns.Length; k++)
        {
            if (Stored(columns[k]) is not { } value)
                return false;
            values[k] = value;
        }

        return true;
    }

    public abstract void Dispose();
}
