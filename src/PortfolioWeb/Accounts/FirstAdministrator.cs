using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Accounts;

/// <summary>
/// There is no default password. Whoever can read the server's log, or write its secret file, gets in first.
/// </summary>
internal static class FirstAdministrator
{
    /// <summary>
    /// Does nothing once any administrator can sign in. Returns a one-time link, relative to the site, if one is
    /// needed.
    /// </summary>
    public static async Task<string?> EnsureAsync(Database database, AuthSettings auth)
    {
        var people = new PeopleStore(database.Unrestricted);
        if ((await people.ListAsync()).Exists(person => person is { Role: Role.Administrator, CanSignIn: true }))
            return null;

        var id = await AppointAsync(people, auth.AdminName);
        if (auth.AdminPassword is null)
            return Passwords.LinkTo(await people.AddLinkAsync(id));

        var asAdministrator = new Access(database) { Actor = new(id, auth.AdminName, Role.Administrator) };
        await new PeopleStore(asAdministrator).SetPasswordAsync(Passwords.Hash(auth.AdminPassword));
        return null;
    }

    /// <summary>Makes the account if there is none of that name.</summary>
    public static async Task<Guid> AppointAsync(PeopleStore people, string name)
    {
        try
        {
            return await people.AddAsync(name, Role.Administrator);
        }
        catch (StaleException)
        {
            var everyone = await people.ListAsync();
            var known = everyone.Single(person => PeopleStore.Normalised(person.Name) == PeopleStore.Normalised(name));
            if (known.Role != Role.Administrator)
                await people.SetRoleAsync(known.Id, Role.Administrator);
            return known.Id;
        }
    }
}
