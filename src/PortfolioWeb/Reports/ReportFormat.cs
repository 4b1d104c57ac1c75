using System.Text;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Logging.Abstractions;
using PortfolioWeb.Files.Export;

namespace PortfolioWeb.Reports;

/// <summary>What an export is made from.</summary>
internal interface IReport
{
    string Title { get; }

    /// <summary>The component that writes its board pack.</summary>
    Type Pack { get; }

    Files.Sheets.MemoryTable Csv { get; }

    IEnumerable<Files.Sheets.MemoryTable> Sheets();
}

/// <param name="WriteAsync">Takes a stream that can be read and sought, as a workbook needs.</param>
internal sealed record ReportFormat(string Ending, string MediaType, Func<IReport, Stream, Task> WriteAsync)
{
    public static ReportFormat Workbook { get; } =
        new("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", (report, stream) =>
            Task.Run(() => WorkbookWriter.Write(stream, report.Sheets()))
        );

    public static IReadOnlyList<ReportFormat> All { get; } =
    [
        Workbook,
        new("csv", "text/csv; charset=utf-8", (report, stream) => Task.Run(() => CsvWriter.Write(stream, report.Csv))),
        new("html", "text/html; charset=utf-8", WriteBoardPackAsync),
    ];

    public static ReportFormat? Of(string ending) =>
        All.FirstOrDefault(format => format.Ending.Equals(ending, StringComparison.OrdinalIgnoreCase));

    // Razor encodes every value that it writes, which keeps users' text from becoming markup.
    private static async Task WriteBoardPackAsync(IReport report, Stream stream)
    {
        await using var services = new ServiceCollection().AddCascadingValue(_ => report).BuildServiceProvider();
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        await using var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var pack = await renderer.RenderComponentAsync(report.Pack, ParameterView.Empty);
            pack.WriteHtmlTo(text);
        });
    }
}
