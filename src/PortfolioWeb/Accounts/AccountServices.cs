using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Mvc;
using PortfolioWeb.Api;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Accounts;

internal static class AccountServices
{
    public const string SignInPath = "/account/sign-in";
    public const string SignOutPath = "/account/sign-out";

    private const string Either = "either";

    /// <summary>Each role names a policy. A route that names none still needs a viewer.</summary>
    public static IServiceCollection AddAccounts(this IServiceCollection services, AuthSettings auth)
    {
        services.AddScoped(all => all.GetRequiredService<Database>().Open()).AddScoped<Passwords>();
        services
            .AddIdentityCore<UserRow>(identity =>
            {
                identity.User.AllowedUserNameCharacters = "";
                identity.Lockout.MaxFailedAccessAttempts = Passwords.MostFailures;
                identity.Lockout.DefaultLockoutTimeSpan = Passwords.Lockout;
            })
            .AddEntityFrameworkStores<PortfolioContext>()
            .AddSignInManager();

        var schemes = services.AddAuthentication(auth.UsesAccounts ? Either : Callers.Local);
        if (auth.UsesAccounts)
        {
            schemes
                .AddPolicyScheme(Either, null, either =>
                    either.ForwardDefaultSelector = context =>
                        TokenHandler.Applies(context) ? Callers.Token : IdentityConstants.ApplicationScheme
                )
                .AddScheme<AuthenticationSchemeOptions, TokenHandler>(Callers.Token, null)
                .AddCookie(IdentityConstants.ApplicationScheme, ConfigureCookie)
                .AddProvider(auth.Oidc);
        }
        else
        {
            schemes.AddScheme<AuthenticationSchemeOptions, LocalHandler>(Callers.Local, null);
        }

        var policies = services
            .AddAuthorizationBuilder()
            .SetDefaultPolicy(AtLeast(Role.Viewer))
            .SetFallbackPolicy(AtLeast(Role.Viewer));
        foreach (var role in Enum.GetValues<Role>().Skip(1))
            policies.AddPolicy($"{role}", AtLeast(role));
        return services
            .AddAntiforgery(antiforgery => antiforgery.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest)
            .AddCascadingAuthenticationState()
            .AddScoped<AuthenticationStateProvider, CircuitSession>()
            .AddScoped<CircuitHandler, CircuitCaller>();
    }

    public static TBuilder Needs<TBuilder>(this TBuilder route, Role role)
        where TBuilder : IEndpointConventionBuilder => route.RequireAuthorization($"{role}");

    public static void MapAccounts(this WebApplication app, AuthSettings auth)
    {
        if (!auth.UsesAccounts)
            return;

        // Binding the form is what makes the framework check its antiforgery token.
        app.MapPost(SignOutPath, async ([FromForm] IFormCollection _, HttpContext context, PeopleStore people) =>
            {
                await context.SignOutAsync(IdentityConstants.ApplicationScheme);
                await people.EndSessionsAsync();
                return Results.LocalRedirect($"~{SignInPath}");
            })
            .ExcludeFromDescription();
        if (auth.Oidc is not null)
            Provider.Map(app);
    }

    /// <summary>Only ever an address on this site.</summary>
    public static string ReturnAddress(HttpRequest request, string? asked) =>
        asked is ['/', not ('/' or '\\'), ..] && !asked.Any(char.IsControl) ? asked : $"{request.PathBase}/";

    private static AuthorizationPolicy AtLeast(Role role) =>
        new AuthorizationPolicyBuilder()
            .RequireAuthenticatedUser()
            .RequireAssertion(context => Callers.ActorOf(context.User).Role >= role)
            .Build();

    private static void ConfigureCookie(CookieAuthenticationOptions cookie)
    {
        cookie.Cookie.Name = "portfolioweb";
        cookie.LoginPath = SignInPath;
        cookie.ExpireTimeSpan = TimeSpan.FromHours(8);
        cookie.Events.OnValidatePrincipal = RevalidateAsync;
        cookie.Events.OnRedirectToAccessDenied = context =>
        {
            context.Response.StatusCode = StatusCodes.Status403Forbidden;
            return Task.CompletedTask;
        };
        cookie.Events.OnRedirectToLogin = context =>
        {
            if (Endpoints.IsForPrograms(context.HttpContext) || context.Request.Path.StartsWithSegments("/_blazor"))
                return context.HttpContext.ChallengeAsync(Callers.Token);

            // An address with no host in it stays correct behind any proxy.
            context.Response.Redirect(new Uri(context.RedirectUri).PathAndQuery);
            return Task.CompletedTask;
        };
    }

    /// <summary>Looks the person up at every request, so that a new role or an ended session applies at once.</summary>
    private static async Task RevalidateAsync(CookieValidatePrincipalContext context)
    {
        var credentials = context.HttpContext.RequestServices.GetRequiredService<Credentials>();
        if (await credentials.CheckAsync(context.Principal!) is not { } actor)
        {
            context.RejectPrincipal();
            return;
        }

        var stamp = context.Principal!.FindFirstValue(Callers.Stamp)!;
        context.ReplacePrincipal(Callers.PrincipalOf(actor, Callers.Stamp, stamp));
    }
}
