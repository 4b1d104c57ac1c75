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
    public static string[] TablesOf(Study study)
    {
        return [.. StudyTables.Of(study).Where(table => table.Rows.Skip(1).Any()).Select(TextOf)];

        static string TextOf(MemoryTable table)
        {
            var lines = table.Rows.Select(row => string.Join(',', row.Select(MemoryTable.TextOf)));
            return $"{table.Name}.csv\n{string.Join('\n', lines)}";
        }
    }

    /// <param name="request">A method and a path, as in "GET api/studies".</param>
    /// <param name="body">Content, JSON text, or an object to write as JSON.</param>
    public async Task<JsonNode> SendAsync(string request, object body = null, HttpStatusCode? expected = null)
    {
        using var response = await RawAsync(request, body);
        var text = await response.Content.ReadAsStringAsync();
        var type = response.Content.Headers.ContentType;
        var hasExpectedStatus = expected is null ? response.IsSuccessStatusCode : response.StatusCode == expected;
        var isWellFormed = response.IsSuccessStatusCode || type?.MediaType == "application/problem+json";
        if (!hasExpectedStatus || !isWellFormed)
            throw new InvalidOperationException($"{request} gave {(int)response.StatusCode} as {type}: {text}");
        return text.Length == 0 ? null : JsonNode.Parse(text);
    }

    public Task<HttpResponseMessage> RawAsync(string request, object body = null)
    {
        var parts = request.Split(' ', 2);
        var message = new HttpRequestMessage(new HttpMethod(parts[0]), parts[1]) { Content = ContentOf(body) };
        return Http.SendAsync(message);
    }

    /// <summary>Uploads a study and runs its first scenario to the end.</summary>
    public async Task<JsonNode> SolveAsync(params string[] texts)
    {
        var study = await SendAsync("POST api/studies", Form(texts));
        return await RunAsync(study["scenarios"][0]["id"]);
    }

    /// <summary>Runs a scenario to the end.</summary>
    public async Task<JsonNode> RunAsync(object scenarioId)
    {
        var started = await SendAsync($"POST api/scenarios/{scenarioId}/runs");
        return await WaitAsync(started["id"]);
    }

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

    private static HttpContent ContentOf(object body) =>
        body switch
        {
            null => null,
            HttpContent content => content,
            string json => new StringContent(json, Encoding.UTF8, "application/json"),
            _ => ContentOf(System.Text.Json.JsonSerializer.Serialize(body)),
        };
}
