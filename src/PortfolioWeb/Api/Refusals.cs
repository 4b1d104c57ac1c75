using System.Text.Json;
using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Api;

/// <summary>The address names nothing that is there.</summary>
internal sealed class MissingException(string message) : Exception(message);

/// <summary>Turns what the API refuses into problem details.</summary>
internal static partial class Refusals
{
    public static async Task<T> OrMissing<T>(this Task<T?> finding, string kind)
        where T : class => await finding ?? throw new MissingException($"There is no such {kind}. It may have been deleted.");

    public static void UseRefusals(this IApplicationBuilder app) => app.UseStatusCodePages().Use(async (context, next) =>
    {
        try
        {
            await next(context);
        }
        catch (Exception failure) when (!context.Response.HasStarted && Describe(failure) is { } problem)
        {
            await problem.ExecuteAsync(context);
        }
    });

    private static IResult? Describe(Exception failure) => failure switch
    {
        BadInputException bad => Problem(StatusCodes.Status400BadRequest, bad.Problems),
        MissingException => Results.Problem(failure.Message, statusCode: StatusCodes.Status404NotFound),
        StaleException => Results.Problem(failure.Message, statusCode: StatusCodes.Status409Conflict),
        BadHttpRequestException { InnerException: JsonException json } => Problem(StatusCodes.Status400BadRequest, [new($"{Plain(json.Message)} See /openapi/v1.json.", "request body", Column: json.Path)]),
        BadHttpRequestException bad => Results.Problem(bad.Message, statusCode: bad.StatusCode),
        _ => null,
    };

    private static IResult Problem(int status, IReadOnlyList<Problem> problems) => Results.Problem(
        problems.Count == 1 ? $"{problems[0]}" : $"{problems[0]} There are {problems.Count:N0} problems in all.",
        statusCode: status,
        extensions: new Dictionary<string, object?> { ["problems"] = problems.Select(problem => new { File = problem.Source, problem.Row, problem.Column, problem.Message }) });

    private static string Plain(string message) => Internals().Replace(message, "");

    [GeneratedRegex(@"PortfolioWeb\.(\w+\.)+|\.NET | Path: .*$| Consider updating.*$")]
    private static partial Regex Internals();
}
