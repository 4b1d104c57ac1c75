// The benchmark shares this file, and has nullable checks on.
#nullable disable

using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using PortfolioWeb.Hosting;

namespace PortfolioWeb.Tests.Support;

/// <summary>The executable in a process of its own, which can be killed outright.</summary>
internal sealed partial class ServerProcess : IDisposable
{
    private readonly Process process;
    private readonly TaskCompletionSource<string> listening = new();

    private ServerProcess(IEnumerable<string> args)
    {
        process = Process.Start(
            new ProcessStartInfo("dotnet", [typeof(Server).Assembly.Location, .. args])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        process.OutputDataReceived += (_, line) => Hear(line.Data);
        process.ErrorDataReceived += (_, line) => Log.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public ConcurrentQueue<string> Log { get; } = [];

    public string Address { get; private set; }

    public static async Task<ServerProcess> StartedAsync(params string[] args)
    {
        string[] anyPort = args.Contains("--urls") ? [] : ["--urls", "http://127.0.0.1:0"];
        var server = new ServerProcess([.. args, .. anyPort]);
        try
        {
            server.Address = await server.listening.Task.WaitAsync(TimeSpan.FromMinutes(2));
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    /// <summary>With no chance to tidy up. Its solver processes are left to notice for themselves.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    [GeneratedRegex(@"(?:PortfolioWeb|health) is at (http://[^/""\s]+)")]
    private static partial Regex Greeting();

    private void Hear(string line)
    {
        Log.Enqueue(line ?? "");
        if (line is null)
            _ = ReportEndAsync();
        else if (Greeting().Match(line) is { Success: true } match)
            listening.TrySetResult(match.Groups[1].Value);
    }

    // The pause lets the last lines of standard error reach the log.
    private async Task ReportEndAsync()
    {
        await Task.Delay(500);
        listening.TrySetException(new InvalidOperationException($"The server ended:\n{string.Join('\n', Log)}"));
    }
}
