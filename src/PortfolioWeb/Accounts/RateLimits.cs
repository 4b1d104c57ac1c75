using System.Threading.RateLimiting;

namespace PortfolioWeb.Accounts;

internal static class RateLimits
{
    /// <summary>Guesses at a password are counted by address; other requests by person, or by address before sign-in.</summary>
    public static IServiceCollection AddRateLimits(this IServiceCollection services, AuthSettings auth) =>
        services.AddRateLimiter(limits =>
        {
            limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
                !auth.UsesAccounts ? RateLimitPartition.GetNoLimiter("")
                : IsGuess(context.Request)
                    ? PerMinute($"guess {context.Connection.RemoteIpAddress}", auth.SignInsPerMinute)
                : PerMinute(
                    Callers.ActorOf(context.User).Id?.ToString() ?? $"{context.Connection.RemoteIpAddress}",
                    auth.RequestsPerMinute
                )
            );
            limits.OnRejected = async (rejected, cancel) =>
            {
                const string Words = "There have been too many requests. Wait a minute, and try again.";
                var context = rejected.HttpContext;
                context.Response.Headers.RetryAfter = "60";
                await (
                    Api.Endpoints.IsForPrograms(context)
                        ? Results.Problem(Words, statusCode: StatusCodes.Status429TooManyRequests)
                        : Results.Text(Words, statusCode: StatusCodes.Status429TooManyRequests)
                ).ExecuteAsync(context);
            };
        });

    private static bool IsGuess(HttpRequest request) =>
        HttpMethods.IsPost(request.Method)
        && request.Path.StartsWithSegments("/account")
        && !request.Path.StartsWithSegments(AccountServices.SignOutPath);

    private static RateLimitPartition<string> PerMinute(string key, int permits) =>
        RateLimitPartition.GetFixedWindowLimiter(key, _ =>
            new() { PermitLimit = permits, Window = TimeSpan.FromMinutes(1) }
        );
}
