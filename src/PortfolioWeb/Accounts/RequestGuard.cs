using System.Net;
using PortfolioWeb.Api;
using PortfolioWeb.Hosting;

namespace PortfolioWeb.Accounts;

/// <summary>
/// Refuses requests that another site makes a browser send, and with no sign-in, all that may come from beyond this
/// machine.
/// </summary>
internal static class RequestGuard
{
    private const string UseAccounts = "To serve other machines, set Auth:Mode to Accounts.";

    private static readonly string[] ProxyHeaders = ["Forwarded", "Via", "X-Forwarded-", "X-Original-", "X-Real-IP"];

    public static void UseRequestGuard(this IApplicationBuilder app, AuthSettings auth) =>
        app.Use(
            (context, next) =>
            {
                var refusal = auth.UsesAccounts ? null : NotLocal(context, auth);
                refusal ??= CrossSite(context);
                if (refusal is null)
                    return next(context);
                return Results.Problem(refusal, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
            }
        );

    private static string? NotLocal(HttpContext context, AuthSettings auth)
    {
        // A foreign name that resolves to 127.0.0.1 would make another site's script same-origin with this server.
        if (!Listening.IsLoopback(context.Request.Host.Host))
            return $"This server has no sign-in, so it answers only as localhost. {UseAccounts}";
        if (context.Request.Headers.Keys.Any(IsProxyHeader))
            return $"This server has no sign-in, so it refuses proxied requests. {UseAccounts}";
        if (!auth.IsExposed && context.Connection.RemoteIpAddress is { } remote && !IPAddress.IsLoopback(remote))
            return $"This server has no sign-in, so it answers only this machine. {UseAccounts}";
        return null;
    }

    private static bool IsProxyHeader(string name) =>
        ProxyHeaders.Any(header => name.StartsWith(header, StringComparison.OrdinalIgnoreCase));

    private static string? CrossSite(HttpContext context)
    {
        var request = context.Request;

        // Following a link changes nothing, and shows nothing to the site that it is on.
        if (
            HttpMethods.IsGet(request.Method)
            && request.Headers["Sec-Fetch-Mode"] == "navigate"
            && request.Headers["Sec-Fetch-Dest"] == "document"
            && !Endpoints.IsApi(context)
        )
        {
            return null;
        }

        return IsForeign(request)
            ? "Requests from other sites are refused. "
                + "If this server is behind a proxy, set Proxy:PublicUrl to the address that people type."
            : null;
    }

    private static bool IsForeign(HttpRequest request)
    {
        var site = request.Headers["Sec-Fetch-Site"].ToString();
        if (site.Length > 0)
            return site is not ("same-origin" or "none");
        if (request.Headers.Origin.Count == 0)
            return false;

        var isOwnOrigin =
            Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
            && origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
        return !isOwnOrigin;
    }
}
