using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.BrowserTests;

/// <summary>
/// A fresh server and a page on it. Any script error, or any request to another site, fails the test.
/// </summary>
public abstract class BrowserTest(Chromium chromium) : IAsyncLifetime
{
    private readonly ConcurrentQueue<string> faults = [];
    private IBrowserContext browser;

    protected IPage Page { get; set; }

    private protected TestServer Server { get; private set; }

    protected virtual string[] Settings => [];

    /// <summary>Where the browser finds the server.</summary>
    protected virtual string Site => Server.Address;

    public async ValueTask InitializeAsync()
    {
        Server = await TestServer.StartedAsync(Settings);
        browser = await chromium.Browser.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1360, Height = 900 },
                IgnoreHTTPSErrors = true,
            }
        );
        browser.SetDefaultTimeout(60_000);
        await StartedAsync();
    }

    public virtual async ValueTask DisposeAsync()
    {
        // Closing a page ends its circuit, and a message that was still on its way is then answered with an error.
        var whileInUse = faults.ToList();
        await browser.DisposeAsync();
        await Server.DisposeAsync();
        GC.SuppressFinalize(this);
        Assert.Empty(whileInUse);
    }

    protected virtual Task StartedAsync() => OpenAsync("/");

    protected async Task OpenAsync(string path, IBrowserContext other = null)
    {
        Page = await (other ?? browser).NewPageAsync();
        Page.PageError += (_, error) => faults.Enqueue(error);
        Page.Console += (_, message) => Fault(message.Type == "error", message.Text);
        Page.Request += (_, request) =>
            Fault(
                request.Url.StartsWith("http", StringComparison.Ordinal) && !new Uri(request.Url).IsLoopback,
                request.Url
            );
        await Page.GotoAsync(Site + path);
        await Page.WaitForSelectorAsync("main:not([inert])");
    }

    /// <summary>Someone else's browser, which shares nothing with the first.</summary>
    protected Task<IBrowserContext> OtherBrowserAsync() =>
        chromium.Browser.NewContextAsync(new() { IgnoreHTTPSErrors = true });

    /// <summary>The text starts with its file's name.</summary>
    protected static FilePayload Payload(string text) =>
        new()
        {
            Name = text.Split('\n')[0],
            MimeType = "text/csv",
            Buffer = Encoding.UTF8.GetBytes(text.Split('\n', 2)[1]),
        };

    protected async Task ChooseFilesAsync(params string[] texts)
    {
        // Unlike a person, Playwright can give files to an input that is disabled.
        var input = Page.GetByLabel("Study files");
        await Assertions.Expect(input).ToBeEnabledAsync();
        await input.SetInputFilesAsync(texts.Select(Payload));
        await SeeAsync("Check what was understood");
    }

    protected async Task UploadAsync(params string[] texts)
    {
        await ChooseFilesAsync(texts);
        await PressAsync("Save the study");
        await SeeAsync("Runs of this scenario");
    }

    protected Task PressAsync(string name, AriaRole role = AriaRole.Button) =>
        Page.GetByRole(role, new() { Name = name, Exact = true }).First.ClickAsync();

    protected ILocator Card(string title) => Page.GetByRole(AriaRole.Region, new() { Name = title });

    /// <summary>A bar in the text stands for the step from one cell to the next.</summary>
    protected Task SeeAsync(string text, string card = null) =>
        Assertions
            .Expect(card is null ? Page.Locator("body") : Card(card))
            .ToContainTextAsync(new Regex(Regex.Escape(text).Replace(@"\ ", @"\s+").Replace(@"\|", @"\s*")));

    /// <summary>
    /// After a run that took some seconds, as any can on a busy machine, a card of searches waits to be asked.
    /// </summary>
    protected async Task AskAsync(string card, string button)
    {
        await Card(card).WaitForAsync();
        var waiting = Card(card).GetByRole(AriaRole.Button, new() { Name = button });
        if (await waiting.IsVisibleAsync())
            await waiting.ClickAsync();
    }

    protected Task ChooseAsync(string label, string option) =>
        Page.GetByRole(AriaRole.Combobox, new() { Name = label })
            .First.SelectOptionAsync(new SelectOptionValue { Label = option });

    /// <summary>The page as it stands, in light on a desktop and in dark on a tablet.</summary>
    protected async Task AssertAccessibleAsync()
    {
        await Assertions.Expect(Page.Locator(".chart:not(:has(svg))")).ToHaveCountAsync(0);
        await Page.AddStyleTagAsync(
            new() { Content = "*, ::before, ::after { transition: none !important; animation: none !important; }" }
        );
        foreach (var (scheme, width) in ((ColorScheme, int)[])[(ColorScheme.Dark, 768), (ColorScheme.Light, 1360)])
        {
            await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await Page.SetViewportSizeAsync(width, 900);
            await Assertions
                .Expect(Page.Locator("html"))
                .ToHaveAttributeAsync("data-theme", scheme == ColorScheme.Dark ? "dark" : "light");

            await AssertFitsAsync(width);

            // Every rule runs, but listing each element that passed would take longer than the rules do.
            var result = await Page.RunAxe(new AxeRunOptions { ResultTypes = [ResultType.Violations] });
            var serious = result
                .Violations.Where(violation => violation.Impact is "serious" or "critical")
                .Select(violation => $"{Page.Url} in {scheme}: {violation.Id}: {violation.Nodes[0].Html}")
                .ToList();
            Assert.True(serious.Count == 0, string.Join('\n', serious));
        }
    }

    // Charts take a moment to follow the window.
    private async Task AssertFitsAsync(int width)
    {
        const string Fits = "document.documentElement.scrollWidth <= innerWidth";
        for (var tries = 0; !await Page.EvaluateAsync<bool>(Fits); tries++)
        {
            Assert.True(tries < 200, $"{Page.Url} is wider than {width} pixels.");
            await Task.Delay(100);
        }
    }

    private void Fault(bool happened, string text)
    {
        if (happened)
            faults.Enqueue(text);
    }
}
