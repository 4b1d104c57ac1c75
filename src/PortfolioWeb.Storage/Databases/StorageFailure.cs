using System.Data.Common;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace PortfolioWeb.Storage.Databases;

/// <summary>Puts a failure of the disk or the database into a user's words.</summary>
internal static class StorageFailure
{
    public const string Full =
        "The server's storage is full. Ask an administrator to make room, or delete studies that are no longer needed.";

    // ENOSPC and EDQUOT, and Windows' two codes for the same.
    private static readonly int[] FullCodes = [28, 122, unchecked((int)0x80070070), unchecked((int)0x80070027)];

    public static bool IsFull(Exception failure) =>
        Causes(failure)
            .Any(cause =>
                cause
                    is SqliteException { SqliteErrorCode: 13 }
                        or PostgresException { SqlState: PostgresErrorCodes.DiskFull }
                || (cause is IOException && FullCodes.Contains(cause.HResult))
            );

    /// <summary>Null for any other failure.</summary>
    public static string? Describe(Exception failure) =>
        IsFull(failure) ? Full
        : Causes(failure)
            .Any(cause => cause is DbException or IOException or TimeoutException or System.Net.Sockets.SocketException)
            ? "The server's storage cannot be reached or written to. Try again, or tell an administrator."
        : null;

    private static IEnumerable<Exception> Causes(Exception? failure)
    {
        for (; failure is not null; failure = failure.InnerException)
            yield return failure;
    }
}
