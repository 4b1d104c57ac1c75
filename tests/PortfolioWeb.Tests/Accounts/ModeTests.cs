using System.Net;
using Microsoft.Extensions.Configuration;
using PortfolioWeb.Hosting;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Accounts;

public class ModeTests
{
    [Theory]
    [InlineData("", false)]
    [InlineData("urls=http://localhost:1;http://[::1]:2;http://127.0.0.5:3", false)]
    [InlineData("urls=http://127.0.0.1:1 http_ports=8080", false)]
    [InlineData("urls=http://127.0.0.1:1;http://0.0.0.0:2", true)]
    [InlineData("urls=http://*:1", true)]
    [InlineData("urls=http://localhost.example:1", true)]
    [InlineData("http_ports=8080", true)]
    [InlineData("urls=http://127.0.0.1:1 Kestrel:Endpoints:Web:Url=http://+:2", true)]
    [InlineData("Proxy:PublicUrl=https://plans.example/x", true)]
    [InlineData("Auth:Mode=accounts", true)]
    [InlineData("http_ports=8080 Auth:Mode=Local", false)]
    public void Accounts_apply_unless_every_address_is_loopback(string settings, bool accounts) =>
        Assert.Equal(accounts, Read(settings).Auth.UsesAccounts);

    [Theory]
    [InlineData("Auth:Mode=open", "Local, Accounts")]
    [InlineData("Auth:Mod=Accounts", "Did you mean \"Auth:Mode\"")]
    [InlineData("Runs:AtOnce=0", "from 1 to 64")]
    [InlineData("Auth:Mode=Local Proxy:Trusted=10.0.0.1", "cannot apply")]
    [InlineData("Proxy:Trusted=proxy", "addresses or networks")]
    [InlineData("Auth:AdminPasswordFile=no-such-file", "cannot be read")]
    [InlineData("Auth:Oidc:ClientId=x", "needs both")]
    [InlineData("Auth:Oidc:ClientId=x Auth:Oidc:Authority=http://login.example", "https")]
    public void A_setting_that_cannot_apply_stops_the_start(string settings, string words) =>
        Assert.Contains(words, Assert.Throws<SettingException>(() => Read(settings)).Message);

    [Theory]
    [InlineData("--Auht:Mode Accounts", "No setting begins with")]
    [InlineData("--urls http://127.0.0.1:1 --Auth:Mode", "has no value")]
    public void A_command_line_that_the_framework_would_pass_over_stops_the_start(string args, string words) =>
        Assert.Contains(words, Assert.Throws<SettingException>(() => Server.Build(args.Split(' '))).Message);

    [Fact]
    public async Task With_no_sign_in_only_this_machines_own_requests_are_served()
    {
        await using var server = await TestServer.StartedAsync();
        using var http = new HttpClient { BaseAddress = new(server.Address) };
        const string Link = "Sec-Fetch-Site: cross-site|Sec-Fetch-Mode: navigate|Sec-Fetch-Dest: document";
        (string Request, string Headers, bool Served)[] cases =
        [
            ("GET api/studies", "Host: localhost:1", true),
            ("GET studies", Link, true),
            ("POST hubs/runs/negotiate", $"Origin: {server.Address}", true),
            ("GET api/studies", "Host: rebound.example", false),
            ("GET app.css", "Host: localhost.example", false),
            ("GET studies", "X-Forwarded-For: 10.0.0.9", false),
            ("GET studies", "Forwarded: for=10.0.0.9", false),
            ("GET studies", "Via: 1.1 proxy", false),
            ("GET api/studies", Link, false),
            ("POST api/studies", "Origin: https://other.example", false),
            ("POST api/studies", "Origin: null", false),
            ("POST _blazor/negotiate", "Origin: http://127.0.0.1:1", false),
            ("GET downloads/template.xlsx", "Sec-Fetch-Site: same-site", false),
        ];
        foreach (var (line, headers, served) in cases)
        {
            using var request = new HttpRequestMessage(new(line.Split(' ')[0]), line.Split(' ')[1]);
            foreach (var header in headers.Split('|').Select(header => header.Split(": ")))
                request.Headers.TryAddWithoutValidation(header[0], header[1]);
            using var response = await http.SendAsync(request);
            Assert.Equal(
                (line, headers, served ? HttpStatusCode.OK : HttpStatusCode.Forbidden),
                (line, headers, response.StatusCode)
            );
            Assert.Contains("default-src 'self'", response.Headers.GetValues("Content-Security-Policy").Single());
        }
    }

    private static Settings Read(string settings) =>
        new(
            new ConfigurationBuilder()
                .AddCommandLine(settings.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Build()
        );
}
