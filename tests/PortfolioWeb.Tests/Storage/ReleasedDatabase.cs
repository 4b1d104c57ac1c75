using System.IO.Compression;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Tests.Storage;

/// <summary>The databases in Fixtures that a released version wrote. They are never written again.</summary>
internal static class ReleasedDatabase
{
    public static void Unpack(string fixture, string folder)
    {
        var path = Path.Combine(AppContext.BaseDirectory, "Fixtures", $"{fixture}.db.gz");
        using var packed = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        using var file = File.Create(Path.Combine(folder, SqliteDatabase.FileName));
        packed.CopyTo(file);
    }
}
