namespace PortfolioWeb.Hosting;

internal static class SecurityHeaders
{
    // The browser then refuses any request to another site, whatever a library or a user's text might ask for.
    private const string Policy =
        "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; "
        + "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'";

    public static void UseSecurityHeaders(this IApplicationBuilder app) =>
        app.Use(
            (context, next) =>
            {
                // As late as possible, since an error page clears what was set before it.
                context.Response.OnStarting(() =>
                {
                    var headers = context.Response.Headers;
                    headers.ContentSecurityPolicy = Policy;
                    headers.XContentTypeOptions = "nosniff";
                    headers["Referrer-Policy"] = "same-origin";
                    headers.TryAdd("Cache-Control", "no-store");
                    return Task.CompletedTask;
                });
                return next(context);
            }
        );
}
