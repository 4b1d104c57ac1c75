using System.Text.Json;
using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Api;

/// <summary>The address names nothing that is there.</summary>
internal sealed class MissingException(string message) : Exception(message);

/// <summary>Turns what a request is refused into problem details.</summary>
internal static partial class Refusals
{
    public static async Task<T> OrMissing<T>(this Task<T?> finding, string kind)
        where T : class =>
        await finding ?? throw new MissingException($"There is no such {kind}. It may have been deleted.");

    public static void UseRefusals(this IApplicationBuilder app) =>
        app.Use(
            async (context, next) =>
            {
                try
                {
                    await next(context);
                }
                catch (Exception failure)
                    when (!context.Response.HasStarted
                        && !context.RequestAborted.IsCancellationRequested
                        && Describe(failure) is { } problem
                    )
                {
                    if (failure is not BadHttpRequestException && StorageFailure.Describe(failure) is not null)
                        LogStorageFailure(context.RequestServices.GetRequiredService<ILogger<Database>>(), failure);
                    await (
                        problem is Microsoft.AspNetCore.Http.HttpResults.ProblemHttpResult { ProblemDetails: var said }
                        && !Endpoints.IsForPrograms(context)
                        && context.Request.Headers.Accept.ToString().Contains("text/html")
                            ? Results.Text(said.Detail, "text/plain", System.Text.Encoding.UTF8, said.Status)
                            : problem
                    ).ExecuteAsync(context);
                }
            }
        );

    private static IResult? Describe(Exception failure) =>
        failure switch
        {
            BadInputException bad => Problem(StatusCodes.Status400BadRequest, bad.Problems),
            MissingException => Results.Problem(failure.Message, statusCode: StatusCodes.Status404NotFound),
            StaleException => Results.Problem(failure.Message, statusCode: StatusCodes.Status409Conflict),
            ForbiddenException => Results.Problem(failure.Message, statusCode: StatusCodes.Status403Forbidden),
            BusyException => Results.Problem(failure.Message, statusCode: StatusCodes.Status429TooManyRequests),
            BadHttpRequestException
            {
                InnerException: Microsoft.AspNetCore.Antiforgery.AntiforgeryValidationException
            } => Results.Problem(
                "The form has expired. Go back, reload the page and try again.",
                statusCode: StatusCodes.Status400BadRequest
            ),
            BadHttpRequestException { InnerException: JsonException json } => Problem(
                StatusCodes.Status400BadRequest,
                [
                    new(
                        $"{Plain(json)} See /openapi/v1.json.",
                        "request body",
                        Column: json.Path is "$" ? null : json.Path?.TrimStart('$', '.')
                    ),
                ]
            ),
            BadHttpRequestException { StatusCode: StatusCodes.Status400BadRequest } bad
                when Unbound().Match(bad.Message) is { Success: true } parameter => Problem(
                bad.StatusCode,
                [
                    new(
                        $"\"{parameter.Groups[2]}\" is not a value that it can take. See /openapi/v1.json.",
                        parameter.Groups[1].Value
                    ),
                ]
            ),
            BadHttpRequestException { StatusCode: StatusCodes.Status400BadRequest } bad
                when bad.Message.Contains("\"body\"", StringComparison.Ordinal) => Problem(
                bad.StatusCode,
                [new("It is missing. Send JSON, if only {}.", "request body")]
            ),
            BadHttpRequestException bad => Results.Problem(bad.Message, statusCode: bad.StatusCode),
            _ => StorageFailure.Describe(failure) is { } words
                ? Results.Problem(
                    $"Nothing was changed. {words}",
                    statusCode: StorageFailure.IsFull(failure)
                        ? StatusCodes.Status507InsufficientStorage
                        : StatusCodes.Status503ServiceUnavailable
                )
                : null,
        };

    [LoggerMessage(LogLevel.Error, "A request could not use the storage.")]
    private static partial void LogStorageFailure(ILogger logger, Exception failure);

    private static IResult Problem(int status, IReadOnlyList<Problem> problems) =>
        Results.Problem(
            problems.Count == 1 ? $"{problems[0]}" : $"{problems[0]} There are {problems.Count:N0} problems in all.",
            statusCode: status,
            extensions: new Dictionary<string, object?>
            {
                ["problems"] = problems.Select(problem => new
                {
                    File = problem.Source,
                    problem.Row,
                    problem.Column,
                    problem.Message,
                }),
            }
        );

    // The framework's messages name its own types.
    private static string Plain(JsonException failure) =>
        failure.Message switch
        {
            var text when text.Contains("could not be mapped", StringComparison.Ordinal) => "There is no such field.",
            var text when text.Contains("missing required", StringComparison.Ordinal) =>
                $"A field is missing: {text[(text.LastIndexOf(':') + 1)..].Trim()}",
            var text when text.Contains("Duplicate", StringComparison.Ordinal) => "The field is given twice.",
            var text
                when text.Contains("allow", StringComparison.Ordinal)
                    && text.Contains("null", StringComparison.Ordinal) => "It cannot be null.",
            var text when text.Contains("could not be converted", StringComparison.Ordinal) =>
                $"The value is of the wrong kind.{(text.Contains(nameof(DateOnly), StringComparison.Ordinal) || failure.Path == "$.date" ? " Write a date like 2027-03-01." : "")}",
            _ => "It is not well-formed JSON.",
        };

    [GeneratedRegex(@"^Failed to bind parameter "".* (\w+)"" from ""(.*)""")]
    private static partial Regex Unbound();
}
