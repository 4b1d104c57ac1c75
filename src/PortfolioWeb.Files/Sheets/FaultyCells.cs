using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace PortfolioWeb.Files.Sheets;

/// <summary>
/// Finds error values, and formulas saved without a result, as programs other than spreadsheets write them. The
/// workbook reader shows these as blanks, and a blank cost would count as 0.
/// </summary>
internal static class FaultyCells
{
    public const string Uncalculated = "#UNCALCULATED";

    /// <summary>Null for the old .xls format, where they cannot be found.</summary>
    public static Dictionary<(int Row, int Column), string>? In(InputFile file, string sheetName)
    {
        Dictionary<(int, int), string> cells = [];
        using var stream = file.Open();
        if (!SheetFinder.IsZip(stream))
            return null;
        using var zip = new ZipArchive(stream);
        var id = Elements(zip, "xl/workbook.xml", "sheet")
            .FirstOrDefault(sheet => (string?)sheet.Attribute("name") == sheetName)
            ?.Attributes()
            .FirstOrDefault(attribute => attribute.Name.LocalName == "id")
            ?.Value;
        var target = (string?)
            Elements(zip, "xl/_rels/workbook.xml.rels", "Relationship")
                .FirstOrDefault(link => (string?)link.Attribute("Id") == id)
                ?.Attribute("Target");
        if (target is null || zip.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}") is not { } entry)
            return cells;

        using var xml = XmlReader.Create(entry.Open(), new() { CloseInput = true });
        var row = 0;
        var column = 0;
        var type = "";
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                case "row":
                    row = int.TryParse(xml.GetAttribute("r"), out var number) ? number : row + 1;
                    column = 0;
                    break;
                case "c":
                    column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
                    type = xml.GetAttribute("t");
                    break;
                case "f" when type is not ("str" or "inlineStr") && xml.Depth == 4:
                    cells[(row, column - 1)] = Uncalculated;
                    break;
                case "v" when cells.Count > 0 || type == "e":
                    if (xml.IsEmptyElement || !xml.Read() || xml.NodeType != XmlNodeType.Text)
                        break;
                    if (type == "e")
                        cells[(row, column - 1)] = xml.Value;
                    else
                        cells.Remove((row, column - 1));
                    break;
            }
        }

        return cells;
    }

    /// <summary>1 for "A7", and 27 for "AA7".</summary>
    private static int ColumnOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (26 * sum) + letter - 'A' + 1);

    private static List<XElement> Elements(ZipArchive zip, string path, string name)
    {
        using var stream = zip.GetEntry(path)?.Open();
        if (stream is null)
            return [];
        var document = XDocument.Load(XmlReader.Create(stream));
        return [.. document.Descendants().Where(element => element.Name.LocalName == name)];
    }
}
