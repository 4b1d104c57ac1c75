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

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        if (SecretOf(Request) is not { } secret)
            return AuthenticateResult.NoResult();

        var digest = Secrets.Digest(secret);
        if (await credentials.OfTokenAsync(digest) is not { } actor)
            return AuthenticateResult.NoResult();
        return AuthenticateResult.Success(new(Callers.PrincipalOf(actor, Callers.Token, digest), Scheme.Name));
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Bearer.Trim();
        var detail = SecretOf(Request) is null
            ? "Sign in, or send an API token as \"Authorization: Bearer ...\"."
            : "The token is unknown, revoked or expired. Make another on the page \"Your account\".";
        return Results.Problem(detail, statusCode: StatusCodes.Status401Unauthorized).ExecuteAsync(Context);
    }

    private static string? SecretOf(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        if (header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase))
            return header[Bearer.Length..].Trim();

        // A WebSocket that a script opens can carry no header, so the hub also takes the token from the address.
        return request.Path.StartsWithSegments("/hubs") ? request.Query["access_token"].FirstOrDefault() : null;
    }
}
