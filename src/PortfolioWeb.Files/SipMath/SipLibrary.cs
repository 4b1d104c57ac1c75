using System.Text.Json;
using System.Xml;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.SipMath;

/// <summary>Reads a SIPmath library, as XML with its trials or as 3.0 JSON with recipes for them, into a trials table.</summary>
internal static class SipLibrary
{
    /// <summary>Null when the file is no such library.</summary>
    public static Sheet? In(InputFile file, Report report)
    {
        using var stream = file.Open();
        using var text = new StreamReader(stream);
        var buffer = new char[2048];
        var head = new string(buffer, 0, text.ReadBlock(buffer)).TrimStart();
        var columns = head switch
        {
            ['<', ..]
                when head.Contains("<SLURP", StringComparison.OrdinalIgnoreCase)
                    || head.Contains("<SIP", StringComparison.OrdinalIgnoreCase) => FromXml(stream, file.Name),
            ['{', ..]
                when (
                    head.Contains("\"sips\"")
                    || head.Contains("sipModel")
                    || head.Contains("\"SIPmath_")
                    || head.Contains("\"U01\"")
                ) => FromJson(head + text.ReadToEnd(), file.Name, report),
            _ => null,
        };
        if (columns is { Count: 0 })
        {
            throw new BadInputException(
                "The SIPmath library holds no SIP. Export it again with one for each project.",
                file.Name
            );
        }
        return columns is null
            ? null
            : MemoryTable.OfColumns("trials", columns).AsSheet(file.Name) with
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
                        "The library says that its SIPs are not coherent, so their trials do not belong together. Export a coherent one.",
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
            var wrong = Array.FindIndex(values, double.IsNaN);
            var problem =
                string.IsNullOrWhiteSpace(name) ? "The SIP has no name. Name it after its project's id."
                : type is not null && !Names.Same(type, "CSV") ? $"The SIP is of type {type}. Export it with type CSV."
                : wrong >= 0 ? $"Trial {wrong + 1:N0} is not a number. Give every trial a number, with a decimal point."
                : count is not null && count != $"{values.Length}"
                    ? $"The SIP says that it has {count} trials, and has {values.Length}. Export it again."
                : (cells += values.Length) > SizeLimits.TrialCells
                    ? $"A study can have {SizeLimits.TrialCells:N0} trial values in all. Export fewer."
                : null;
            if (problem is not null)
                throw new BadInputException([new(problem, source, line, name)]);
            columns.Add((name!, values));
        }

        return columns;
    }

    private static List<(string, ReadOnlyMemory<double>)> FromJson(string json, string source, Report report)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            var columns = new SipRecipes(document.RootElement, source).Trials();
            report.Note(
                source,
                $"{SipRecipes.Count:N0} trials were made from the library's own distributions and random seeds."
            );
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
