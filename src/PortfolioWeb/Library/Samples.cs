using System.IO.Compression;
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

    /// <summary>The id of a run of the sample. An earlier one serves, so that looking twice does not add two studies.</summary>
    public async Task<Guid> OpenAsync(Sample sample)
    {
        var (study, notes) = await Task.Run(() => StudyReader.Read(FilesOf(sample)));
        var choices = Uploads.FirstScenarioOf(study) with
        {
            RiskTolerance = sample.RiskTolerance,
            Risk = sample.Risk,
            Confidence = sample.Confidence,
        };
        if (await runs.OfSampleAsync(sample.Key, choices) is { } earlier)
            return earlier;
        var scenario = await scenarios.FindAsync(
            await studies.AddAsync($"{sample.Name} (sample)", study, notes, choices, sample.Credit, sample.Key)
        );
        return await dispatcher.StartAsync(
            scenario ?? throw new BadInputException("The sample was deleted as it opened. Open it again.")
        );
    }

    public byte[] Zip(Sample sample)
    {
        using var buffer = new MemoryStream();
        using (var zip = new ZipArchive(buffer, ZipArchiveMode.Create))
        {
            foreach (
                var file in FilesOf(sample)
                    .Append(
                        InputFile.Of(
                            "about.md",
                            System.Text.Encoding.UTF8.GetBytes($"{sample.Summary}\n\n{sample.Credit}\n")
                        )
                    )
            )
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
