namespace PortfolioWeb.Storage.Databases;

/// <summary>
/// Makes files and folders that only their owner can read. Those that exist keep what an administrator gave them.
/// </summary>
internal static class PrivateFiles
{
    private const UnixFileMode Own = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>What SQLite adds to a database's path to name each of its files.</summary>
    public static IReadOnlyList<string> DatabaseEndings { get; } = ["", "-wal", "-shm", "-journal"];

    public static string CreateFolder(string path)
    {
        var folder = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, Own | UnixFileMode.UserExecute);
        return folder.FullName;
    }

    public static void Create(string path)
    {
        // A file that exists is not opened: closing it would drop every lock that SQLite holds on it in this process.
        if (OperatingSystem.IsWindows() || File.Exists(path))
            return;

        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            UnixCreateMode = Own,
        };
        new FileStream(path, options).Dispose();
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
        foreach (var file in DatabaseEndings.Select(ending => path + ending).Where(File.Exists))
            File.Delete(file);
    }
}
