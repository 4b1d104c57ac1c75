using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.OpenApi;

namespace PortfolioWeb.Api;

/// <summary>Every route that is not a page.</summary>
internal static class Endpoints
{
    public static IServiceCollection AddApi(this IServiceCollection services) =>
        services
            .ConfigureHttpJsonOptions(http => ConfigureJson(http.SerializerOptions))
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .AddProblemDetails(problems => problems.CustomizeProblemDetails = ExplainForbidden)
            .AddOpenApi(options => options.AddDocumentTransformer((document, _, _) => DescribeAsync(document)));

    public static bool IsApi(HttpContext context) => context.Request.Path.StartsWithSegments("/api");

    /// <summary>Routes that take a token, and answer 401 in place of a redirect.</summary>
    public static bool IsForPrograms(HttpContext context) =>
        IsApi(context)
        || context.Request.Path.StartsWithSegments("/hubs")
        || context.Request.Path.StartsWithSegments("/downloads");

    public static void MapEndpoints(this WebApplication app)
    {
        app.MapOpenApi().AllowAnonymous();
        app.MapHub<RunHub>("/hubs/runs");
        Downloads.Map(app.MapGroup("/downloads").WithTags("Downloads"));

        var api = app.MapGroup("/api");
        foreach (var status in (int[])[400, 401, 403, 404, 409, 429])
            api.ProducesProblem(status);
        StudyEndpoints.Map(api.MapGroup("").WithTags("Studies"));
        VersionEndpoints.Map(api.MapGroup("").WithTags("Studies"));
        ScenarioEndpoints.Map(api.MapGroup("").WithTags("Scenarios"));
        RunEndpoints.Map(api.MapGroup("").WithTags("Runs"));
        DecisionEndpoints.Map(api.MapGroup("").WithTags("Decisions"));
        ReplanEndpoints.Map(api.MapGroup("").WithTags("Planning again"));
        PriorityEndpoints.Map(api.MapGroup("").WithTags("Priority lists"));
        AccessEndpoints.Map(api.MapGroup("").WithTags("Access"));
    }

    private static void ConfigureJson(JsonSerializerOptions json)
    {
        // A misspelt or missing field must be refused, never ignored.
        json.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        json.RespectNullableAnnotations = true;
        json.RespectRequiredConstructorParameters = true;
        json.NumberHandling = JsonNumberHandling.Strict;
        json.AllowDuplicateProperties = false;
        json.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false));
    }

    private static void ExplainForbidden(ProblemDetailsContext failed)
    {
        if (failed.ProblemDetails.Status == StatusCodes.Status403Forbidden)
            failed.ProblemDetails.Detail ??= "Your role, or the token's, does not include this. Ask an administrator.";
    }

    private static Task DescribeAsync(OpenApiDocument document)
    {
        document.Info = new()
        {
            Title = "PortfolioWeb",
            Version = "v1",
            Description = RunHub.Description,
        };
        var token = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "An API token. Not needed where Auth:Mode is Local.",
        };
        document.AddComponent<IOpenApiSecurityScheme>("token", token);
        document.Security = [new() { [new("token", document)] = [] }];
        return Task.CompletedTask;
    }
}
