using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files;

/// <param name="Open">Gives a new, seekable stream each time.</param>
internal sealed record InputFile(string Name, Func<Stream> Open)
{
    public static InputFile Of(string name, byte[] content) =>
        new(name, () => new MemoryStream(content, writable: false));

    public static InputFile At(string path, string? name = null) =>
        new(name ?? Path.GetFileName(path), () =>
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16)
        );

    /// <summary>The named files, and the files directly inside the named folders.</summary>
    public static List<InputFile> In(IEnumerable<string> paths) => PathsIn(paths).ConvertAll(path => At(path));

    public static List<string> PathsIn(IEnumerable<string> paths)
    {
        var files = new List<string>();
        var problems = new List<Problem>();
        foreach (var path in paths)
        {
            if (Directory.Exists(path))
                files.AddRange(Directory.GetFiles(path).Order(StringComparer.Ordinal));
            else if (File.Exists(path))
                files.Add(path);
            else
                problems.Add(new("There is no such file or folder. Check the path.", path));
        }

        BadInputException.ThrowIfAny(problems);
        return files;
    }
}
