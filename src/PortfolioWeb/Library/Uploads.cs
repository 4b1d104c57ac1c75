using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Hosting;

namespace PortfolioWeb.Library;

/// <summary>A file on its way in. Its stream can be opened once.</summary>
internal sealed record IncomingFile(string Name, long Size, Func<Stream> Open);

/// <summary>Files that have arrived and wait on disk while their preview is looked at.</summary>
internal sealed record StagedFiles(IReadOnlyList<InputFile> Files, DirectoryInfo Folder) : IDisposable
{
    public void Dispose()
    {
        try
        {
            Folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // Still being read, or already gone. The next start clears what is left.
        }
    }
}

/// <summary>Streams uploads to disk.</summary>
internal sealed class Uploads
{
    private readonly string folder;

    public Uploads(Settings settings)
    {
        folder = Path.Combine(settings.DataDirectory, "incoming");

        // Whatever is there was left by a server that died in mid-upload.
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        Directory.CreateDirectory(folder);
    }

    /// <summary>A run in the browser always ends by itself, unless its user asks otherwise.</summary>
    public static Scenario FirstScenario { get; } = new() { TimeLimitSeconds = 60 };

    /// <summary>A file that is deleted when it is closed, for a download too large for memory.</summary>
    public FileStream Scratch() => new(Path.Combine(folder, $"{Guid.NewGuid():N}"), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);

    /// <param name="received">Hears the share of the bytes that has arrived.</param>
    /// <exception cref="BadInputException">They are too large; this is known before any is sent.</exception>
    public async Task<StagedFiles> StageAsync(IReadOnlyList<IncomingFile> incoming, Action<double> received, CancellationToken cancel)
    {
        var (total, arrived) = (incoming.Sum(file => file.Size), 0L);
        if (total > SizeLimits.UploadBytes)
            throw new BadInputException($"The files come to {total >> 20:N0} MB, and the limit is {SizeLimits.UploadBytes >> 20} MB. Use fewer trials, or fewer decimals.");
        var (files, buffer) = (new List<InputFile>(), new byte[1 << 18]);
        var staged = new StagedFiles(files, Directory.CreateDirectory(Path.Combine(folder, $"{Guid.NewGuid():N}")));
        try
        {
            foreach (var file in incoming)
            {
                var path = Path.Combine(staged.Folder.FullName, $"{files.Count}");
                await using var target = File.Create(path);
                await using var source = file.Size == 0 ? Stream.Null : file.Open();
                for (int count; (count = await source.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancel)) > 0;)
                {
                    await target.WriteAsync(buffer.AsMemory(0, count), cancel);
                    received((arrived += count) / (double)total);
                }

                files.Add(InputFile.At(path, file.Name));
            }

            return staged;
        }
        catch
        {
            staged.Dispose();
            throw;
        }
    }
}
