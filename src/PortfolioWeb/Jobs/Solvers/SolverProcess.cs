using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Jobs.Solvers;

internal enum SolverFault
{
    /// <summary>The process ended, and another might not.</summary>
    Crash,
    Memory,

    /// <summary>A fault in the code, which would only happen again.</summary>
    Error,
}

internal sealed class SolverException(SolverFault cause, string message) : Exception(message)
{
    public SolverFault Cause => cause;
}

/// <summary>A solver process from the outside. Whatever happens in it, the server lives on, and it can always be stopped.</summary>
internal sealed class SolverProcess : IDisposable
{
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly Process process;
    private readonly long mostBytes;
    private string lastWords = "";

    public SolverProcess(long mostBytes)
    {
        // The managed heap is refused more than the cap; native solvers are caught by watching the process.
        var host = Path.GetFullPath(
            Path.Combine(
                RuntimeEnvironment.GetRuntimeDirectory(),
                "../../..",
                OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"
            )
        );
        var start = File.Exists(host)
            ? new ProcessStartInfo(host, [typeof(SolverProcess).Assembly.Location, SolverProgram.Verb])
            : new(Environment.ProcessPath!, [SolverProgram.Verb]);
        start.RedirectStandardInput =
            start.RedirectStandardOutput =
            start.RedirectStandardError =
            start.CreateNoWindow =
                true;
        (start.Environment["DOTNET_GCHeapHardLimit"], start.Environment["DOTNET_EnableDiagnostics"]) = (
            $"{mostBytes * 85 / 100:X}",
            "0"
        );
        try
        {
            process = Process.Start(start)!;
            this.mostBytes = mostBytes;
        }
        catch (Win32Exception failure)
        {
            throw new SolverException(SolverFault.Crash, $"No solver process could be started. {failure.Message}");
        }

        process.ErrorDataReceived += (_, line) =>
            lastWords = $"{lastWords[Math.Max(0, lastWords.Length - 2_000)..]}{line.Data}\n";
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    /// <summary>It lives, and is not sitting on much memory.</summary>
    public bool IsReusable => Bytes() is > 0 and var bytes && bytes < Math.Min(mostBytes / 2, 400L << 20);

    /// <summary>A stop asks it to end with what it has, and kills it if it does not.</summary>
    /// <exception cref="SolverException">It died, passed its cap or failed.</exception>
    public async Task<Solution> SolveAsync(
        Study study,
        Scenario choices,
        Action<Progress> onProgress,
        CancellationToken stop
    )
    {
        var sending = SendAsync(input => SolverWire.WriteJob(input, study, choices));
        var answer = ListenAsync(onProgress);
        var stopping = default(Stopwatch);
        var tooLarge = false;
        while (await Task.WhenAny(answer, Task.Delay(Look, CancellationToken.None)) != answer)
        {
            if (stop.IsCancellationRequested && stopping is null)
            {
                (stopping, sending) = (
                    Stopwatch.StartNew(),
                    sending
                        .ContinueWith(
                            _ => SendAsync(input => input.WriteByte(SolverWire.Cancel)),
                            TaskScheduler.Default
                        )
                        .Unwrap()
                );
            }
            if ((tooLarge |= Bytes() > mostBytes) || stopping?.Elapsed > Grace)
                process.Kill();
        }

        await sending;
        if (await answer is { } last)
        {
            return last.Solution
                ?? throw (
                    last.Problems is { } problems
                        ? new BadInputException(problems)
                        : new SolverException(SolverFault.Error, last.Error!)
                );
        }

        await process.WaitForExitAsync(CancellationToken.None);
        return stop.IsCancellationRequested
            ? Solution.NothingYet
            : throw (
                tooLarge
                || process.ExitCode == SolverWire.OutOfMemory
                || lastWords.Replace(" ", "").Contains("OutOfMemory", StringComparison.OrdinalIgnoreCase)
                    ? new SolverException(
                        SolverFault.Memory,
                        $"The run needed more than the {mostBytes >> 20:N0} MB of memory that one may use."
                    )
                    : new SolverException(
                        SolverFault.Crash,
                        $"The solver process ended with status {process.ExitCode}. {lastWords}".Trim()
                    )
            );
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }

    private long Bytes()
    {
        try
        {
            process.Refresh();
            return process.HasExited ? 0 : process.WorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }

    private Task SendAsync(Action<Stream> write) =>
        Task.Run(() =>
        {
            try
            {
                write(process.StandardInput.BaseStream);
                process.StandardInput.BaseStream.Flush();
            }
            catch (IOException)
            {
                // It has died, which the listener reports.
            }
        });

    /// <summary>Null when the process ends first.</summary>
    private async Task<SolverMessage?> ListenAsync(Action<Progress> onProgress)
    {
        while (await process.StandardOutput.ReadLineAsync() is { } line)
        {
            var message = SolverWire.MessageOf(line);
            if (message?.Progress is { } progress)
                onProgress(progress);
            else if (message is not null)
                return message;
        }

        return null;
    }
}
