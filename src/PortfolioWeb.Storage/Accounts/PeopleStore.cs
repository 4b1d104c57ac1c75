using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage.Accounts;

/// <param name="IsExternal">Signs in through the identity provider.</param>
internal sealed record Person(
    Guid Id,
    string Name,
    Role Role,
    bool HasPassword,
    bool IsExternal,
    DateTimeOffset? LockedUntil
)
{
    public bool CanSignIn => Role != Role.None && (HasPassword || IsExternal);
}

/// <summary>Accounts. None is ever deleted, so a name in the audit log always means one person.</summary>
internal sealed class PeopleStore(Access access)
{
    public static readonly TimeSpan LinkLife = TimeSpan.FromDays(3);

    /// <summary>As ASP.NET Core Identity looks names up.</summary>
    public static string Normalised(string name) => Naming.Storable(name).Trim().Normalize().ToUpperInvariant();

    /// <summary>Planners need the names too, to share a study.</summary>
    public async Task<List<Person>> ListAsync()
    {
        access.Demand(Role.Planner);
        await using var context = access.Open();
        return await People(context).ToListAsync();
    }

    public async Task<Guid> AddAsync(string name, Role role)
    {
        await using var change = await access.BeginAsync(Role.Administrator);
        var user = NewUser(name, role);
        if (await change.Context.Users.AnyAsync(other => other.NormalizedUserName == user.NormalizedUserName))
            throw new StaleException($"There is already an account called {user.UserName}. Choose another name.");

        change.Context.Add(user);
        await change.CommitAsync("added an account", $"{user.UserName}, as {role}");
        return user.Id;
    }

    /// <summary>
    /// The account of someone whom the identity provider vouches for, made at their first visit. It is found by their
    /// subject alone: a name there proves nothing about an account of that name here.
    /// </summary>
    /// <param name="role">For a new account, and if <paramref name="providerDecides"/>, for a known one too.</param>
    public async Task<UserRow> OfProviderAsync(
        string issuer,
        string subject,
        string name,
        Role role,
        bool providerDecides
    )
    {
        await using var change = await access.BeginAsync(Role.Administrator);
        var context = change.Context;
        var logins = context.UserLogins.Where(login => login.LoginProvider == issuer && login.ProviderKey == subject);
        var known = await context.Users.FirstOrDefaultAsync(user => logins.Any(login => login.UserId == user.Id));
        if (known is not null)
        {
            if (providerDecides && !known.IsShutOut && known.Role != role)
            {
                known.Role = role;
                await change.CommitAsync(
                    "changed a role",
                    $"{known.UserName} to {role}, as the identity provider says"
                );
            }

            return known;
        }

        var added = await NewUserWithFreeNameAsync(context, name, role);
        context.Add(added);
        context.UserLogins.Add(
            new()
            {
                UserId = added.Id,
                LoginProvider = issuer,
                ProviderKey = subject,
            }
        );
        await change.CommitAsync("added an account", $"{added.UserName}, as {role}, from the identity provider");
        return added;
    }

    public async Task SetRoleAsync(Guid id, Role role)
    {
        await using var change = await access.BeginAsync(Role.Administrator);
        var user = await change.Context.Users.SingleAsync(user => user.Id == id);
        var people = await People(change.Context).ToListAsync();
        var administrators = people.FindAll(person => person is { Role: Role.Administrator, CanSignIn: true });
        if (role != Role.Administrator && administrators is [var only] && only.Id == id)
            throw new StaleException($"{user.UserName} is the only administrator who can sign in. Make another first.");

        user.Role = role;
        user.IsShutOut = role == Role.None;
        user.ConcurrencyStamp = Secrets.New();
        if (role == Role.None)
        {
            user.SecurityStamp = Secrets.New();
            await change.Context.Tokens.Where(token => token.UserId == id).ExecuteDeleteAsync();
        }

        await change.CommitAsync(
            "changed a role",
            role == Role.None
                ? $"{user.UserName} to No access, which revoked their tokens"
                : $"{user.UserName} to {role}"
        );
    }

