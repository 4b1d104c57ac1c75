using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Library;
using PortfolioWeb.Reports;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Api;

/// <summary>Files to start from, and files to take away.</summary>
internal static class Downloads
{
    public static void Map(RouteGroupBuilder downloads)
    {
        downloads
            .MapGet("/template.xlsx", () =>
                Results.File(Template.Workbook(), ReportFormat.Workbook.MediaType, "portfolioweb-template.xlsx")
            )
            .WithSummary("A workbook to fill in and upload.");
        downloads
            .MapGet("/samples/{key}.zip", (string key, Samples samples) =>
                samples.All.FirstOrDefault(sample => sample.Key == key) is { } sample
                    ? Results.File(samples.Zip(sample), "application/zip", $"{sample.Key}.zip")
                    : Results.NotFound()
            )
            .WithSummary("A bundled sample's tables.");
        downloads
            .MapGet("/studies/{id:guid}.xlsx", StudyAsync)
            .WithSummary("A study as a workbook that can be uploaded again; its latest version by default.");
    }

    public static async Task<IResult> StudyAsync(
        Guid id,
        int? version,
        StudyStore store,
        StudyCache cache,
        Uploads uploads
    )
    {
        if (await store.FindAsync(id, version) is not { } saved)
            return Results.NotFound();

        var tables = StudyTables.Of(await cache.StudyAsync(saved.VersionId));
        return await FileAsync(uploads, $"{saved.Name} v{saved.Version}", ReportFormat.Workbook, file =>
            Task.Run(() => WorkbookWriter.Write(file, tables.Where(table => table.Rows.Skip(1).Any())))
        );
    }

    public static Task<IResult> ReportAsync(Uploads uploads, IReport report, string ending)
    {
        var format = ReportFormat.Of(ending)
            ?? throw new MissingException($"There is no export \"{ending}\". Use xlsx, csv or html.");
        var title = report.Title;
        if (report is ResultReport { Decision: { } decision })
            title += $" decision {decision.Date:yyyy-MM-dd}";
        return FileAsync(uploads, title, format, file => format.WriteAsync(report, file));
    }

    public static RouteHandlerBuilder ProducesReports(this RouteHandlerBuilder route) =>
        route.Produces<Stream>(StatusCodes.Status200OK, ReportFormat.Workbook.MediaType, "text/csv", "text/html");

    private static async Task<IResult> FileAsync(
        Uploads uploads,
        string title,
        ReportFormat format,
        Func<Stream, Task> write
    )
    {
        var file = uploads.Scratch();
        try
        {
            await write(file);
            file.Position = 0;
        }
        catch
        {
            await file.DisposeAsync();
            throw;
        }

        return Results.File(file, format.MediaType, $"{FileNameOf(title)}.{format.Ending}");
    }

    private static string FileNameOf(string title)
    {
        var letters = title.Select(letter =>
            char.IsLetterOrDigit(letter) || letter is '-' or '(' or ')' ? letter : ' '
        );
        var words = string.Concat(letters).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words.DefaultIfEmpty("export"));
    }
}
