using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using PortfolioWeb.Api;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Accounts;

/// <summary>Takes every request that <see cref="RequestGuard"/> has let through for the one local user's.</summary>
internal sealed class LocalHandler(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logger,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    protected override Task<AuthenticateResult> HandleAuthenticateAsync() =>
        Task.FromResult(AuthenticateResult.Success(new(Callers.PrincipalOf(Actor.Local, Callers.Local), Scheme.Name)));
}

/// <summary>API tokens. They open no page, so a token cannot be used to make another.</summary>
internal sealed class TokenHandler(
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logger,
    UrlEncoder encoder,
    Credentials credentials
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    private const string Bearer = "Bearer ";

    public static bool Applies(HttpContext context) =>
        Endpoints.IsForPrograms(context) && SecretOf(context.Request) is not null;

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync() =>
        SecretOf(Request) is { } secret
        && Secrets.Digest(secret) is var digest
        && await credentials.OfTokenAsync(digest) is { } actor
            ? AuthenticateResult.Success(new(Callers.PrincipalOf(actor, Callers.Token, digest), Scheme.Name))
            : AuthenticateResult.NoResult();

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Bearer.Trim();
        var detail = SecretOf(Request) is null
            ? "Sign in, or send an API token as \"Authorization: Bearer ...\"."
            : "The token is unknown, revoked or expired. Make another on the page \"Your account\".";
        return Results.Problem(detail, statusCode: StatusCodes.Status401Unauthorized).ExecuteAsync(Context);
    }

    // A WebSocket opened by a script can carry no header.
    private static string? SecretOf(HttpRequest request) =>
        request.Headers.Authorization.ToString() is var header
        && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
            ? header[Bearer.Length..].Trim()
        : request.Path.StartsWithSegments("/hubs") ? request.Query["access_token"].FirstOrDefault()
        : null;
}