    /// <summary>The secret of a link with which the person sets their password.</summary>
    public async Task<string> AddLinkAsync(Guid id)
    {
        await using var change = await access.BeginAsync(Role.Administrator);
        var name = await change.Context.Users.Where(user => user.Id == id).Select(user => user.UserName).SingleAsync();
        var secret = Secrets.New();
        change.Context.Add(
            new TokenRow
            {
                UserId = id,
                IsLink = true,
                Name = "",
                Digest = Secrets.Digest(secret),
                Role = Role.Administrator,
                ExpiresAt = DateTime.UtcNow + LinkLife,
            }
        );
        await change.CommitAsync("made a password link", $"for {name}");
        return secret;
    }

    /// <summary>The actor's own. It ends their sessions, their lockout and all their links.</summary>
    /// <param name="linkDigest">The link that allows it, which only one request can use.</param>
    public async Task SetPasswordAsync(string hash, string? linkDigest = null)
    {
        await using var change = await access.BeginAsync(Role.Viewer);
        var id = access.Actor.Id;
        var links = change.Context.Tokens.Where(token => token.UserId == id && token.IsLink);
        if (linkDigest is not null && !await links.AnyAsync(token => token.Digest == linkDigest))
            throw new StaleException("This link has just been used.");

        await links.ExecuteDeleteAsync();
        var user = await change.Context.Users.SingleAsync(user => user.Id == id);
        user.PasswordHash = hash;
        user.SecurityStamp = Secrets.New();
        user.ConcurrencyStamp = Secrets.New();
        user.LockoutEnd = null;
        user.AccessFailedCount = 0;
        await change.CommitAsync("set their password", linkDigest is null ? "" : "with a one-time link");
    }

    /// <summary>The actor's, in every browser: a cookie that was copied is then worth nothing.</summary>
    public async Task EndSessionsAsync()
    {
        await using var change = await access.BeginAsync(Role.None);
        var id = access.Actor.Id;
        var stamp = Secrets.New();
        await change
            .Context.Users.Where(user => user.Id == id)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(user => user.SecurityStamp, stamp).SetProperty(user => user.ConcurrencyStamp, stamp)
            );
        await change.CommitAsync("signed out", "");
    }

    private static IQueryable<Person> People(PortfolioContext context) =>
        context
            .Users.OrderBy(user => user.NormalizedUserName)
            .Select(user => new Person(
                user.Id,
                user.UserName!,
                user.Role,
                user.PasswordHash != null,
                context.UserLogins.Any(login => login.UserId == user.Id),
                user.LockoutEnd
            ));

    /// <summary>Makes a provider's name fit to be an account's, and numbers it if it is taken.</summary>
    private static async Task<UserRow> NewUserWithFreeNameAsync(PortfolioContext context, string name, Role role)
    {
        var printable = string.Concat(name.Where(letter => !char.IsControl(letter))).Trim().TrimStart('(');
        var plain = Naming.Shorten(printable.Length > 0 ? printable : "user", spare: 8);
        var user = NewUser(plain, role);
        var number = 1;
        while (await context.Users.AnyAsync(other => other.NormalizedUserName == user.NormalizedUserName))
        {
            number++;
            user = NewUser($"{plain} ({number})", role);
        }

        return user;
    }

    private static UserRow NewUser(string name, Role role)
    {
        // The audit log puts those without an account in brackets, so no account's name may look like that.
        var clean = Naming.Clean(name);
        if (clean[0] == '(' || clean.Any(char.IsControl))
            throw new BadInputException("A name cannot begin with a bracket, or hold a tab or a line break.");

        return new()
        {
            Id = Guid.CreateVersion7(),
            UserName = clean,
            NormalizedUserName = Normalised(clean),
            Role = role,
            SecurityStamp = Secrets.New(),
            LockoutEnabled = true,
        };
    }
}
