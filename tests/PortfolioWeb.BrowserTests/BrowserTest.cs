using System.Collections.Concurrent;
using System.Text;
using Microsoft.Playwright;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.BrowserTests;

/// <summary>A fresh server and a page on it. Any script error, or any request to another site, fails the test.</summary>
public abstract class BrowserTest(Chromium chromium) : IAsyncLifetime
{
    private readonly ConcurrentQueue<string> faults = [];
    private IBrowserContext browser;

    protected IPage Page { get; private set; }

    private protected TestServer Server { get; private set; }

    public async ValueTask InitializeAsync()
    {
        Server = await TestServer.StartedAsync();
        browser = await chromium.Browser.NewContextAsync(new() { ViewportSize = new() { Width = 1360, Height = 900 } });
        browser.SetDefaultTimeout(60_000);
        await OpenAsync("/");
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        await Server.DisposeAsync();
        GC.SuppressFinalize(this);
        Assert.Empty(faults);
    }

    protected async Task OpenAsync(string path)
    {
        Page = await browser.NewPageAsync();
        Page.PageError += (_, error) => faults.Enqueue(error);
        Page.Console += (_, message) => Fault(message.Type == "error", message.Text);
        Page.Request += (_, request) => Fault(request.Url.StartsWith("http", StringComparison.Ordinal) && !new Uri(request.Url).IsLoopback, request.Url);
        await Page.GotoAsync(Server.Address + path);
        await Page.WaitForSelectorAsync("main:not([inert])");
    }

    /// <summary>The text starts with its file's name.</summary>
    protected static FilePayload Payload(string text) => new() { Name = text.Split('\n')[0], MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(text.Split('\n', 2)[1]) };

    protected async Task ChooseFilesAsync(params string[] texts)
    {
        await Page.GetByLabel("Study files").SetInputFilesAsync(texts.Select(Payload));
        await SeeAsync("Check what was understood");
    }

    protected async Task UploadAsync(params string[] texts)
    {
        await ChooseFilesAsync(texts);
        await PressAsync("Save the study");
        await SeeAsync("Runs of this scenario");
    }

    protected Task PressAsync(string name, AriaRole role = AriaRole.Button) => Page.GetByRole(role, new() { Name = name, Exact = true }).First.ClickAsync();

    protected ILocator Card(string title) => Page.GetByRole(AriaRole.Region, new() { Name = title });

    protected Task SeeAsync(string text, string card = null) => Assertions.Expect(card is null ? Page.Locator("body") : Card(card)).ToContainTextAsync(text);

    private void Fault(bool happened, string text)
    {
        if (happened)
            faults.Enqueue(text);
    }
}
