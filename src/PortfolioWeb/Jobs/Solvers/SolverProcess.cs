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

/// <summary>
/// A solver process from the outside. Whatever happens in it, the server lives on, and it can always be stopped.
/// </summary>
internal sealed class SolverProcess : IDisposable
{
    private const int ErrorCharactersKept = 2_000;
    private const long MostIdleBytes = 400L << 20;

    private static readonly TimeSpan CheckEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly Process process;
    private readonly long mostBytes;
    private string errorOutput = "";

    public SolverProcess(long mostBytes)
    {
        this.mostBytes = mostBytes;
        try
        {
            process = Process.Start(StartInfo(mostBytes))!;
        }
        catch (Win32Exception failure)
        {
            throw new SolverException(SolverFault.Crash, $"No solver process could be started. {failure.Message}");
        }

        process.ErrorDataReceived += (_, line) =>
        {
            var kept = errorOutput[Math.Max(0, errorOutput.Length - ErrorCharactersKept)..];
            errorOutput = $"{kept}{line.Data}\n";
        };
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    /// <summary>It lives, and is not sitting on much memory.</summary>
    public bool IsReusable
    {
        get
        {
            var bytes = Bytes();
            return bytes > 0 && bytes < Math.Min(mostBytes / 2, MostIdleBytes);
        }
    }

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
        while (await Task.WhenAny(answer, Task.Delay(CheckEvery, CancellationToken.None)) != answer)
        {
            if (stop.IsCancellationRequested && stopping is null)
            {
                stopping = Stopwatch.StartNew();
                sending = SendCancelAfter(sending);
            }

            tooLarge |= Bytes() > mostBytes;
            if (tooLarge || stopping?.Elapsed > Grace)
                process.Kill();
        }

        await sending;
        if (await answer is { } last)
            return SolutionOf(last);

        await process.WaitForExitAsync(CancellationToken.None);
        if (stop.IsCancellationRequested)
            return Solution.NothingYet;
        throw CauseOfDeath(tooLarge);
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }

    private static ProcessStartInfo StartInfo(long mostBytes)
    {
        var hostName = OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet";
        var host = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../..", hostName));
        var start = File.Exists(host)
            ? new ProcessStartInfo(host, [typeof(SolverProcess).Assembly.Location, SolverProgram.Verb])
            : new(Environment.ProcessPath!, [SolverProgram.Verb]);
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.CreateNoWindow = true;

        // The runtime holds the managed heap to most of the cap. Native solvers are caught by watching the process.
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{mostBytes * 85 / 100:X}";
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        return start;
    }

    private static Solution SolutionOf(SolverMessage last)
    {
        if (last.Solution is { } solution)
            return solution;
        if (last.Problems is { } problems)
            throw new BadInputException(problems);
        throw new SolverException(SolverFault.Error, last.Error!);
    }

    private SolverException CauseOfDeath(bool tooLarge)
    {
        var saidSo = errorOutput.Replace(" ", "").Contains("OutOfMemory", StringComparison.OrdinalIgnoreCase);
        if (tooLarge || process.ExitCode == SolverWire.OutOfMemory || saidSo)
        {
            return new(
                SolverFault.Memory,
                $"The run needed more than the {mostBytes >> 20:N0} MB of memory that one may use."
            );
        }
        return new(SolverFault.Crash, $"The solver process ended with status {process.ExitCode}. {errorOutput}".Trim());
    }

    /// <summary>The job may still be on its way, and the order to cancel must not land in the middle of it.</summary>
    private Task SendCancelAfter(Task sending) =>
        sending
            .ContinueWith(_ => SendAsync(input => input.WriteByte(SolverWire.Cancel)), TaskScheduler.Default)
            .Unwrap();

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
