using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Library;

/// <summary>A file on its way in. Its stream can be opened once.</summary>
/// <param name="Size">Null when it is not known beforehand.</param>
internal sealed record IncomingFile(string Name, long? Size, Func<Stream> Open);

/// <summary>Files that have arrived and wait on disk while their preview is looked at.</summary>
internal sealed record StagedFiles(IReadOnlyList<InputFile> Files, DirectoryInfo Folder) : IDisposable
{
    /// <param name="study">What could be read of them.</param>
    public string NameFor(Study? study)
    {
        var fileName = Files is [var only] ? Path.GetFileNameWithoutExtension(only.Name).Trim() : "";
        if (fileName.Length > 0 && Vocabulary.TableOf(fileName) is null)
            return Naming.Shorten(fileName);
        if (study is null)
            return "New study";

        var item = study.Analysis is { } other ? Kinds.Kind.Of(other).Item : "project";
        return $"Study of {Pages.Common.Words.Count(study.Size(), item)}";
    }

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
internal sealed class Uploads(Settings settings)
{
    private readonly string folder = Path.Combine(settings.DataDirectory, "incoming");

    /// <summary>A run in the browser always ends by itself, unless its user asks otherwise.</summary>
    public static Scenario FirstScenario { get; } = new() { TimeLimitSeconds = 60 };

    public static Scenario FirstScenarioOf(Study study) =>
        FirstScenario with
        {
            Analysis = study.Analysis?.FirstChoices(),
            Objective = Totals.UsualObjective(study),
        };

    /// <summary>
    /// With nothing uncertain, a frontier against risk is one dot, so the pages start from value against what is spent.
    /// Programs that use the API keep the first scenario that they have always had.
    /// </summary>
    public static Scenario FirstOnPages(Study study)
    {
        var first = FirstScenarioOf(study);
        if (study.Analysis is not null || study.HasUncertainValues())
            return first;

        var budgeted = RankedPlan.Costs(study);
        var spent = budgeted.Find(resource => Names.Same(resource, study.Investment())) ?? budgeted.FirstOrDefault();
        spent ??= study.Investment();
        return Names.Same(spent, first.Objective) ? first : first with { Less = spent };
    }

    /// <summary>
    /// At start-up: what is there was left by a server that died in mid-upload, unless others on PostgreSQL share the
    /// folder.
    /// </summary>
    public void ClearLeftovers()
    {
        try
        {
            var stale = settings.ConnectionString is null ? DateTime.MaxValue : DateTime.UtcNow.AddDays(-1);
            var incoming = new DirectoryInfo(PrivateFiles.CreateFolder(folder));
            foreach (var upload in incoming.GetDirectories().Where(upload => upload.LastWriteTimeUtc < stale))
                upload.Delete(recursive: true);
            foreach (var export in incoming.GetFiles().Where(export => export.LastWriteTimeUtc < stale))
                export.Delete();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DatabaseException(
                $"The folder {folder} cannot be used for uploads. "
                    + $"{failure.Message} Choose another with --Data:Directory.",
                failure
            );
        }
    }

    /// <summary>A file that is deleted when it is closed, for a download too large for memory.</summary>
    public FileStream Scratch() =>
        new(
            Path.Combine(folder, $"{Guid.NewGuid():N}"),
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.None,
            1 << 16,
            FileOptions.DeleteOnClose
        );

    /// <param name="received">Hears the share of the bytes that has arrived.</param>
    /// <exception cref="BadInputException">They are too large; this is known before any is sent.</exception>
    public Task<StagedFiles> StageAsync(
        IReadOnlyList<IncomingFile> incoming,
        Action<double> received,
        CancellationToken cancel
    )
    {
        var total = incoming.Sum(file => file.Size) ?? 0;
        if (total > SizeLimits.UploadBytes)
        {
            throw new BadInputException(
                $"The files come to {total >> 20:N0} MB, and the limit is {SizeLimits.UploadBytes >> 20} MB. "
                    + "Use fewer trials, or fewer decimals."
            );
        }

        return StageAsync(incoming.ToAsyncEnumerable(), arrived => received(arrived / (double)total), cancel);
    }

    /// <param name="received">Hears how many bytes have arrived.</param>
    public async Task<StagedFiles> StageAsync(
        IAsyncEnumerable<IncomingFile> incoming,
        Action<long> received,
        CancellationToken cancel
    )
    {
        var files = new List<InputFile>();
        var buffer = new byte[1 << 18];
        var arrived = 0L;
        var staged = new StagedFiles(files, Directory.CreateDirectory(Path.Combine(folder, $"{Guid.NewGuid():N}")));
        try
        {
            await foreach (var file in incoming.WithCancellation(cancel))
            {
                var path = Path.Combine(staged.Folder.FullName, $"{files.Count}");
                await using var target = File.Create(path);
                await using var source = file.Size == 0 ? Stream.Null : file.Open();
                while (true)
                {
                    var count = await ReadingAsync(() =>
                        source.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancel).AsTask()
                    );
                    if (count == 0)
                        break;

                    await target.WriteAsync(buffer.AsMemory(0, count), cancel);
                    arrived += count;
                    received(arrived);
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

    /// <summary>Tells a fault in what was sent from a fault of the server's disk.</summary>
    public static async Task<T> ReadingAsync<T>(Func<Task<T>> read)
    {
        try
        {
            return await read();
        }
        catch (Exception failure)
            when (failure is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            throw new BadInputException("The upload was cut short, or is not a well-formed form. Send it again.");
        }
    }
}
