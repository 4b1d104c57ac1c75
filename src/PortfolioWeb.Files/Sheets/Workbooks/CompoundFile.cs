using System.Buffers.Binary;
using System.Text;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>
/// The container of an .xls workbook, as Microsoft's [MS-CFB] describes it: streams kept in chains of sectors, with
/// tables that give the sector after each.
/// </summary>
internal sealed class CompoundFile
{
    // Places in the header.
    private const int SectorShiftAt = 30;
    private const int TableSectorCountAt = 44;
    private const int DirectoryStartAt = 48;
    private const int MiniTableStartAt = 60;
    private const int IndexStartAt = 68;
    private const int IndexAt = 76;
    private const int HeaderSize = 512;

    // Places in an entry of the directory.
    private const int NameLengthAt = 64;
    private const int LeftSiblingAt = 68;
    private const int RightSiblingAt = 72;
    private const int ChildAt = 76;
    private const int StartAt = 116;
    private const int LengthAt = 120;
    private const int EntrySize = 128;

    // A stream shorter than this is kept in small sectors, inside the root's own stream.
    private const int MiniStreamCutoff = 4_096;
    private const int MiniSectorSize = 64;

    private readonly byte[] file;
    private readonly int sectorSize;
    private readonly int[] table;

    public CompoundFile(byte[] file)
    {
        this.file = file;
        sectorSize = 1 << file[SectorShiftAt];
        if (sectorSize is not (512 or 4_096))
            throw new InvalidDataException("The sectors have no known size.");

        // The list of the table's own sectors starts in the header, and goes on in sectors that each name the next.
        var count = Math.Min(Int(file, TableSectorCountAt), file.Length / sectorSize);
        List<int> index = [.. Ints(file.AsSpan(IndexAt..HeaderSize))];
        var next = Int(file, IndexStartAt);
        while (next >= 0 && index.Count < count)
        {
            var more = Ints(Sector(Body, next, sectorSize));
            index.AddRange(more[..^1]);
            next = more[^1];
        }

        var sectors = index.Take(count).Where(sector => sector >= 0);
        table = [.. sectors.SelectMany(sector => Ints(Sector(Body, sector, sectorSize)))];
    }

    public static ReadOnlySpan<byte> Signature => [0xD0, 0xCF, 0x11, 0xE0];

    private ReadOnlySpan<byte> Body => file.AsSpan(sectorSize);

    /// <summary>Null when the top level has no such stream. A workbook embedded in this one lies deeper.</summary>
    public byte[]? Stream(string name)
    {
        var entries = Chain(Int(file, DirectoryStartAt)).Chunk(EntrySize).ToList();
        var entry = TopLevel(entries).Find(one => NameOf(one).Equals(name, StringComparison.OrdinalIgnoreCase));
        if (entry is null)
            return null;
        if (Int(entry, LengthAt) >= MiniStreamCutoff)
            return Chain(Int(entry, StartAt));

        var miniTable = Ints(Chain(Int(file, MiniTableStartAt)));
        return Chain(Chain(Int(entries[0], StartAt)), miniTable, Int(entry, StartAt), MiniSectorSize);
    }

    private static List<byte[]> TopLevel(List<byte[]> entries)
    {
        var seen = new HashSet<int>();
        var waiting = new Stack<int>([Int(entries[0], ChildAt)]);
        while (waiting.TryPop(out var number))
        {
            if (number < 0 || !seen.Add(number))
                continue;
            waiting.Push(Int(entries[number], LeftSiblingAt));
            waiting.Push(Int(entries[number], RightSiblingAt));
        }

        return [.. seen.Select(number => entries[number])];
    }

    private static string NameOf(byte[] entry) =>
        Encoding.Unicode.GetString(entry, 0, entry[NameLengthAt]).TrimEnd('\0');

    private static byte[] Chain(ReadOnlySpan<byte> sectors, int[] next, int first, int size)
    {
        using var content = new MemoryStream();
        for (var sector = first; sector >= 0; sector = next[sector])
        {
            content.Write(Sector(sectors, sector, size));
            if (content.Length > sectors.Length)
                throw new InvalidDataException("A chain of sectors never ends.");
        }

        return content.ToArray();
    }

    // Some programs do not fill the last sector.
    private static ReadOnlySpan<byte> Sector(ReadOnlySpan<byte> sectors, int number, int size)
    {
        var rest = sectors[checked(number * size)..];
        return rest.IsEmpty
            ? throw new InvalidDataException("The file ends early.")
            : rest[..Math.Min(size, rest.Length)];
    }

    private static int Int(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes[at..]);

    private static int[] Ints(ReadOnlySpan<byte> bytes)
    {
        var numbers = new int[bytes.Length / sizeof(int)];
        for (var k = 0; k < numbers.Length; k++)
            numbers[k] = Int(bytes, k * sizeof(int));
        return numbers;
    }

    private byte[] Chain(int first) => Chain(Body, table, first, sectorSize);
}
