using System.IO.Compression;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>An element of a small part, such as the workbook's list of sheets.</summary>
/// <param name="Section">The name of the root's child that it is, or lies in.</param>
/// <param name="Attributes">By their names without a prefix.</param>
internal sealed record PartElement(string Section, string Name, Dictionary<string, string?> Attributes)
{
    public string? this[string attribute] => Attributes.GetValueOrDefault(attribute);
}

/// <summary>The parts of an .xlsx or .xlsm file, open for reading.</summary>
internal sealed class XlsxPackage : IDisposable
{
    private readonly Stream stream;
    private readonly SpreadsheetDocument document;

    public XlsxPackage(InputFile file)
    {
        stream = file.Open();
        try
        {
            document = SpreadsheetDocument.Open(stream, isEditable: false);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public WorkbookPart Workbook => document.WorkbookPart ?? throw new InvalidDataException("It holds no workbook.");

    /// <summary>The file itself, or a mended copy if the SDK would refuse it or overlook a part of it.</summary>
    public static InputFile Readable(InputFile file) => IsSound(file) ? file : PackageRepair.Mended(file);

    /// <summary>
    /// Streamed, because loading a whole part would overflow the stack if it were nested very deeply.
    /// </summary>
    public static IEnumerable<PartElement> Elements(OpenXmlPart? part)
    {
        if (part is null)
            yield break;
        using var reader = OpenXmlReader.Create(part);
        var section = "";
        while (reader.Read())
        {
            if (!reader.IsStartElement || reader.Depth > 2)
                continue;
            if (reader.Depth == 1)
                section = reader.LocalName;
            var attributes = reader.Attributes.DistinctBy(one => one.LocalName);
            yield return new(
                section,
                reader.LocalName,
                attributes.ToDictionary(one => one.LocalName, string? (one) => one.Value)
            );
        }
    }

    public static Stream Content(OpenXmlPart part) => part.GetStream(FileMode.Open, FileAccess.Read);

    /// <summary>False for a chart, or a sheet of macros.</summary>
    public bool IsWorksheet(string id) => Workbook.TryGetPartById(id, out var part) && part is WorksheetPart;

    public Stream Worksheet(string id) => Content(Workbook.GetPartById(id));

    public void Dispose()
    {
        document.Dispose();
        stream.Dispose();
    }

    private static bool IsSound(InputFile file)
    {
        try
        {
            using var zip = new ZipArchive(file.Open());
            using var package = new XlsxPackage(file);
            var workbook = package.Workbook;
            var lacksStrings = workbook.SharedStringTablePart is null && Holds(zip, PackageRepair.StringsPath);
            var lacksStyles = workbook.WorkbookStylesPart is null && Holds(zip, PackageRepair.StylesPath);
            return !lacksStrings && !lacksStyles && workbook.WorksheetParts.Any();
        }
        catch (Exception failure) when (Damage.IsSignOfIt(failure))
        {
            return false;
        }

        static bool Holds(ZipArchive zip, string path) => PackageRepair.Find(zip, path) is not null;
    }
}
