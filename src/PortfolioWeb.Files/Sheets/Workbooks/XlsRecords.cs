using System.Buffers.Binary;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>
/// What the .xls library does not tell of a sheet: its errors, its formulas with no result, and its hidden rows. The
/// records are those of Microsoft's [MS-XLS].
/// </summary>
internal sealed class XlsRecords
{
    private const int Formula = 0x0006;
    private const int End = 0x000A;
    private const int Password = 0x002F;
    private const int SheetListing = 0x0085;
    private const int TruthOrError = 0x0205;
    private const int Row = 0x0208;
    private const int Beginning = 0x0809;

    private const int HiddenFlag = 0x20;
    private const byte TextToken = 0x17;
    private const byte ErrorResult = 2;
    private const byte EmptyTextResult = 3;

    private readonly List<(int Row, int Column, string Text)> faults = [];
    private readonly List<(int Row, int Column, string Text)> emptyResults = [];
    private bool hasImpossibleResult;
    private bool hasPlausibleResult;

    private XlsRecords(byte[] stream, int start)
    {
        foreach (var (type, body) in Section(stream, start))
            Read(type, body.Span);
    }

    /// <summary>Rows count from 1.</summary>
    public ILookup<int, (int Column, string Text)> FaultsByRow() =>
        faults.ToLookup(cell => cell.Row, cell => (cell.Column, cell.Text));

    public HashSet<int> HiddenRows { get; } = [];

    /// <summary>One for each worksheet, in order. Null when they are encrypted, or cannot be found.</summary>
    public static List<XlsRecords>? In(InputFile file)
    {
        using var source = file.Open();
        var content = new byte[source.Length];
        source.ReadExactly(content);
        try
        {
            var container = new CompoundFile(content);
            if ((container.Stream("Workbook") ?? container.Stream("Book")) is not { } stream)
                return null;
            var globals = Section(stream, 0).ToList();
            if (globals.Exists(record => record.Type == Password))
                return null;
            var worksheets = globals.Where(record => record.Type == SheetListing && record.Body.Span[5] == 0);
            var starts = worksheets.Select(record => BinaryPrimitives.ReadInt32LittleEndian(record.Body.Span));
            var sheets = starts.Select(start => new XlsRecords(stream, start)).ToList();
            if (WasNeverCalculated(sheets))
                sheets.ForEach(sheet => sheet.faults.AddRange(sheet.emptyResults));
            return sheets;
        }
        catch (Exception failure) when (Damage.IsSignOfIt(failure))
        {
            return null;
        }
    }

    // A script that cannot calculate gives every formula empty text as its result.
    private static bool WasNeverCalculated(List<XlsRecords> sheets) =>
        sheets.Exists(sheet => sheet.hasImpossibleResult) || !sheets.Exists(sheet => sheet.hasPlausibleResult);

    /// <summary>The records from a beginning to its end, without those of the charts inside it.</summary>
    private static IEnumerable<(int Type, ReadOnlyMemory<byte> Body)> Section(byte[] stream, int at)
    {
        var depth = 0;
        do
        {
            var type = Word(stream, at);
            var body = stream.AsMemory(at + 4, Word(stream, at + 2));
            at += 4 + body.Length;
            if (type == Beginning)
                depth++;
            else if (type == End)
                depth--;
            else if (depth == 1)
                yield return (type, body);
        } while (depth > 0 && at + 4 <= stream.Length);
    }

    private static int Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]);

    private static (int Row, int Column, string Text) Shown(ReadOnlySpan<byte> cell, string text) =>
        (Word(cell, 0) + 1, Word(cell, 2), text);

    private static string ErrorOf(byte code) =>
        code switch
        {
            0x00 => "#NULL!",
            0x07 => "#DIV/0!",
            0x17 => "#REF!",
            0x1D => "#NAME?",
            0x24 => "#NUM!",
            0x2A => "#N/A",
            _ => "#VALUE!",
        };

    // A formula is kept in reverse Polish order, so its last token makes the result: + - * / ^, or either form of SUM.
    private static bool GivesNumber(ReadOnlySpan<byte> tokens) =>
        tokens is [.., >= 0x03 and <= 0x07] or [.., 0x19, 0x10, _, _] or [.., 0x22 or 0x42, _, 0x04, 0x00];

    private static bool HoldsEmptyText(ReadOnlySpan<byte> tokens) => tokens.IndexOf([TextToken, (byte)0]) >= 0;

    private void Read(int type, ReadOnlySpan<byte> body)
    {
        if (type == Row && (body[12] & HiddenFlag) != 0)
            HiddenRows.Add(Word(body, 0) + 1);
        else if (type == TruthOrError && body[7] != 0)
            faults.Add(Shown(body, ErrorOf(body[6])));
        else if (type == Formula)
            ReadFormula(body);
    }

    private void ReadFormula(ReadOnlySpan<byte> body)
    {
        var isNumber = Word(body, 12) != 0xFFFF;
        if (!isNumber && body[6] == ErrorResult)
            faults.Add(Shown(body, ErrorOf(body[8])));
        if (isNumber || body[6] != EmptyTextResult)
        {
            hasPlausibleResult = true;
            return;
        }

        emptyResults.Add(Shown(body, FaultyCells.Uncalculated));
        var tokens = body.Slice(22, Math.Min(body.Length - 22, Word(body, 20)));
        hasImpossibleResult |= GivesNumber(tokens);
        hasPlausibleResult |= HoldsEmptyText(tokens);
    }
}
