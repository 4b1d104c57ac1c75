using System.Data.Common;
using System.Net.Sockets;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace PortfolioWeb.Storage.Databases;

/// <summary>Puts a failure of the disk or the database into a user's words.</summary>
internal static class StorageFailure
{
    public const string Full =
        "The server's storage is full. Ask an administrator to make room, or delete studies that are no longer needed.";

    private const int SqliteFull = 13;

    // ENOSPC and EDQUOT, and Windows' two codes for the same.
    private static readonly int[] FullCodes = [28, 122, unchecked((int)0x80070070), unchecked((int)0x80070027)];

    public static bool IsFull(Exception failure) => Causes(failure).Any(MeansFull);

    /// <summary>Null for any other failure.</summary>
    public static string? Describe(Exception failure)
    {
        if (IsFull(failure))
            return Full;
        if (Causes(failure).Any(cause => cause is DbException or IOException or TimeoutException or SocketException))
            return "The server's storage cannot be reached or written to. Try again, or tell an administrator.";
        return null;
    }

    private static bool MeansFull(Exception cause) =>
        cause switch
        {
            SqliteException sqlite => sqlite.SqliteErrorCode == SqliteFull,
            PostgresException postgres => postgres.SqlState == PostgresErrorCodes.DiskFull,
            IOException => FullCodes.Contains(cause.HResult),
            _ => false,
        };

    private static IEnumerable<Exception> Causes(Exception failure)
    {
        for (var cause = failure; cause is not null; cause = cause.InnerException)
            yield return cause;
    }
}
