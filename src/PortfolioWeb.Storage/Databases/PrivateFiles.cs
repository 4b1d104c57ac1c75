namespace PortfolioWeb.Storage.Databases;

/// <summary>Makes files and folders that only their owner can read. Those that exist keep what an administrator gave them.</summary>
internal static class PrivateFiles
{
    private const UnixFileMode Own = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static string CreateFolder(string path) =>
        (
            OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(path)
                : Directory.CreateDirectory(path, Own | UnixFileMode.UserExecute)
        ).FullName;

    public static void Create(string path)
    {
        // Closing a file drops every lock that this process holds on it, SQLite's included.
        if (!OperatingSystem.IsWindows() && !File.Exists(path))
        {
            new FileStream(
                path,
                new FileStreamOptions
                {
                    Mode = FileMode.CreateNew,
                    Access = FileAccess.Write,
                    UnixCreateMode = Own,
                }
            ).Dispose();
        }
    }

    /// <summary>The file appears only once it is whole and on the disk.</summary>
    /// <param name="write">Is given a path that does not exist yet.</param>
    public static void WriteWhole(string path, Action<string> write) => WithDraft(path, draft =>
        {
            write(draft);
            using (var file = new FileStream(draft, FileMode.Open, FileAccess.ReadWrite))
                file.Flush(flushToDisk: true);
            File.Move(draft, path, overwrite: true);
        });

    /// <summary>Lends a new path beside the given one, and clears it afterwards.</summary>
    public static void WithDraft(string path, Action<string> use)
    {
        var draft = $"{path}.{Guid.NewGuid():N}.part";
        try
        {
            use(draft);
        }
        finally
        {
            DeleteDatabase(draft);
        }
    }

    public static void DeleteDatabase(string path)
    {
        foreach (
            var file in ((string[])["", "-wal", "-shm", "-journal"]).Select(ending => path + ending).Where(File.Exists)
        )
        {
            File.Delete(file);
        }
    }
}
