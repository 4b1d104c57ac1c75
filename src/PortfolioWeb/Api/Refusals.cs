using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Http.HttpResults;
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
                    await AsTheCallerReads(problem, context).ExecuteAsync(context);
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
            BadHttpRequestException bad => DescribeRequest(bad),
            _ => DescribeStorage(failure),
        };

    private static IResult DescribeRequest(BadHttpRequestException bad)
    {
        if (bad.InnerException is AntiforgeryValidationException)
        {
            return Results.Problem(
                "The form has expired. Go back, reload the page and try again.",
                statusCode: StatusCodes.Status400BadRequest
            );
        }

        if (bad.InnerException is JsonException json)
        {
            var field = json.Path is "$" ? null : json.Path?.TrimStart('$', '.');
            var problem = new Problem($"{Plain(json)} See /openapi/v1.json.", "request body", Column: field);
            return Problem(StatusCodes.Status400BadRequest, [problem]);
        }

        if (bad.StatusCode == StatusCodes.Status400BadRequest)
        {
            if (Unbound().Match(bad.Message) is { Success: true } parameter)
            {
                var message = $"\"{parameter.Groups[2]}\" is not a value that it can take. See /openapi/v1.json.";
                return Problem(bad.StatusCode, [new(message, parameter.Groups[1].Value)]);
            }

            if (bad.Message.Contains("\"body\"", StringComparison.Ordinal))
                return Problem(bad.StatusCode, [new("It is missing. Send JSON, if only {}.", "request body")]);
        }

        return Results.Problem(bad.Message, statusCode: bad.StatusCode);
    }

    private static IResult? DescribeStorage(Exception failure)
    {
        if (StorageFailure.Describe(failure) is not { } words)
            return null;

        var status = StorageFailure.IsFull(failure)
            ? StatusCodes.Status507InsufficientStorage
            : StatusCodes.Status503ServiceUnavailable;
        return Results.Problem($"Nothing was changed. {words}", statusCode: status);
    }

    /// <summary>A person in a browser gets the plain sentence, and a program the problem details.</summary>
    private static IResult AsTheCallerReads(IResult problem, HttpContext context)
    {
        var wantsPage =
            !Endpoints.IsForPrograms(context) && context.Request.Headers.Accept.ToString().Contains("text/html");
        if (wantsPage && problem is ProblemHttpResult { ProblemDetails: var details })
            return Results.Text(details.Detail, "text/plain", Encoding.UTF8, details.Status);
        return problem;
    }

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

    /// <summary>The framework's messages name its own types, so they are put into a user's words.</summary>
    private static string Plain(JsonException failure)
    {
        var text = failure.Message;
        if (Says("could not be mapped"))
            return "There is no such field.";
        if (Says("missing required"))
            return $"A field is missing: {text[(text.LastIndexOf(':') + 1)..].Trim()}";
        if (Says("Duplicate"))
            return "The field is given twice.";
        if (Says("allow") && Says("null"))
            return "It cannot be null.";
        if (!Says("could not be converted"))
            return "It is not well-formed JSON.";

        var isDate = Says(nameof(DateOnly)) || failure.Path == "$.date";
        return $"The value is of the wrong kind.{(isDate ? " Write a date like 2027-03-01." : "")}";

        bool Says(string words) => text.Contains(words, StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^Failed to bind parameter "".* (\w+)"" from ""(.*)""")]
    private static partial Regex Unbound();
}
