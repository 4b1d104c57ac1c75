using System.IO.Compression;
using System.Text;
using System.Text.Json;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Jobs;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

internal sealed record Sample(
    string Key,
    string Name,
    string Summary,
    string Credit,
    double? RiskTolerance = null,
    string Risk = Engine.Risk.Measure.DefaultName,
    double? Confidence = null,
    string? Kind = null
);

/// <summary>The studies in wwwroot/samples.</summary>
internal sealed class Samples(
    IWebHostEnvironment host,
    StudyStore studies,
    ScenarioStore scenarios,
    RunStore runs,
    RunDispatcher dispatcher
)
{
    public IReadOnlyList<Sample> All { get; } = ReadCatalogue(host);

    /// <summary>
    /// The id of a run of the sample. An earlier one serves, so that looking twice does not add two studies.
    /// </summary>
    public async Task<Guid> OpenAsync(Sample sample)
    {
        var (study, notes) = await Task.Run(() => StudyReader.Read(FilesOf(sample)));
        var choices = Uploads.FirstOnPages(study) with
        {
            RiskTolerance = sample.RiskTolerance,
            Risk = sample.Risk,
            Confidence = sample.Confidence,
        };
        if (await runs.OfSampleAsync(sample.Key, choices) is { } earlier)
            return earlier;

        var name = $"{sample.Name} (sample)";
        var scenarioId = await studies.AddAsync(name, study, notes, choices, sample.Credit, sample.Key);
        var scenario = await scenarios.FindAsync(scenarioId)
            ?? throw new BadInputException("The sample was deleted as it opened. Open it again.");
        return await dispatcher.StartAsync(scenario);
    }

    public byte[] Zip(Sample sample)
    {
        using var buffer = new MemoryStream();
        using (var zip = new ZipArchive(buffer, ZipArchiveMode.Create))
        {
            var about = InputFile.Of("about.md", Encoding.UTF8.GetBytes($"{sample.Summary}\n\n{sample.Credit}\n"));
            foreach (var file in FilesOf(sample).Append(about))
            {
                using var source = file.Open();
                using var entry = zip.CreateEntry(file.Name).Open();
                source.CopyTo(entry);
            }
        }

        return buffer.ToArray();
    }

    private static List<Sample> ReadCatalogue(IWebHostEnvironment host)
    {
        using var stream = host.WebRootFileProvider.GetFileInfo("samples/samples.json").CreateReadStream();
        return JsonSerializer.Deserialize<List<Sample>>(stream, JsonSerializerOptions.Web)!;
    }

    private List<InputFile> FilesOf(Sample sample) =>
        [
            .. host
                .WebRootFileProvider.GetDirectoryContents($"samples/{sample.Key}")
                .Where(file => file.Name.EndsWith(".csv", StringComparison.Ordinal))
                .Select(file => new InputFile(file.Name, file.CreateReadStream)),
        ];
}
