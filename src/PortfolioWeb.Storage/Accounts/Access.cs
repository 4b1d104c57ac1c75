using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Tables;
using IDbContextTransaction = Microsoft.EntityFrameworkCore.Storage.IDbContextTransaction;

namespace PortfolioWeb.Storage.Accounts;

/// <summary>Each can do all that the one before it can. The numbers are stored.</summary>
internal enum Role
{
    /// <summary>Not approved yet, or shut out.</summary>
    None = 0,
    Viewer = 1,
    Planner = 2,
    Administrator = 3,
}

/// <param name="Id">Null for anyone without an account.</param>
internal sealed record Actor(Guid? Id, string Name, Role Role)
{
    public static Actor Nobody { get; } = new(null, "(nobody)", Role.None);

    public static Actor Server { get; } = new(null, "(server)", Role.Administrator);

    /// <summary>Whoever sits at a machine that needs no sign-in.</summary>
    public static Actor Local { get; } = new(null, "(local user)", Role.Administrator);
}

/// <summary>
/// The database as one person may use it. Every store reads and writes through this, so pages, the API, the hub and
/// downloads cannot differ in what they allow.
/// </summary>
internal sealed class Access(Database database)
{
    public Actor Actor { get; set; } = Actor.Nobody;

    public bool Is(Role role) => Actor.Role >= role;

    /// <summary>A context in which studies that the person may not see do not exist.</summary>
    public PortfolioContext Open()
    {
        var context = database.Open();
        context.Reader = Actor;
        return context;
    }

    /// <exception cref="ForbiddenException">The person lacks the role.</exception>
    public void Demand(Role role) => Demand(Actor.Role, role);

    /// <param name="inTurn">
    /// Whether it waits for other people's changes. False for a long change that no other can clash with.
    /// </param>
    /// <exception cref="ForbiddenException">The person lacks the role, or has lost it since they signed in.</exception>
    public async Task<Change> BeginAsync(Role role = Role.Planner, bool inTurn = true)
    {
        Demand(role);
        var context = Open();
        try
        {
            var change = new Change(context, await context.Database.BeginTransactionAsync(), Actor);
            if (inTurn)
                await database.TakeTurnAsync(context);
            if (Actor.Id is { } id)
            {
                var account = context.Users.Where(user => user.Id == id);
                var roleNow = await account.Select(user => user.Role).FirstOrDefaultAsync();
                Demand(roleNow, role);
            }
            return change;
        }
        catch
        {
            await context.DisposeAsync();
            throw;
        }
    }

    private static void Demand(Role held, Role needed)
    {
        if (held < needed)
        {
            throw new ForbiddenException(
                $"That needs the role of {needed.ToString().ToLowerInvariant()}. Ask an administrator."
            );
        }
    }
}

/// <summary>One transaction, which can only be committed together with its line in the audit log.</summary>
internal sealed class Change(PortfolioContext context, IDbContextTransaction transaction, Actor actor)
    : IAsyncDisposable
{
    public PortfolioContext Context => context;

    public async Task CommitAsync(string action, string detail, Guid? studyId = null)
    {
        context.Add(
            new AuditRow
            {
                Who = actor.Name,
                Action = action,
                Detail = Naming.Storable(detail),
                StudyId = studyId,
            }
        );
        await context.SaveChangesAsync();
        await transaction.CommitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await transaction.DisposeAsync();
        await context.DisposeAsync();
    }
}
