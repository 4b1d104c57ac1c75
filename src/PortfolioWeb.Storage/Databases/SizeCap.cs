using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace PortfolioWeb.Storage.Databases;

/// <summary>Caps a SQLite file's size. The cap belongs to a connection, so each is given it.</summary>
internal sealed class SizeCap(long bytes) : DbConnectionInterceptor
{
    private const int PageBytes = 4_096;

    public override void ConnectionOpened(DbConnection connection, ConnectionEndEventData eventData)
    {
        using var command = connection.CreateCommand();
        command.CommandText = $"PRAGMA max_page_count = {bytes / PageBytes}";
        command.ExecuteNonQuery();
    }

    public override Task ConnectionOpenedAsync(
        DbConnection connection,
        ConnectionEndEventData eventData,
        CancellationToken cancellationToken = default
    )
    {
        ConnectionOpened(connection, eventData);
        return Task.CompletedTask;
    }
}
