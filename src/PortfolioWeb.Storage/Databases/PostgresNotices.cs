using Npgsql;

namespace PortfolioWeb.Storage.Databases;

/// <summary>Tells every process on a PostgreSQL database that a run has changed, by LISTEN and NOTIFY.</summary>
internal sealed class PostgresNotices(PostgresDatabase database)
{
    private const string Channel = "portfolioweb_runs";

    public async Task SendAsync(Guid runId)
    {
        await using var connection = new NpgsqlConnection(database.ConnectionString);
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand($"NOTIFY {Channel}, '{runId}'", connection);
        await command.ExecuteNonQueryAsync();
    }

    /// <summary>Until it is cancelled or the connection breaks.</summary>
    /// <param name="heard">Gets null first: any run may have changed while nobody listened.</param>
    public async Task ListenAsync(Action<Guid?> heard, CancellationToken cancel)
    {
        var unpooled = new NpgsqlConnectionStringBuilder(database.ConnectionString) { Pooling = false, KeepAlive = 10 };
        await using var connection = new NpgsqlConnection(unpooled.ConnectionString);
        connection.Notification += (_, notice) => heard(Guid.TryParse(notice.Payload, out var id) ? id : null);
        await connection.OpenAsync(cancel);
        await using (var command = new NpgsqlCommand($"LISTEN {Channel}", connection))
            await command.ExecuteNonQueryAsync(cancel);

        heard(null);
        while (true)
            await connection.WaitAsync(cancel);
    }
}
