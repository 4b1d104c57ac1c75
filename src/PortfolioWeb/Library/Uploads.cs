using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>A file on its way in. Its stream can be opened once.</summary>
internal sealed record IncomingFile(string Name, long Size, Func<Stream> Open);

/// <summary>Turns uploaded files into a saved study. Nothing is saved unless all of it can be.</summary>
internal sealed class Uploads
{
    private readonly StudyStore studies;
    private readonly string folder;

    public Uploads(StudyStore studies, Settings settings)
    {
        (this.studies, folder) = (studies, Path.Combine(settings.DataDirectory, "incoming"));

        // Whatever is there was left by a server that died in mid-upload.
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        Directory.CreateDirectory(folder);
    }

    /// <summary>A run in the browser always ends by itself, unless its user asks otherwise.</summary>
    public static Scenario FirstScenario { get; } = new() { TimeLimitSeconds = 60 };

    /// <summary>Returns the id of the new study's first scenario.</summary>
    /// <param name="received">Hears the share of the bytes that has arrived.</param>
    /// <exception cref="BadInputException">With every problem in the files.</exception>
    public async Task<Guid> AddAsync(IReadOnlyList<IncomingFile> incoming, Action<double> received, CancellationToken cancel)
    {
        var (total, arrived) = (incoming.Sum(file => file.Size), 0L);
        if (total > SizeLimits.UploadBytes)
            throw new BadInputException($"The files come to {total >> 20:N0} MB, and the limit is {SizeLimits.UploadBytes >> 20} MB. Use fewer trials, or fewer decimals.");
        var scratch = Directory.CreateDirectory(Path.Combine(folder, Guid.NewGuid().ToString("N")));
        try
        {
            var (files, buffer) = (new List<InputFile>(), new byte[1 << 18]);
            foreach (var file in incoming)
            {
                var path = Path.Combine(scratch.FullName, $"{files.Count}");
                await using var target = File.Create(path);
                await using var source = file.Size == 0 ? Stream.Null : file.Open();
                for (int count; (count = await source.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancel)) > 0;)
                {
                    await target.WriteAsync(buffer.AsMemory(0, count), cancel);
                    received((arrived += count) / (double)total);
                }

                files.Add(InputFile.At(path, file.Name));
            }

            return await Task.Run(
                () =>
                {
                    var (study, notes) = StudyReader.Read(files, cancel);
                    return studies.AddAsync(NameFor(incoming, study), study, notes, FirstScenario);
                },
                CancellationToken.None);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static string NameFor(IReadOnlyList<IncomingFile> files, Study study) =>
        files is [var only] && Path.GetFileNameWithoutExtension(only.Name).Trim() is { Length: > 0 } name && Vocabulary.TableOf(name) is null
            ? Naming.Shorten(name)
            : $"Study of {study.Projects.Count:N0} project{(study.Projects.Count == 1 ? "" : "s")}";
}
