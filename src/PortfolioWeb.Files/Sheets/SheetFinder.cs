using System.IO.Compression;
using ExcelDataReader.Exceptions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets.Workbooks;

namespace PortfolioWeb.Files.Sheets;

/// <summary>Lists the sheets in a set of files. What a file holds decides its kind, whatever its name says.</summary>
internal static class SheetFinder
{
    private const long MostUnpacked = 4 * SizeLimits.UploadBytes;

    private static readonly string[] LibraryEndings = [".xml", ".json", ".sipmath"];
    private static readonly string[] Endings =
    [
        ".csv",
        ".tsv",
        ".txt",
        ".tab",
        ".xlsx",
        ".xlsm",
        ".xlsb",
        ".xls",
        ".zip",
        .. LibraryEndings,
    ];

    public static List<Sheet> In(IReadOnlyList<InputFile> files, Report report, bool nested = false)
    {
        var sheets = new List<Sheet>();
        foreach (var file in files)
        {
            var name = Path.GetFileName(file.Name);
            var isHiddenOrLock = name.StartsWith('.') || name.StartsWith("~$", StringComparison.Ordinal);
            var hasKnownEnding = Endings.Contains(Path.GetExtension(name).ToLowerInvariant());
            if (files.Count > 1 && (isHiddenOrLock || !hasKnownEnding))
                report.Note(file.Name, "This is not a table, so it was left out.");
            else
                Guard(file.Name, report, () => sheets.AddRange(Of(file, report, nested, alone: files.Count == 1)));
        }

        return sheets;
    }

    /// <summary>Turns whatever goes wrong in reading a file into a problem with that file.</summary>
    public static void Guard(string source, Report report, Action read)
    {
        try
        {
            read();
        }
        catch (BadInputException bad)
        {
            foreach (var problem in bad.Problems)
                report.Add(problem);
        }
        catch (InvalidPasswordException)
        {
            report.Add(new("The workbook has a password. Save a copy without one.", source));
        }
        catch (Exception failure)
            when (failure
                    is ExcelReaderException
                        or InvalidDataException
                        or System.Xml.XmlException
                        or EndOfStreamException
                        or FormatException
            )
        {
            report.Add(
                new(
                    "The file is damaged, or is not the kind that it seems. "
                        + "Open it in a spreadsheet and save it again as .xlsx or CSV.",
                    source
                )
            );
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            report.Add(
                new(
                    $"The file cannot be read ({failure.Message}). "
                        + "Check that you may read it, and close any program that holds it.",
                    source
                )
            );
        }
    }

    private static bool IsZip(Stream stream) => Starts(stream, "PK\u0003\u0004"u8);

    private static bool Starts(Stream stream, ReadOnlySpan<byte> signature)
    {
        Span<byte> head = stackalloc byte[signature.Length];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head.SequenceEqual(signature);
    }

    private static List<Sheet> Of(InputFile file, Report report, bool nested, bool alone)
    {
        using var stream = file.Open();
        if (stream.Length > SizeLimits.UploadBytes)
        {
            throw new BadInputException(
                $"The file is over {SizeLimits.UploadBytes >> 20} MB. Use fewer trials, or fewer decimals.",
                file.Name
            );
        }
        if (Starts(stream, CompoundFile.Signature))
            return Worksheets(file, XlsWorkbook.SheetsOf);
        if (!IsZip(stream))
            return Text(file, report, alone);

        using var zip = new ZipArchive(stream);
        var isWorkbook = PackageRepair.Find(zip, PackageRepair.WorkbookPath) is not null;
        var most = isWorkbook ? MostUnpacked : SizeLimits.UploadBytes;
        if (zip.Entries.Sum(entry => (double)entry.Length) > most)
        {
            throw new BadInputException(
                $"It unpacks to more than {most >> 20:N0} MB. "
                    + "Remove what the study does not need, or use fewer trials.",
                file.Name
            );
        }
        if (isWorkbook)
            return Worksheets(file, XlsxWorkbook.SheetsOf);
        if (zip.GetEntry("mimetype") is not null || zip.GetEntry("[Content_Types].xml") is not null)
            throw new BadInputException("This kind of document cannot be read. Save it as .xlsx or CSV.", file.Name);
        if (nested)
            throw new BadInputException("A zip inside a zip is not opened. Unpack it first.", file.Name);
        return In([.. zip.Entries.Where(entry => entry.Name.Length > 0).Select(Unpacked)], report, nested: true);
    }

    private static List<Sheet> Text(InputFile file, Report report, bool alone)
    {
        if (SipMath.SipLibrary.In(file, report) is { } library)
            return [library];
        if (alone || !LibraryEndings.Contains(Path.GetExtension(file.Name).ToLowerInvariant()))
        {
            return
            [
                new(Path.GetFileNameWithoutExtension(file.Name), file.Name, mapping => new CsvCursor(file, mapping))
                {
                    GuessRows = () => CsvCursor.CountLines(file),
                },
            ];
        }
        report.Note(file.Name, "This is not a table, so it was left out.");
        return [];
    }

    private static InputFile Unpacked(ZipArchiveEntry entry)
    {
        var content = new byte[entry.Length];
        using var stream = entry.Open();
        stream.ReadExactly(content);
        return InputFile.Of(entry.FullName, content);
    }

    private static List<Sheet> Worksheets(InputFile file, Func<InputFile, List<Worksheet>> list)
    {
        var worksheets = Damage.Caught(() => Overflow.Rejoined(list(file), file.Name));
        var sheets = worksheets.ConvertAll(sheet => new Sheet(
            sheet.Name,
            $"{file.Name}, sheet {sheet.Name}",
            _ => new WorkbookCursor(sheet)
        )
        {
            IsHidden = sheet.IsHidden,
        });

        // "limits.xlsx" with only a Sheet1 is the limits.
        return sheets is [var only] && Tables.Vocabulary.TableOf(only.Name) is null
            ? [only with { Name = Path.GetFileNameWithoutExtension(file.Name) }]
            : sheets;
    }
}
