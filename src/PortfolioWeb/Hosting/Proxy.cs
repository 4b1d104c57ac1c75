using Microsoft.AspNetCore.HttpOverrides;

namespace PortfolioWeb.Hosting;

internal static class Proxy
{
    /// <summary>
    /// Makes each request look as it did to the browser, so that links, cookies and redirects come out right.
    /// </summary>
    public static void UseProxy(this IApplicationBuilder app, Settings settings)
    {
        var forwarded = new ForwardedHeadersOptions
        {
            ForwardedHeaders = settings.PublicUrl is null ? ForwardedHeaders.All : ForwardedHeaders.XForwardedFor,
        };
        foreach (var network in settings.TrustedProxies)
            forwarded.KnownIPNetworks.Add(network);
        app.UseForwardedHeaders(forwarded);
        if (settings.PublicUrl is not { } site)
            return;

        // The proxy may pass the sub-path on or strip it, and a health check comes without it.
        var under = PathString.FromUriComponent(site.AbsolutePath.TrimEnd('/'));
        app.Use(
            (context, next) =>
            {
                var request = context.Request;
                request.Scheme = site.Scheme;
                request.Host = new(site.Authority);
                request.PathBase = under;
                if (request.Path.StartsWithSegments(under, out var rest))
                    request.Path = rest;
                return next(context);
            }
        );
    }
}
