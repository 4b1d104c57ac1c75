// The benchmark shares this file, and has nullable checks on.
#nullable disable

using System.Net;
using System.Text.RegularExpressions;
using PortfolioWeb.Accounts;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Tests.Support;

/// <summary>Accounts for tests, and the forms that a browser would send for them.</summary>
internal static partial class Team
{
    public const string Password = "correct horse battery";

    private static readonly string Hash = Passwords.Hash(Password);

    /// <summary>Returns the database as the new person may use it.</summary>
    public static async Task<Access> AddAsync(Database database, string name, Role role)
    {
        var access = new Access(database)
        {
            Actor = new(await new PeopleStore(database.Unrestricted).AddAsync(name, role), name, role),
        };
        await new PeopleStore(access).SetPasswordAsync(Hash);
        return access;
    }

    public static async Task<ApiClient> WithTokenAsync(string address, Access access, Role? role = null)
    {
        var api = new ApiClient(address);
        api.Http.DefaultRequestHeaders.Authorization = new(
            "Bearer",
            await new TokenStore(access).AddAsync("tests", role ?? access.Actor.Role, null)
        );
        return api;
    }

    public static async Task<ApiClient> SignedInAsync(string address, string name)
    {
        var api = new ApiClient(address);
        using var response = await SignInAsync(api, name, Password);
        return response.StatusCode == HttpStatusCode.Redirect
            ? api
            : throw new InvalidOperationException($"{name} could not sign in: {response.StatusCode}");
    }

    public static Task<HttpResponseMessage> SignInAsync(
        ApiClient api,
        string name,
        string password,
        string query = ""
    ) => SubmitAsync(api, $"account/sign-in{query}", new() { ["Name"] = name, ["Password"] = password });

    /// <summary>Fetches the page, and posts its hidden fields back with the given ones.</summary>
    public static async Task<HttpResponseMessage> SubmitAsync(
        ApiClient api,
        string page,
        Dictionary<string, string> fields,
        string to = null
    )
    {
        foreach (Match hidden in Hidden().Matches(await api.Http.GetStringAsync(page)))
            fields[hidden.Groups[1].Value] = hidden.Groups[2].Value;
        return await api.Http.PostAsync(to ?? page, new FormUrlEncodedContent(fields));
    }

    [GeneratedRegex("""<input type="hidden" name="([^"]+)" value="([^"]*)" """)]
    private static partial Regex Hidden();
}
