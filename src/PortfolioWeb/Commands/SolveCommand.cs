using System.CommandLine;
using System.Diagnostics;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Reports;

namespace PortfolioWeb.Commands;

internal static class SolveCommand
{
    public static Command Create(TextWriter output, TextWriter errors, CancellationToken cancel)
    {
        var command = new Command("solve", "Finds efficient portfolios for a study, each with a proven bound.");
        SolveFlags.AddTo(command);
        command.SetAction(parsed => Run(new SolveFlags(parsed), output, errors, cancel));
        return command;
    }

    private static int Run(SolveFlags flags, TextWriter output, TextWriter errors, CancellationToken cancel)
    {
        WarmUp.Start();
        var (question, scenario) = flags.Read();
        using var file = flags.OutPath is null ? null : new ResultFile(flags.OutPath, flags.Paths);
        var (study, notes) = StudyReader.Read(InputFile.In(flags.Paths), flags.ReadMapping(), CancellationToken.None);
        if (study.Analysis?.KindName() is { } kind)
        {
            throw new BadInputException(
                "These files are not a selection of projects. "
                    + $"Use the command \"{kind}\", or a mapping with the kind \"selection\"."
            );
        }
        foreach (var note in notes)
            errors.WriteLine($"note: {note}");

        var clock = Stopwatch.StartNew();
        var shown = 0.0;
        scenario = flags.WithNames(scenario, study);
        var solution = ScenarioSolver.Solve(study, scenario, question, ShowProgress, cancel);
        if (file?.Write(Report) is { } unwritten)
            solution = solution with { Warnings = [.. solution.Warnings, unwritten] };
        foreach (var warning in solution.Warnings)
            errors.WriteLine($"warning: {warning}");
        var averages =
            flags.WantsAverages && solution.Points.Count > 0
                ? ScenarioSolver.OnAverages(study, scenario, question, cancel)
                : null;
        if (flags.WantsJson)
            SolutionJson.Write(output, study, solution with { Warnings = [.. notes, .. solution.Warnings] }, averages);
        else
            SolutionTable.Write(output, study, solution, scenario, averages);
        if (solution.Explanation is not null)
            errors.WriteLine(solution.Explanation);
        return ExitStatus.Of(solution, file);

        ResultReport? Report()
        {
            if (solution.Points.Count == 0)
                return null;

            var solved = scenario with { Confidence = solution.Confidence, Seeks = null };
            var simulated = SimulatedScenario.Of(study, solved, CancellationToken.None);
            var annotated = solution with { Warnings = [.. notes, .. solution.Warnings] };
            return ResultReport.Of(file!.Title, new(simulated), question, annotated);
        }

        void ShowProgress(Progress progress)
        {
            if (clock.Elapsed.TotalSeconds < shown + 2)
                return;
            shown = clock.Elapsed.TotalSeconds;
            var widest = progress.Points.Max(point => point.Gap);
            errors.WriteLine(
                $"{shown:0} s: {progress.Proven} of {progress.Points.Count} proven, "
                    + $"widest gap {widest:0.##%}. Ctrl+C stops with the best so far."
            );
        }
    }
}
