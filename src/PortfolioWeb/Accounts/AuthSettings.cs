using PortfolioWeb.Hosting;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Accounts;

internal enum AuthMode
{
    Local,
    Accounts,
}

/// <param name="RoleClaim">
/// When given, the provider decides roles, by the claim's values in <paramref name="Roles"/>.
/// </param>
internal sealed record OidcSettings(
    Uri Authority,
    string ClientId,
    string? ClientSecret,
    string Name,
    string Scopes,
    Role DefaultRole,
    string? RoleClaim,
    IReadOnlyList<(Role Role, string Value)> Roles
);

internal sealed class AuthSettings
{
    public const int ShortestPassword = 12;

    public AuthSettings(SettingReader read, bool isLoopbackOnly, bool isProxied)
    {
        AdminName = read.Text("Auth:AdminName") ?? "admin";
        AdminPassword = read.FileText("Auth:AdminPasswordFile");
        SignInsPerMinute = read.Whole("Auth:SignInsPerMinute", 1, 100_000) ?? 20;
        RequestsPerMinute = read.Whole("Auth:RequestsPerMinute", 1, 10_000_000) ?? 3_000;
        Oidc = ReadOidc(read);

        // Settings that only make sense with accounts ask for them.
        var meantForAccounts = isProxied || AdminPassword is not null || Oidc is not null;
        UsesAccounts = read.Choice<AuthMode>("Auth:Mode") is { } mode
            ? mode == AuthMode.Accounts
            : !isLoopbackOnly || meantForAccounts;
        IsExposed = !isLoopbackOnly;
        if (!UsesAccounts && meantForAccounts)
        {
            throw read.Wrong(
                "Auth:Mode",
                "That has no sign-in and refuses proxies, so the Proxy, "
                    + "Auth:Oidc and Auth:AdminPasswordFile settings cannot apply. Use Accounts, or remove them."
            );
        }
        if (AdminPassword?.Length < ShortestPassword)
        {
            throw read.Wrong(
                "Auth:AdminPasswordFile",
                $"The password in it is too short. Use {ShortestPassword} characters or more."
            );
        }
    }

    public bool UsesAccounts { get; }

    /// <summary>Some listening address can be reached from another machine.</summary>
    public bool IsExposed { get; }

    public string AdminName { get; }

    public string? AdminPassword { get; }

    public int SignInsPerMinute { get; }

    public int RequestsPerMinute { get; }

    public OidcSettings? Oidc { get; }

    private static OidcSettings? ReadOidc(SettingReader read)
    {
        const string Section = "Auth:Oidc";
        var authority = read.Address($"{Section}:Authority");
        var client = read.Text($"{Section}:ClientId");
        var secret = read.Secret($"{Section}:ClientSecret");
        var name = read.Text($"{Section}:Name");
        var scopes = read.Text($"{Section}:Scopes");
        var role = read.Choice<Role>($"{Section}:DefaultRole");
        var claim = read.Text($"{Section}:RoleClaim");
        var roles = new List<(Role, string)>();
        foreach (var mapped in Enum.GetValues<Role>().Skip(1))
        {
            var values = read.Text($"{Section}:Roles:{mapped}") ?? "";
            foreach (
                var value in values.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            )
            {
                roles.Add((mapped, value));
            }
        }

        object?[] settings = [authority, client, secret, name, scopes, role, claim];
        if (settings.All(setting => setting is null) && roles.Count == 0)
            return null;

        if (authority is null || client is null)
        {
            throw new SettingException(
                $"Sign-in through OpenID Connect needs both {Section}:Authority and {Section}:ClientId."
            );
        }
        if (authority.Scheme != Uri.UriSchemeHttps && !authority.IsLoopback)
            throw read.Wrong($"{Section}:Authority", "Use https://.");
        if ((claim is null) != (roles.Count == 0))
            throw new SettingException($"{Section}:RoleClaim and {Section}:Roles go together. Give both, or neither.");
        return new(
            authority,
            client,
            secret,
            name ?? "your organisation's account",
            scopes ?? "",
            role ?? Role.None,
            claim,
            roles
        );
    }
}
