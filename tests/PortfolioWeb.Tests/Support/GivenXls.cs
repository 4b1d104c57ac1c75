using System.Text;
using PortfolioWeb.Files;

namespace PortfolioWeb.Tests.Support;

/// <summary>A one-sheet workbook in the old .xls format, record by record. Rows and columns count from 0.</summary>
internal static class GivenXls
{
    private const int SectorSize = 512;
    private const int EndOfChain = -2;
    private const int Unused = -1;

    public static byte[] Text(int row, int column, string text) =>
        Record(0x204, [.. Words(row, column, 0, text.Length), 0, .. Encoding.Latin1.GetBytes(text)]);

    /// <param name="isFormatted">Whether it has the workbook's one number format.</param>
    public static byte[] Number(int row, int column, double value, bool isFormatted = false) =>
        Record(0x203, [.. Words(row, column, isFormatted ? 1 : 0), .. BitConverter.GetBytes(value)]);

    public static byte[] Error(int row, int column, byte code) => Record(0x205, [.. Words(row, column, 0), code, 1]);

    /// <param name="resultKind">2 for an error, and 3 for empty text.</param>
    public static byte[] Formula(int row, int column, int resultKind, int code, params byte[] tokens) =>
        Record(0x6, [.. Words(row, column, 0, resultKind, code, 0, 0xFFFF, 0, 0, 0, tokens.Length), .. tokens]);

    public static byte[] HiddenRow(int row) => Record(0x208, Words(row, 0, 1, 255, 0, 0, 0x120, 0));

    public static byte[] Merge(int firstRow, int lastRow, int firstColumn, int lastColumn) =>
        Record(0xE5, Words(1, firstRow, lastRow, firstColumn, lastColumn));

    public static InputFile File(byte[][] records, string format = "0", bool isHidden = false)
    {
        byte[] globals =
        [
            .. Beginning(0x5),
            .. Record(0x41E, [.. Words(164, format.Length), 1, .. Encoding.Unicode.GetBytes(format)]),
            .. Style(0),
            .. Style(164),
        ];
        var end = Record(0xA, []);
        var start = globals.Length + Listing(0).Length + end.Length;
        byte[] stream =
        [
            .. globals,
            .. Listing(start),
            .. end,
            .. Beginning(0x10),
            .. records.SelectMany(record => record),
            .. end,
        ];
        return InputFile.Of("plan.xls", Container(stream));

        byte[] Listing(int offset) =>
            Record(0x85, [.. Ints(offset), (byte)(isHidden ? 1 : 0), 0, 8, 0, .. "projects"u8]);
    }

    private static byte[] Beginning(int kind) => Record(0x809, Words(0x600, kind, 0, 0, 0, 0, 0, 0));

    private static byte[] Style(int format) => Record(0xE0, Words(0, format, 0, 0, 0xFC00, 0, 0, 0, 0, 0));

    // After the header come the table of sectors, the directory, the table of small sectors, and the stream.
    private static byte[] Container(byte[] stream)
    {
        var isSmall = stream.Length < 4_096;
        var sectors = 1 + (stream.Length / SectorSize);
        byte[] header =
        [
            .. new byte[] { 0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1 },
            .. new byte[16],
            .. Words(0x3E, 3, 0xFFFE, 9, 6, 0, 0, 0),
            .. Ints(0, 1, 1, 0, 4_096, 2, 1, EndOfChain, 0, 0),
        ];
        byte[] directory =
        [
            .. Entry("Root Entry", 5, child: 1, isSmall ? 3 : EndOfChain, isSmall ? sectors * SectorSize : 0),
            .. Entry("Workbook", 2, child: Unused, isSmall ? 0 : 3, stream.Length),
        ];
        return
        [
            .. Padded(header, SectorSize, 0xFF),
            .. Padded([.. Ints(-3, EndOfChain, EndOfChain), .. Chain(3, sectors)], SectorSize, 0xFF),
            .. Padded(directory, SectorSize, 0),
            .. Padded(isSmall ? Chain(0, 1 + (stream.Length / 64)) : [], SectorSize, 0xFF),
            .. Padded(stream, sectors * SectorSize, 0),
        ];
    }

    private static byte[] Entry(string name, byte type, int child, int start, int length) =>
        [
            .. Padded(Encoding.Unicode.GetBytes(name), 64, 0),
            .. Words(2 * (name.Length + 1)),
            type,
            1,
            .. Padded(Ints(Unused, Unused, child), 48, 0),
            .. Ints(start, length, 0),
        ];

    private static byte[] Chain(int first, int count) => Ints([.. Enumerable.Range(first + 1, count - 1), EndOfChain]);

    private static byte[] Padded(byte[] bytes, int length, byte filler) =>
        [.. bytes, .. Enumerable.Repeat(filler, length - bytes.Length)];

    private static byte[] Record(int type, byte[] body) => [.. Words(type, body.Length), .. body];

    private static byte[] Words(params int[] words) =>
        [.. words.SelectMany(word => BitConverter.GetBytes((ushort)word))];

    private static byte[] Ints(params int[] numbers) => [.. numbers.SelectMany(BitConverter.GetBytes)];
}
