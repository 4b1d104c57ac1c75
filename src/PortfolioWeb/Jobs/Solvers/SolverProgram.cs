using System.Diagnostics;
using System.Runtime.InteropServices;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Jobs.Solvers;

/// <summary>
/// A solver process from the inside. It knows no database, and lives only as long as its standard input is open.
/// </summary>
internal static class SolverProgram
{
    public const string Verb = "--solve-for-server";

    public static int Run()
    {
        // Solving must not slow the pages down. Threads take their priority from the one that starts them, so it is
        // lowered before any is started.
        try
        {
            using var self = Process.GetCurrentProcess();
            self.PriorityClass = ProcessPriorityClass.BelowNormal;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            // It is lower than that already.
        }

        // A terminal or a service manager signals the whole group, and it is for the server to put the run back.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        WarmUp.Start();

        var input = new BufferedStream(Console.OpenStandardInput());
        var cancel = new CancellationTokenSource();
        var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { AutoFlush = true };
        try
        {
            while (true)
            {
                var order = input.ReadByte();
                if (order < 0)
                    return 0;

                if (order == SolverWire.Cancel)
                {
                    cancel.Cancel();
                    continue;
                }

                var (study, choices) = SolverWire.ReadJob(input);
                cancel = new();
                StartSolving(study, choices, output, cancel.Token);
            }
        }
        catch (Exception failure) when (failure is OutOfMemoryException or EndOfStreamException)
        {
            return failure is OutOfMemoryException ? SolverWire.OutOfMemory : 0;
        }
    }

    private static void StartSolving(Study study, Scenario choices, TextWriter output, CancellationToken stop)
    {
        var thread = new Thread(() =>
        {
            var last = Solve(study, choices, output, stop);
            output.WriteLine(SolverWire.LineOf(last));
        });
        thread.IsBackground = true;
        thread.Start();
    }

    private static SolverMessage Solve(Study study, Scenario choices, TextWriter output, CancellationToken cancel)
    {
        try
        {
            var solution = ScenarioSolver.Solve(
                study,
                choices,
                new FrontierQuestion(choices.Points),
                progress => output.WriteLine(SolverWire.LineOf(new(progress))),
                cancel,
                Adviser.Gap
            );
            return new(Solution: solution);
        }
        catch (BadInputException bad)
        {
            return new(Problems: bad.Problems);
        }
        catch (Exception failure)
        {
            if (failure.GetBaseException() is OutOfMemoryException)
                Environment.Exit(SolverWire.OutOfMemory);
            return new(Error: failure.ToString());
        }
    }
}
