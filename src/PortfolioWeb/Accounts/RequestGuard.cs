using PortfolioWeb.Api;
using PortfolioWeb.Hosting;

namespace PortfolioWeb.Accounts;

/// <summary>Refuses requests that another site makes a browser send, and with no sign-in, all that may come from beyond this machine.</summary>
internal static class RequestGuard
{
    private const string UseAccounts = "To serve other machines, set Auth:Mode to Accounts.";

    private static readonly string[] ProxyHeaders = ["Forwarded", "Via", "X-Forwarded-", "X-Original-", "X-Real-IP"];

    public static void UseRequestGuard(this IApplicationBuilder app, AuthSettings auth) =>
        app.Use(
            (context, next) =>
                ((auth.UsesAccounts ? null : NotLocal(context, auth)) ?? CrossSite(context)) is { } refusal
                    ? Results.Problem(refusal, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context)
                    : next(context)
        );

    // A foreign name that resolves to 127.0.0.1 would make another site's script same-origin with this server.
    private static string? NotLocal(HttpContext context, AuthSettings auth) =>
        !Listening.IsLoopback(context.Request.Host.Host)
            ? $"This server has no sign-in, so it answers only as localhost. {UseAccounts}"
        : context.Request.Headers.Keys.Any(name =>
            ProxyHeaders.Any(header => name.StartsWith(header, StringComparison.OrdinalIgnoreCase))
        )
            ? $"This server has no sign-in, so it refuses proxied requests. {UseAccounts}"
        : !auth.IsExposed
        && context.Connection.RemoteIpAddress is { } remote
        && !System.Net.IPAddress.IsLoopback(remote)
            ? $"This server has no sign-in, so it answers only this machine. {UseAccounts}"
        : null;

    private static string? CrossSite(HttpContext context)
    {
        var request = context.Request;
        var site = context.Request.Headers["Sec-Fetch-Site"].ToString();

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

        var foreign =
            site.Length > 0
                ? site is not ("same-origin" or "none")
                : request.Headers.Origin.Count > 0
                    && !(
                        Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
                        && origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
                    );
        return foreign
            ? "Requests from other sites are refused. If this server is behind a proxy, set Proxy:PublicUrl to the address that people type."
            : null;
    }
}
