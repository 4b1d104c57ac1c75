using System.Globalization;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>Text, a number with its format, or a blank. Dates, times and truth values are held as text.</summary>
internal readonly struct WorkbookCell
{
    // A spreadsheet counts days from here, so a cell with only a time of day falls on one of these dates.
    private const int YearBeforeFirstDay = 1899;
    private static readonly DateTime DayZeroOf1904 = new(1904, 1, 1);

    private readonly string? text;
    private readonly double number;
    private readonly NumberFormat? format;

    public WorkbookCell(string text) => this.text = text;

    public WorkbookCell(double number, NumberFormat format)
    {
        this.number = number;
        this.format = format;
    }

    public bool IsBlank => format is null && string.IsNullOrEmpty(text);

    /// <summary>Not trimmed. A number is written out only when this is asked for.</summary>
    public string Text => format?.Show(number) ?? text ?? "";

    public double? Stored => format?.Meaning(number);

    public static WorkbookCell Of(bool truth) => new(truth ? "TRUE" : "FALSE");

    public static WorkbookCell Of(TimeSpan duration) => new(duration.ToString("c", CultureInfo.InvariantCulture));

    public static WorkbookCell Of(DateTime time)
    {
        var isTimeOfDay = time.Year == YearBeforeFirstDay || time.Date == DayZeroOf1904;
        return new(
            isTimeOfDay ? time.ToString("HH:mm:ss", CultureInfo.InvariantCulture) : TimeSeries.DateText.Write(time)
        );
    }
}
