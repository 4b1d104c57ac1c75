using System.IO.Compression;
using System.Xml;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>
/// Scripts write packages that the SDK refuses: with no content types, with backslashes in paths, or with links to
/// parts that are not there. This copies the parts that hold data into a sound package.
/// </summary>
internal static class PackageRepair
{
    public const string WorkbookPath = "xl/workbook.xml";
    public const string StringsPath = "xl/sharedStrings.xml";
    public const string StylesPath = "xl/styles.xml";

    private const string LinksPath = "xl/_rels/workbook.xml.rels";

    public static ZipArchiveEntry? Find(ZipArchive zip, string path) =>
        zip.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').TrimStart('/').Equals(path, StringComparison.OrdinalIgnoreCase)
        );

    public static InputFile Mended(InputFile file)
    {
        using var zip = new ZipArchive(file.Open());
        var links = Links(Needed(zip, LinksPath));

        using var copy = new MemoryStream();
        using (var document = SpreadsheetDocument.Create(copy, SpreadsheetDocumentType.Workbook, autoSave: false))
        {
            var workbook = document.AddWorkbookPart();
            Fill(workbook, Needed(zip, WorkbookPath));
            foreach (var link in links.Where(link => link.Kind == "worksheet").DistinctBy(link => link.Path))
                Fill(workbook.AddNewPart<WorksheetPart>(link.Id), Needed(zip, link.Path));
            if (Linked("sharedStrings", StringsPath) is { } strings)
                Fill(workbook.AddNewPart<SharedStringTablePart>(), strings);
            if (Linked("styles", StylesPath) is { } styles)
                Fill(workbook.AddNewPart<WorkbookStylesPart>(), styles);
        }

        return InputFile.Of(file.Name, copy.ToArray());

        ZipArchiveEntry? Linked(string kind, string usualPath) =>
            Find(zip, links.Find(link => link.Kind == kind)?.Path ?? usualPath) ?? Find(zip, usualPath);
    }

    private static ZipArchiveEntry Needed(ZipArchive zip, string path) =>
        Find(zip, path) ?? throw new InvalidDataException($"The workbook lacks {path}.");

    private static void Fill(OpenXmlPart part, ZipArchiveEntry entry)
    {
        using var content = entry.Open();
        part.FeedData(content);
    }

    private static List<Link> Links(ZipArchiveEntry entry)
    {
        using var xml = XmlReader.Create(entry.Open(), new() { CloseInput = true });
        var links = new List<Link>();
        while (xml.Read())
        {
            if (xml.LocalName != "Relationship" || xml.GetAttribute("Id") is not { } id)
                continue;
            var kind = (xml.GetAttribute("Type") ?? "").Split('/')[^1];
            var target = (xml.GetAttribute("Target") ?? "").Replace('\\', '/');
            var isFromRoot = target.StartsWith('/') || target.StartsWith("xl/", StringComparison.Ordinal);
            var path = isFromRoot ? target : $"xl/{target}";
            links.Add(new(id, kind, path.Replace("xl/../", "").Replace("/./", "/").TrimStart('/')));
        }

        return links;
    }

    private sealed record Link(string Id, string Kind, string Path);
}
