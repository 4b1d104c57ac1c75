using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;

namespace PortfolioWeb.Api;

/// <summary>
/// Streams a multipart form to the data folder. The framework's own reader would first copy a large file to the
/// temporary one.
/// </summary>
/// <param name="known">The names of its text fields.</param>
internal sealed class UploadForm(HttpContext http, params string[] known)
{
    private const int MostFiles = 100;

    public Dictionary<string, string> Fields { get; } = [];

    public async Task<StagedFiles> StageAsync(Uploads uploads)
    {
        var staged = await uploads.StageAsync(FilesAsync(), _ => { }, http.RequestAborted);
        if (staged.Files.Count > 0)
            return staged;
        staged.Dispose();
        throw new BadInputException("The form holds no file. Send each as a part called \"files\".");
    }

    private async IAsyncEnumerable<IncomingFile> FilesAsync()
    {
        http.Features.Get<IHttpMaxRequestBodySizeFeature>()!.MaxRequestBodySize = SizeLimits.UploadBytes + (1 << 20);
        var boundary = HeaderUtilities.RemoveQuotes(http.Request.GetTypedHeaders().ContentType?.Boundary ?? "");
        var reader = new MultipartReader(boundary.Value ?? "", http.Request.Body);
        var count = 0;
        while (await Uploads.ReadingAsync(() => reader.ReadNextSectionAsync(http.RequestAborted)) is { } section)
        {
            count++;
            var part = section.GetContentDispositionHeader();
            var name = HeaderUtilities.RemoveQuotes(part?.Name ?? "").Value ?? "";
            if (count > MostFiles)
                throw new BadInputException($"The form has more than {MostFiles} parts. Send only the study's tables.");
            if (!known.Contains(name) && part?.IsFileDisposition() == true)
            {
                var fileName = new FileMultipartSection(section, part).FileName.Split('/', '\\')[^1];
                yield return new(fileName, null, () => section.Body);
                continue;
            }

            var text = new char[1 << 20];
            var length = await Uploads.ReadingAsync(() =>
                new StreamReader(section.Body).ReadBlockAsync(text, 0, text.Length)
            );
            if (!known.Contains(name) || length == text.Length || !Fields.TryAdd(name, new(text, 0, length)))
            {
                var fields = string.Join(", ", ["files", .. known]);
                throw new BadInputException(
                    $"The form's field \"{name}\" is unknown, repeated or too long. Its fields are: {fields}."
                );
            }
        }
    }
}
