using System.Net;
using System.Security.Claims;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using OpenIddict.Server.AspNetCore;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Accounts;

/// <summary>Sign-in through OpenIddict's server, on loopback.</summary>
public sealed class ProviderTests : IAsyncLifetime
{
    private const string Secret = "the client's secret";

    private readonly TestServer server = new();
    private WebApplication provider;
    private (string Subject, string Name, string[] Groups) visitor;

    public async ValueTask InitializeAsync()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        builder
            .Services.AddOpenIddict()
            .AddServer(openId =>
            {
                openId
                    .SetAuthorizationEndpointUris("authorize")
                    .SetTokenEndpointUris("token")
                    .AllowAuthorizationCodeFlow()
                    .RequireProofKeyForCodeExchange()
                    .RegisterScopes("profile");
                openId
                    .AddEphemeralEncryptionKey()
                    .AddEphemeralSigningKey()
                    .EnableDegradedMode()
                    .UseAspNetCore()
                    .EnableAuthorizationEndpointPassthrough()
                    .DisableTransportSecurityRequirement();
                openId.AddEventHandler<OpenIddictServerEvents.ValidateAuthorizationRequestContext>(handler =>
                    handler.UseInlineHandler(context =>
                        Unless(context, context.RedirectUri == $"{server.Address}/signin-oidc")
                    )
                );
                openId.AddEventHandler<OpenIddictServerEvents.ValidateTokenRequestContext>(handler =>
                    handler.UseInlineHandler(context => Unless(context, context.Request.ClientSecret == Secret))
                );
            });
        provider = builder.Build();
        provider.MapGet("authorize", () =>
        {
            var identity = new ClaimsIdentity(
                [
                    new("sub", visitor.Subject),
                    new("preferred_username", visitor.Name),
                    new(ClaimTypes.Role, "Administrator"),
                    .. visitor.Groups.Select(group => new Claim("groups", group)),
                ],
                "tests"
            );
            return Results.SignIn(
                new(
                    identity
                        .SetScopes("openid", "profile")
                        .SetDestinations(_ => [OpenIddictConstants.Destinations.IdentityToken])
                ),
                null,
                OpenIddictServerAspNetCoreDefaults.AuthenticationScheme
            );
        });
        await provider.StartAsync();

        static ValueTask Unless(OpenIddictServerEvents.BaseValidatingContext context, bool valid)
        {
            if (!valid)
                context.Reject(OpenIddictConstants.Errors.InvalidClient);
            return default;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        await provider.DisposeAsync();
    }

    [Fact]
    public async Task A_newcomer_waits_for_a_role_and_never_becomes_the_account_of_the_same_name()
    {
        await StartAsync(Secret);
        await Team.AddAsync(server.Get<Database>(), "admin", Role.Administrator);
        Assert.Equal(("/account/sign-in?problem=approval", null), await VisitAsync("1", "admin"));

        await server
            .Get<PeopleStore>()
            .SetRoleAsync(
                (await server.Get<PeopleStore>().ListAsync()).Single(person => person.IsExternal).Id,
                Role.Viewer
            );
        Assert.Equal(("/studies", "admin (2): viewer"), await VisitAsync("1", "renamed"));
    }

    [Fact]
    public async Task Roles_can_follow_the_providers_groups_unless_an_administrator_shuts_someone_out()
    {
        await StartAsync(
            Secret,
            "--Auth:Oidc:RoleClaim",
            "groups",
            "--Auth:Oidc:Roles:Planner",
            "finance;strategy",
            "--Auth:Oidc:Roles:Viewer",
            "board"
        );
        Assert.Equal("analyst: planner", (await VisitAsync("1", "analyst", "board", "strategy")).Who);
        Assert.Null((await VisitAsync("1", "analyst", "canteen")).Who);
        Assert.Equal("analyst: viewer", (await VisitAsync("1", "analyst", "board")).Who);

        await server
            .Get<PeopleStore>()
            .SetRoleAsync((await server.Get<PeopleStore>().ListAsync()).Single().Id, Role.None);
        Assert.Null((await VisitAsync("1", "analyst", "finance")).Who);
    }

    [Fact]
    public async Task A_provider_that_refuses_the_client_lets_nobody_in()
    {
        await StartAsync("another secret", "--Auth:Oidc:DefaultRole", "Viewer");
        Assert.Equal(("/account/sign-in?problem=provider", null), await VisitAsync("1", "analyst"));
    }

    private Task StartAsync(string secret, params string[] settings) =>
        server.StartAsync([
            "--Auth:Oidc:Authority",
            provider.Urls.Single(),
            "--Auth:Oidc:ClientId",
            "portfolioweb",
            "--Auth:Oidc:ClientSecret",
            secret,
            "--Logging:LogLevel:PortfolioWeb.Accounts",
            "None",
            .. settings,
        ]);

    private async Task<(string EndsAt, string Who)> VisitAsync(string subject, string name, params string[] groups)
    {
        visitor = (subject, name, groups);
        using var browser = new HttpClient { BaseAddress = new(server.Address) };
        using var page = await browser.GetAsync("account/provider?returnUrl=/studies");
        using var me = await browser.GetAsync("api/me");
        var who = System.Text.Json.Nodes.JsonNode.Parse(await me.Content.ReadAsStringAsync());
        return (
            page.RequestMessage.RequestUri.PathAndQuery,
            me.StatusCode == HttpStatusCode.OK ? $"{who["name"]}: {who["role"]}" : null
        );
    }
}
