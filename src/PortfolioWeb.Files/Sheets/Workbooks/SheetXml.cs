using System.Text;
using System.Xml;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>A cell as the file writes it.</summary>
/// <param name="Type">Such as "s" for a shared string. Null for a number.</param>
/// <param name="Value">Null when the file gives none, not even an empty one.</param>
/// <param name="Formula">Empty when it is shared with an earlier cell.</param>
internal readonly record struct XmlCell(
    int Row,
    int Column,
    bool IsRowHidden,
    string? Type,
    int Style,
    string? Value,
    string? Formula
);

/// <summary>
/// Reads the parts of a workbook that can be very large. The SDK's own reader makes several objects for each element,
/// which is too slow for millions of cells. Namespaces are ignored, so Strict Open XML reads the same.
/// </summary>
internal static class SheetXml
{
    private static readonly XmlReaderSettings Settings = new()
    {
        IgnoreComments = true,
        IgnoreWhitespace = true,
        IgnoreProcessingInstructions = true,
    };

    /// <summary>An attribute of XML's boolean type.</summary>
    public static bool IsTrue(string? value) => value?.Trim().ToLowerInvariant() is "1" or "true";

    /// <summary>A row or a cell that does not say where it is follows the one before.</summary>
    public static IEnumerable<XmlCell> Cells(Stream part)
    {
        using var xml = XmlReader.Create(part, Settings);
        if (!MoveTo(xml, "sheetData"))
            yield break;

        var depth = xml.Depth;
        var row = 0;
        var column = -1;
        var isHidden = false;
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            if (xml.LocalName == "row")
            {
                var isInOrder = int.TryParse(xml.GetAttribute("r"), out var number) && number >= Math.Max(row, 1);
                row = isInOrder ? number : checked(row + 1);
                column = -1;
                isHidden = IsTrue(xml.GetAttribute("hidden")) || xml.GetAttribute("ht") is "0" or "0.0";
            }
            else if (xml.LocalName == "c" && row > 0)
            {
                var cell = CellAt(xml, row, column + 1, isHidden);
                column = cell.Column;
                yield return cell;
            }
        }
    }

    public static List<string> SharedStrings(Stream part)
    {
        using var xml = XmlReader.Create(part, Settings);
        var strings = new List<string>();
        while (MoveTo(xml, "si"))
            strings.Add(EscapedText.Read(RichText(xml)));
        return strings;
    }

    public static List<CellRange> Merges(Stream part)
    {
        using var xml = XmlReader.Create(part, Settings);
        var ranges = new List<CellRange>();
        while (MoveTo(xml, "mergeCell"))
        {
            if (CellRange.Parse(xml.GetAttribute("ref")) is { } range)
                ranges.Add(range);
        }

        return ranges;
    }

    /// <summary>
    /// Merges are listed after the last row. Looking for the word is many times quicker than parsing.
    /// </summary>
    public static bool MayHaveMerges(Stream part)
    {
        var word = "mergeCell"u8;
        var buffer = new byte[1 << 16];
        var kept = 0;
        while (part.Read(buffer.AsSpan(kept)) is > 0 and var read)
        {
            var bytes = buffer.AsSpan(0, kept + read);
            var isUtf16 = bytes.Contains((byte)0);
            if (isUtf16 || bytes.IndexOf(word) >= 0)
                return true;
            kept = Math.Min(word.Length, bytes.Length);
            bytes[^kept..].CopyTo(buffer);
        }

        return false;
    }

    private static bool MoveTo(XmlReader xml, string element)
    {
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && xml.LocalName == element)
                return true;
        }

        return false;
    }

    private static XmlCell CellAt(XmlReader xml, int row, int column, bool isRowHidden)
    {
        var isEmpty = xml.IsEmptyElement;
        var depth = xml.Depth;
        string? type = null;
        var style = 0;
        while (xml.MoveToNextAttribute())
        {
            if (xml.LocalName == "r")
                column = CellRange.ColumnOf(xml.Value) ?? column;
            else if (xml.LocalName == "t")
                type = xml.Value;
            else if (xml.LocalName == "s" && int.TryParse(xml.Value, out var index))
                style = index;
        }

        string? value = null;
        string? formula = null;
        while (!isEmpty && xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType != XmlNodeType.Element || xml.Depth > depth + 1)
                continue;
            if (xml.LocalName == "f")
                formula = Content(xml);
            else if (xml.LocalName == "v" && string.IsNullOrEmpty(value))
                value = Content(xml);
            else if (xml.LocalName == "is")
                value = RichText(xml);
        }

        return new(row, column, isRowHidden, type, style, value, formula);
    }

    /// <summary>The runs of a string joined, without the phonetic guides of Japanese text.</summary>
    private static string RichText(XmlReader xml)
    {
        if (xml.IsEmptyElement)
            return "";
        var depth = xml.Depth;
        var text = new StringBuilder();
        var isPhonetic = false;
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            if (xml.Depth == depth + 1)
                isPhonetic = xml.LocalName == "rPh";
            if (xml.LocalName == "t" && !isPhonetic)
                text.Append(Content(xml));
        }

        return text.ToString();
    }

    /// <summary>Leaves the reader on the element's end, as the loops above need.</summary>
    private static string Content(XmlReader xml)
    {
        if (xml.IsEmptyElement || !xml.Read() || xml.NodeType == XmlNodeType.EndElement)
            return "";
        return xml.ReadContentAsString();
    }
}
