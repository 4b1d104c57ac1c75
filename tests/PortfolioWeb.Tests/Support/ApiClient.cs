// The benchmark shares this file, and has nullable checks on.
#nullable disable

using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Tests.Support;

/// <summary>Talks to the API as an outside program would: in plain JSON, with none of the server's types.</summary>
internal sealed class ApiClient(string address) : IDisposable
{
    public HttpClient Http { get; } =
        new(new HttpClientHandler { AllowAutoRedirect = false })
        {
            BaseAddress = new(address),
            Timeout = TimeSpan.FromMinutes(3),
        };

    /// <summary>Each text starts with its file's name.</summary>
    public static MultipartFormDataContent Form(params string[] texts)
    {
        var form = new MultipartFormDataContent();
        foreach (var parts in texts.Select(text => text.Split('\n', 2)))
            form.Add(new StringContent(parts[1]), "files", parts[0]);
        return form;
    }

    /// <summary>A study whose cells need no quotes, as the texts of its files.</summary>
    public static string[] TablesOf(Study study) =>
        [
            .. StudyTables
                .Of(study)
                .Where(table => table.Rows.Skip(1).Any())
                .Select(table =>
                    $"{table.Name}.csv\n{string.Join('\n', table.Rows.Select(row => string.Join(',', row.Select(MemoryTable.TextOf))))}"
                ),
        ];

    /// <param name="request">A method and a path, as in "GET api/studies".</param>
    /// <param name="body">Content, JSON text, or an object to write as JSON.</param>
    public async Task<JsonNode> SendAsync(string request, object body = null, HttpStatusCode? expected = null)
    {
        using var response = await RawAsync(request, body);
        var text = await response.Content.ReadAsStringAsync();
        if (
            !(expected is null ? response.IsSuccessStatusCode : response.StatusCode == expected)
            || (
                !response.IsSuccessStatusCode
                && response.Content.Headers.ContentType?.MediaType != "application/problem+json"
            )
        )
        {
            throw new InvalidOperationException(
                $"{request} gave {(int)response.StatusCode} as {response.Content.Headers.ContentType}: {text}"
            );
        }
        return text.Length == 0 ? null : JsonNode.Parse(text);
    }

    public Task<HttpResponseMessage> RawAsync(string request, object body = null) =>
        Http.SendAsync(
            new(new(request.Split(' ')[0]), request.Split(' ', 2)[1])
            {
                Content =
                    body as HttpContent
                    ?? (
                        body is null
                            ? null
                            : new StringContent(
                                body as string ?? System.Text.Json.JsonSerializer.Serialize(body),
                                Encoding.UTF8,
                                "application/json"
                            )
                    ),
            }
        );

    /// <summary>Uploads a study and runs its first scenario to the end.</summary>
    public async Task<JsonNode> SolveAsync(params string[] texts) =>
        await WaitAsync(
            (
                await SendAsync(
                    $"POST api/scenarios/{(await SendAsync("POST api/studies", Form(texts)))["scenarios"][0]["id"]}/runs"
                )
            )["id"]
        );

    /// <summary>The limit is only there so that a fault cannot hang the tests.</summary>
    public async Task<JsonNode> WaitAsync(object id, Func<JsonNode, bool> until = null)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        while (true)
        {
            var run = await SendAsync($"GET api/runs/{id}");
            if (until?.Invoke(run) ?? (string)run["state"] is not ("queued" or "running"))
                return run;
            await Task.Delay(50, patience.Token);
        }
    }

    public void Dispose() => Http.Dispose();
}
