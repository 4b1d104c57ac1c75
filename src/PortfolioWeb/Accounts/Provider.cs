using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Identity;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Accounts;

/// <summary>
/// Sign-in through an OpenID Connect provider, by the code flow with PKCE. It ends in the same session as a password
/// does.
/// </summary>
internal static partial class Provider
{
    public const string StartPath = "/account/provider";

    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;
    private const string Issuer = "issuer";

    public static AuthenticationBuilder AddProvider(this AuthenticationBuilder schemes, OidcSettings? settings) =>
        settings is null ? schemes : schemes.AddOpenIdConnect(oidc => Configure(oidc, settings));

    public static void Map(WebApplication app) =>
        app.MapGet(StartPath, StartAsync).AllowAnonymous().ExcludeFromDescription();

    private static void Configure(OpenIdConnectOptions oidc, OidcSettings settings)
    {
        oidc.Authority = settings.Authority.OriginalString;
        oidc.ClientId = settings.ClientId;
        oidc.ClientSecret = settings.ClientSecret;
        oidc.SignInScheme = IdentityConstants.ApplicationScheme;
        oidc.RequireHttpsMetadata = !settings.Authority.IsLoopback;
        oidc.MapInboundClaims = false;
        oidc.GetClaimsFromUserInfoEndpoint = true;
        oidc.RemoteSignOutPath = PathString.Empty;
        oidc.SignedOutCallbackPath = PathString.Empty;

        // The answer comes back as a link, which needs no cookie that other sites' forms could use.
        oidc.ResponseType = "code";
        oidc.ResponseMode = "query";
        foreach (var cookie in (CookieBuilder[])[oidc.CorrelationCookie, oidc.NonceCookie])
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        }
        foreach (var scope in settings.Scopes.Split([' ', ';'], StringSplitOptions.RemoveEmptyEntries))
            oidc.Scope.Add(scope);
        foreach (var claim in new[] { "preferred_username", settings.RoleClaim }.OfType<string>())
            oidc.ClaimActions.MapJsonKey(claim, claim);

        oidc.Events.OnTokenValidated = context =>
        {
            context.Properties!.Items[Issuer] = context.SecurityToken.Issuer;
            return Task.CompletedTask;
        };
        oidc.Events.OnTicketReceived = context => AdmitAsync(context, settings);
        oidc.Events.OnRemoteFailure = context =>
        {
            Fail(context.HttpContext, context.Failure);
            context.HandleResponse();
            return Task.CompletedTask;
        };
    }

    private static async Task StartAsync(HttpContext context, string? returnUrl)
    {
        try
        {
            var returnTo = AccountServices.ReturnAddress(context.Request, returnUrl);
            await context.ChallengeAsync(Scheme, new() { RedirectUri = returnTo });
        }
        catch (Exception failure)
            when (failure is InvalidOperationException or HttpRequestException or OpenIdConnectProtocolException)
        {
            Fail(context, failure);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A sign-in through the identity provider failed.")]
    private static partial void LogFailure(ILogger logger, Exception? failure);

    private static void Fail(HttpContext context, Exception? failure)
    {
        LogFailure(context.RequestServices.GetRequiredService<ILogger<OidcSettings>>(), failure);
        context.Response.Redirect($"{context.Request.PathBase}{AccountServices.SignInPath}?problem=provider");
    }

    // None of the provider's claims enter the session: the role comes from the account.
    private static async Task AdmitAsync(TicketReceivedContext context, OidcSettings settings)
    {
        var claims = context.Principal!;
        var http = context.HttpContext;
        var role = settings
            .Roles.Where(mapped => claims.HasClaim(settings.RoleClaim!, mapped.Value))
            .Select(mapped => mapped.Role)
            .Append(settings.DefaultRole)
            .Max();
        var name = claims.FindFirstValue("preferred_username")
            ?? claims.FindFirstValue("email")
            ?? claims.FindFirstValue("name")
            ?? "user";
        var people = new PeopleStore(http.RequestServices.GetRequiredService<Database>().Unrestricted);
        var user = await people.OfProviderAsync(
            context.Properties!.Items[Issuer]!,
            claims.FindFirstValue("sub")!,
            name,
            role,
            providerDecides: settings.RoleClaim is not null
        );
        if (user.Role == Role.None)
        {
            http.Response.Redirect($"{http.Request.PathBase}{AccountServices.SignInPath}?problem=approval");
        }
        else
        {
            var passwords = http.RequestServices.GetRequiredService<Passwords>();
            await passwords.BeginSessionAsync(http, user, "through the identity provider");
            http.Response.Redirect(context.ReturnUri!);
        }

        context.HandleResponse();
    }
}
