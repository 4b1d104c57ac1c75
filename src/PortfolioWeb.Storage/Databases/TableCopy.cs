using System.Data;
using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage.Databases;

/// <summary>Copies one moment's rows between two up-to-date databases of either kind, all or nothing.</summary>
internal static class TableCopy
{
    /// <summary>Parents first. Keys that protect cookies are left behind, so people sign in again.</summary>
    public static IReadOnlyList<(Type Row, Func<PortfolioContext, IQueryable<object>> Rows)> Tables { get; } =
    [
        Of(context => context.Users),
        Of(context => context.UserLogins),
        Of(context => context.Tokens),
        Of(context => context.Studies),
        Of(context => context.StudyMembers),
        Of(context => context.StudyVersions),
        Of(context => context.TrialColumns),
        Of(context => context.Scenarios),
        Of(context => context.Runs),
        Of(context => context.FrontierPoints),
        Of(context => context.Decisions),
        Of(context => context.ImportMappings),
        Of(context => context.AuditEntries),
    ];

    /// <exception cref="DatabaseException">The target is in use.</exception>
    public static void Between(Database source, Database target)
    {
        using var from = source.Open();
        using var to = target.Open();
        from.Database.SetCommandTimeout(0);
        var isolation = source is PostgresDatabase ? IsolationLevel.RepeatableRead : IsolationLevel.Serializable;
        using var snapshot = from.Database.BeginTransaction(isolation);
        using var transaction = to.Database.BeginTransaction();
        if (to.Studies.Any() || to.Users.Any(user => user.PasswordHash != null) || to.UserLogins.Any())
        {
            throw new DatabaseException(
                $"The {target.Place} already holds studies or accounts, and has been left as it is. "
                    + "Use an empty database."
            );
        }

        // A server that has merely been started on it has left an administrator who never signed in.
        to.Users.ExecuteDelete();
        foreach (var table in Tables)
        {
            var hasLargeRows = table.Row == typeof(TrialColumnRow) || table.Row == typeof(VersionRow);
            foreach (var batch in table.Rows(from).AsEnumerable().Chunk(hasLargeRows ? 16 : 1_000))
            {
                to.AddRange(batch);
                to.SaveChanges();
                to.ChangeTracker.Clear();
            }
        }

        to.Runs.Where(run => run.State == RunState.Running)
            .ExecuteUpdate(set => set.SetProperty(run => run.State, RunState.Queued));
        transaction.Commit();
    }

    private static (Type, Func<PortfolioContext, IQueryable<object>>) Of<T>(Func<PortfolioContext, DbSet<T>> table)
        where T : class => (typeof(T), context => table(context).AsNoTracking());
}
