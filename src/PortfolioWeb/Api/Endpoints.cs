using System.Text.Json;
using System.Text.Json.Serialization;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Api;

/// <summary>Every route that is not a page.</summary>
internal static class Endpoints
{
    public static IServiceCollection AddApi(this IServiceCollection services) => services
        .ConfigureHttpJsonOptions(http =>
        {
            // A misspelt or missing field must be refused, never ignored.
            var json = http.SerializerOptions;
            (json.UnmappedMemberHandling, json.RespectNullableAnnotations, json.RespectRequiredConstructorParameters) = (JsonUnmappedMemberHandling.Disallow, true, true);
            (json.NumberHandling, json.AllowDuplicateProperties) = (JsonNumberHandling.Strict, false);
            json.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false));
        })
        .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
        .AddProblemDetails()
        .AddOpenApi(options => options.AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new() { Title = "PortfolioWeb", Version = "v1", Description = RunHub.Description };
            return Task.CompletedTask;
        }));

    public static bool IsApi(HttpContext context) => context.Request.Path.StartsWithSegments("/api");

    public static void MapEndpoints(this WebApplication app)
    {
        app.MapOpenApi();
        app.MapHub<RunHub>("/hubs/runs");
        app.MapGet("/healthz", async (Database database, CancellationToken cancel) =>
                await database.IsReachableAsync(cancel) ? Results.Text("Healthy") : Results.Text("Unhealthy", statusCode: StatusCodes.Status503ServiceUnavailable))
            .WithSummary("200 while the server can reach its database, otherwise 503.").WithTags("Health");
        Downloads.Map(app.MapGroup("/downloads").WithTags("Downloads"));

        var api = app.MapGroup("/api").ProducesProblem(StatusCodes.Status400BadRequest).ProducesProblem(StatusCodes.Status404NotFound).ProducesProblem(StatusCodes.Status409Conflict);
        StudyEndpoints.Map(api.MapGroup("").WithTags("Studies"));
        ScenarioEndpoints.Map(api.MapGroup("").WithTags("Scenarios"));
        RunEndpoints.Map(api.MapGroup("").WithTags("Runs"));
        DecisionEndpoints.Map(api.MapGroup("").WithTags("Decisions"));
    }
}
