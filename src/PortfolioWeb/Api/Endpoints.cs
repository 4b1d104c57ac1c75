using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Api;

/// <summary>Every route that is not a page.</summary>
internal static class Endpoints
{
    private const string WorkbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    public static void MapEndpoints(this WebApplication app)
    {
        app.MapOpenApi();
        app.MapHub<RunHub>("/hubs/runs");
        app.MapGet("/healthz", async (Database database, CancellationToken cancel) =>
                await database.IsReachableAsync(cancel) ? Results.Text("Healthy") : Results.Text("Unhealthy", statusCode: StatusCodes.Status503ServiceUnavailable))
            .WithSummary("200 while the server can reach its database, otherwise 503.");
        app.MapGet("/downloads/template.xlsx", () => Results.File(Template.Workbook(), WorkbookType, "portfolioweb-template.xlsx"))
            .WithSummary("A workbook to fill in and upload.");
        app.MapGet("/downloads/samples/{key}.zip", (string key, Samples samples) =>
                samples.All.FirstOrDefault(sample => sample.Key == key) is { } sample ? Results.File(samples.Zip(sample), "application/zip", $"{sample.Key}.zip") : Results.NotFound())
            .WithSummary("A bundled sample's tables.");
        app.MapGet("/downloads/studies/{id:guid}.xlsx", ExportAsync).WithSummary("A study as a workbook that can be uploaded again; its latest version by default.");
    }

    private static async Task<IResult> ExportAsync(Guid id, int? version, StudyStore store, StudyCache cache, Uploads uploads)
    {
        if (await store.FindAsync(id, version) is not { } saved)
            return Results.NotFound();
        var tables = StudyTables.Of(await cache.StudyAsync(saved.VersionId));
        var file = uploads.Scratch();
        WorkbookWriter.Write(file, tables.Where(table => table.Rows.Skip(1).Any()));
        file.Position = 0;
        var name = string.Concat(saved.Name.Select(letter => char.IsLetterOrDigit(letter) || letter is '-' or '(' or ')' ? letter : ' ')).Trim();
        return Results.File(file, WorkbookType, $"{name} v{saved.Version}.xlsx");
    }
}
