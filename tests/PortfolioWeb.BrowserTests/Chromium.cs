using System.Diagnostics;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(PortfolioWeb.BrowserTests.Chromium))]
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace PortfolioWeb.BrowserTests;

/// <summary>
/// One browser for all tests: the one that CHROMIUM names, an installed one, or else one installed now.
/// </summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright playwright;

    public IBrowser Browser { get; private set; }

    public async ValueTask InitializeAsync()
    {
        var path = Find() ?? Install();
        playwright = await Playwright.CreateAsync();
        Browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = ["--disable-quic"] });
        Assertions.SetDefaultExpectTimeout(60_000);
    }

    public async ValueTask DisposeAsync()
    {
        await Browser.DisposeAsync();
        playwright.Dispose();
    }

    // The headless shell is the same engine with no user interface, and takes a quarter less time.
    private static string Find() =>
        Environment.GetEnvironmentVariable("CHROMIUM")
        ?? OnPath("chromium-headless-shell")
        ?? OnPath("chromium")
        ?? OnPath("google-chrome")
        ?? Array.Find(
            [
                "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
                @"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
            ],
            File.Exists
        );

    private static string OnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);

    /// <summary>Null stands for Playwright's own download.</summary>
    private static string Install()
    {
        if (Environment.IsPrivilegedProcess && OnPath("apt-get") is { } apt)
        {
            string[] commands =
            [
                "update -qq",
                "install -y -qq --no-install-recommends chromium-headless-shell fonts-liberation",
            ];
            foreach (var arguments in commands)
            {
                using var process = Process.Start(
                    new ProcessStartInfo(apt, arguments)
                    {
                        RedirectStandardOutput = true,
                        Environment = { ["DEBIAN_FRONTEND"] = "noninteractive" },
                    }
                );
                process.StandardOutput.ReadToEnd();
                process.WaitForExit();
            }

            if (Find() is { } installed)
                return installed;
        }

        return Microsoft.Playwright.Program.Main(["install", "chromium"]) == 0
            ? null
            : throw new InvalidOperationException(
                "Chromium could not be installed. Install it, or set CHROMIUM to the path of a browser based on it."
            );
    }
}
