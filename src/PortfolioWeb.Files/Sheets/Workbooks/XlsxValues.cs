using System.Globalization;
using System.Xml;
using DocumentFormat.OpenXml.Packaging;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>Gives a written value its meaning, from the workbook's strings, styles and date system.</summary>
internal sealed class XlsxValues(WorkbookPart workbook, bool countsFrom1904)
{
    private const int DaysFrom1900To1904 = 1_462;

    // Spreadsheets count a 29 February 1900, which there never was.
    private const int FalseLeapDay = 60;

    // The days that a DateTime can be made from: the years 100 to 9999.
    private const double FirstDay = -657_434;
    private const double LastDay = 2_958_465.999;

    private readonly List<string> strings = StringsOf(workbook.SharedStringTablePart);
    private readonly List<NumberFormat> formats = FormatsOf(workbook.WorkbookStylesPart);

    public static double? NumberIn(string? value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    public WorkbookCell Of(in XmlCell cell)
    {
        if (cell.Value is not { Length: > 0 } value)
            return default;
        return cell.Type switch
        {
            "s" => new(strings[int.Parse(value, CultureInfo.InvariantCulture)]),
            "str" or "inlineStr" or "e" => new(EscapedText.Read(value)),
            "b" => WorkbookCell.Of(SheetXml.IsTrue(value)),
            "d" => IsoDate(value),
            _ => NumberIn(value) is { } number ? Formatted(number, cell.Style) : new(value),
        };
    }

    private static List<string> StringsOf(SharedStringTablePart? part)
    {
        if (part is null)
            return [];
        using var content = XlsxPackage.Content(part);
        return SheetXml.SharedStrings(content);
    }

    /// <summary>By the index of a cell's style.</summary>
    private static List<NumberFormat> FormatsOf(WorkbookStylesPart? part)
    {
        var defined = new Dictionary<int, NumberFormat>();
        var used = new List<int>();
        foreach (var element in XlsxPackage.Elements(part))
        {
            var id = int.TryParse(element["numFmtId"], out var given) ? given : 0;
            if (element is { Section: "numFmts", Name: "numFmt" })
                defined[id] = NumberFormat.Parse(element["formatCode"] ?? "");
            else if (element is { Section: "cellXfs", Name: "xf" })
                used.Add(id);
        }

        return used.ConvertAll(id => defined.GetValueOrDefault(id) ?? NumberFormat.BuiltIn(id));
    }

    // A zone is dropped, as it is from a date in text.
    private static WorkbookCell IsoDate(string value)
    {
        if (value.StartsWith("PT", StringComparison.Ordinal))
            return WorkbookCell.Of(XmlConvert.ToTimeSpan(value));
        var isTimeAlone = value.TrimStart('T') is [_, _, ':', ..];
        var dated = isTimeAlone ? $"1899-12-30T{value.TrimStart('T')}" : value;
        if (!DateTimeOffset.TryParse(dated, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time))
            return new(value);

        // Excel writes out the rounding error of its day number, as in 08:29:59.99999997.
        var milliseconds = Math.Round(time.TimeOfDay.TotalMilliseconds);
        return WorkbookCell.Of(time.Date.AddMilliseconds(milliseconds));
    }

    private WorkbookCell Formatted(double number, int style)
    {
        var format = style >= 0 && style < formats.Count ? formats[style] : NumberFormat.General;
        if (format.Kind == NumberKind.Duration && Math.Abs(number) < LastDay)
            return WorkbookCell.Of(TimeSpan.FromMilliseconds(Math.Round(number * TimeSpan.MillisecondsPerDay)));
        if (format.Kind == NumberKind.Date && DayOf(number) is > FirstDay and < LastDay and var day)
            return WorkbookCell.Of(DateTime.FromOADate(day));
        return new(number, format);
    }

    private double DayOf(double serial)
    {
        if (countsFrom1904)
            return serial + DaysFrom1900To1904;
        return serial is >= 0 and < FalseLeapDay ? serial + 1 : serial;
    }
}
