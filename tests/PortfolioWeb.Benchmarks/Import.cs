using System.Diagnostics;
using nietras.SeparatedValues;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;

namespace PortfolioWeb.Benchmarks;

/// <summary>Reading a large trials table into a study, against the CSV library merely parsing its numbers.</summary>
internal static class Import
{
    public const string Verb = "read";

    private const int Projects = 1_000;
    private const int Trials = 10_000;
    private const double MatrixMegabytes = 8e-6 * Projects * Trials;

    public static void Print()
    {
        var columns = new Instance("market", Projects, Trials)
            .Build()
            .Projects.Select(project => ((UploadedValue)project.Value).Trials)
            .ToList();
        Report.Table(
            "Import of 1,000 projects × 10,000 trials",
            [
                "Numbers",
                "File",
                "Bare parse",
                "Import",
                "Ratio (target 3×)",
                "Memory added",
                "Of the matrix (target 3×)",
            ],
            [Row(columns, "0.00", "two decimals"), Row(columns, "R", "every digit")]
        );
    }

    /// <summary>The best of five turns each, and what the first import added to the process's peak memory.</summary>
    public static string Here(string folder)
    {
        var before = Environment.WorkingSet;
        var bare = double.MaxValue;
        var whole = double.MaxValue;
        var added = 0.0;
        for (var turn = 0; turn < 5; turn++)
        {
            whole = Math.Min(whole, Seconds(() => StudyReader.Read(InputFile.In([folder]))));
            if (turn == 0)
                added = (Process.GetCurrentProcess().PeakWorkingSet64 - before) / 1e6;
            bare = Math.Min(bare, Seconds(() => BareParse(Path.Combine(folder, "trials.csv"))));
        }

        return $"{bare} {whole} {added}";
    }

    private static string[] Row(List<ReadOnlyMemory<double>> columns, string format, string name)
    {
        var folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;
        try
        {
            var ids = Enumerable.Range(0, Projects).Select(i => $"P{i}").ToList();
            File.WriteAllLines(Path.Combine(folder, "projects.csv"), ids.Prepend("id"));
            var file = Path.Combine(folder, "trials.csv");
            File.WriteAllLines(file, Enumerable.Range(0, Trials).Select(Line).Prepend(string.Join(',', ids)));

            var figures = Array.ConvertAll(Measurement.OutputOf([Verb, folder]).Split(), double.Parse);
            var bare = figures[0];
            var whole = figures[1];
            var added = figures[2];
            return
            [
                name,
                $"{new FileInfo(file).Length / 1e6:0} MB",
                $"{bare:0.000}",
                $"{whole:0.000}",
                $"{whole / bare:0.00}×",
                $"{added:0} MB",
                $"{added / MatrixMegabytes:0.00}×",
            ];
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }

        string Line(int trial) => string.Join(',', columns.Select(column => column.Span[trial].ToString(format)));
    }

    private static double Seconds(Action action)
    {
        var start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static void BareParse(string file)
    {
        using var reader = Sep.New(',').Reader().FromFile(file);
        var values = new double[Projects];
        foreach (var row in reader)
            row[..].Parse<double>(values);
    }
}
