using System.Threading.RateLimiting;

namespace PortfolioWeb.Accounts;

internal static class RateLimits
{
    /// <summary>
    /// Guesses at a password are counted by address; other requests by person, or by address before sign-in.
    /// </summary>
    public static IServiceCollection AddRateLimits(this IServiceCollection services, AuthSettings auth) =>
        services.AddRateLimiter(limits =>
        {
            limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
                PartitionOf(context, auth)
            );
            limits.OnRejected = async (rejected, cancel) =>
            {
                const string Words = "There have been too many requests. Wait a minute, and try again.";
                var context = rejected.HttpContext;
                context.Response.Headers.RetryAfter = "60";
                var refusal = Api.Endpoints.IsForPrograms(context)
                    ? Results.Problem(Words, statusCode: StatusCodes.Status429TooManyRequests)
                    : Results.Text(Words, statusCode: StatusCodes.Status429TooManyRequests);
                await refusal.ExecuteAsync(context);
            };
        });

    private static RateLimitPartition<string> PartitionOf(HttpContext context, AuthSettings auth)
    {
        if (!auth.UsesAccounts)
            return RateLimitPartition.GetNoLimiter("");

        var address = $"{context.Connection.RemoteIpAddress}";
        if (IsGuess(context.Request))
            return PerMinute($"guess {address}", auth.SignInsPerMinute);

        var person = Callers.ActorOf(context.User).Id?.ToString();
        return PerMinute(person ?? address, auth.RequestsPerMinute);
    }

    private static bool IsGuess(HttpRequest request) =>
        HttpMethods.IsPost(request.Method)
        && request.Path.StartsWithSegments("/account")
        && !request.Path.StartsWithSegments(AccountServices.SignOutPath);

    private static RateLimitPartition<string> PerMinute(string key, int permits) =>
        RateLimitPartition.GetFixedWindowLimiter(key, _ =>
            new() { PermitLimit = permits, Window = TimeSpan.FromMinutes(1) }
        );
}
