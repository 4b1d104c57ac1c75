using System.Text.Json;
using System.Xml;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Trials;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.SipMath;

/// <summary>
/// Reads a SIPmath library, as XML or CSV with its trials or as 3.0 JSON with recipes for them, into a trials table.
/// </summary>
internal static class SipLibrary
{
    private static readonly string[] XmlSigns = ["<SLURP", "<SIP"];
    private static readonly string[] JsonSigns =
    [
        "\"sips\"",
        "sipModel",
        "\"SIPmath_",
        "\"U01\"",
        "\"globalVariables\"",
    ];

    /// <summary>Null when the file is no such library.</summary>
    public static Sheet? In(InputFile file, Report report)
    {
        using var stream = file.Open();
        using var text = new StreamReader(stream);
        var buffer = new char[2048];
        var head = new string(buffer, 0, text.ReadBlock(buffer)).TrimStart();
        var isXml =
            head.StartsWith('<') && XmlSigns.Any(sign => head.Contains(sign, StringComparison.OrdinalIgnoreCase));
        var isJson = head.StartsWith('{') && JsonSigns.Any(head.Contains);
        if (!isXml && !isJson)
            return SipToolsCsv.In(file, head);

        var columns = isXml ? FromXml(stream, file.Name) : FromJson(head + text.ReadToEnd(), file.Name, report);
        if (columns.Count == 0)
        {
            throw new BadInputException(
                "The SIPmath library holds no SIP. Export it again with one for each project.",
                file.Name
            );
        }

        return MemoryTable.OfColumns("trials", columns).AsSheet(file.Name) with
        {
            IsLibrary = true,
        };
    }

    private static List<(string, ReadOnlyMemory<double>)> FromXml(Stream stream, string source)
    {
        List<(string, ReadOnlyMemory<double>)> columns = [];
        var cells = 0L;
        stream.Position = 0;
        using var xml = XmlReader.Create(stream);
        while (!xml.EOF)
        {
            if (xml.NodeType != XmlNodeType.Element || !Names.Same(xml.LocalName, "SIP"))
            {
                if (Names.Same(xml.LocalName, "SLURP") && Names.Same(xml.GetAttribute("coherent"), "false"))
                {
                    throw new BadInputException(
                        "The library says that its SIPs are not coherent, so their trials do not belong together. "
                            + "Export a coherent one.",
                        source
                    );
                }
                xml.Read();
                continue;
            }

            var name = xml.GetAttribute("name");
            var count = xml.GetAttribute("count")?.Trim();
            var type = xml.GetAttribute("type");
            var line = ((IXmlLineInfo)xml).LineNumber;
            var parts = xml.ReadElementContentAsString().Trim().TrimEnd(',').Split(',', StringSplitOptions.TrimEntries);
            var values = Array.ConvertAll(parts, part => NumberText.Parse(part, DecimalMark.Point) ?? double.NaN);
            cells += values.Length;
            if (WhyNot(name, type, count, values, cells) is { } problem)
                throw new BadInputException([new(problem, source, line, name)]);
            columns.Add((name!, values));
        }

        return columns;
    }

    /// <summary>What is wrong with a SIP, or null.</summary>
    /// <param name="cells">How many values the library has, up to and including this SIP's.</param>
    private static string? WhyNot(string? name, string? type, string? count, double[] values, long cells)
    {
        if (string.IsNullOrWhiteSpace(name))
            return "The SIP has no name. Name it after its project's id.";
        if (type is not null && !Names.Same(type, "CSV"))
            return $"The SIP is of type {type}. Export it with type CSV.";
        var wrong = Array.FindIndex(values, double.IsNaN);
        if (wrong >= 0)
            return $"Trial {wrong + 1:N0} is not a number. Give every trial a number, with a decimal point.";
        if (count is not null && count != $"{values.Length}")
            return $"The SIP says that it has {count} trials, and has {values.Length}. Export it again.";
        if (cells > SizeLimits.TrialCells)
            return $"A study can have {SizeLimits.TrialCells:N0} trial values in all. Export fewer.";
        return null;
    }

    private static List<(string, ReadOnlyMemory<double>)> FromJson(string json, string source, Report report)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            var columns = new SipRecipes(document.RootElement, source).Trials();
            var count = columns.FirstOrDefault().Values.Length;
            report.Note(source, $"{count:N0} trials were made from the library's own distributions and random seeds.");
            return columns;
        }
        catch (Exception wrong)
            when (wrong
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
                        or IndexOutOfRangeException
            )
        {
            throw new BadInputException([
                new(
                    "This is not a complete SIPmath 3.0 library: a part is missing or malformed. Export it again.",
                    source,
                    (int?)(wrong as JsonException)?.LineNumber + 1
                ),
            ]);
        }
    }
}
