using System.Diagnostics;
using System.IO.Compression;
using System.Xml;
using nietras.SeparatedValues;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Benchmarks;

/// <summary>Reading a large trials table into a study, against a library merely parsing its numbers.</summary>
internal static class Import
{
    public const string Verb = "read";

    private const string WorkbookName = "study.xlsx";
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
                "Ratio (target 1.5×)",
                "Memory added",
                "Of the matrix (target 3×)",
            ],
            [Row(columns, "0.00", "two decimals"), Row(columns, "R", "every digit")]
        );

        var tenth = OfWorkbook(columns, Trials / 10);
        var all = OfWorkbook(columns, Trials);
        Report.Table(
            "Import of a workbook of 1,000 projects",
            [
                "Trials",
                "File",
                "Bare parse",
                "Import",
                "Ratio",
                "Memory added",
                "Against a tenth of the rows (target 12×)",
            ],
            [
                [$"{Trials / 10:N0}", .. tenth.Cells(), ""],
                [$"{Trials:N0}", .. all.Cells(), $"{all.Whole / tenth.Whole:0.0}×"],
            ]
        );
    }

    /// <summary>The best of five turns each, and what the first import added to the process's peak memory.</summary>
    public static string Here(string folder)
    {
        var workbook = Path.Combine(folder, WorkbookName);
        Action parse = File.Exists(workbook)
            ? () => BareXmlParse(workbook)
            : () => BareParse(Path.Combine(folder, "trials.csv"));
        var before = Environment.WorkingSet;
        var bare = double.MaxValue;
        var whole = double.MaxValue;
        var added = 0.0;
        for (var turn = 0; turn < 5; turn++)
        {
            whole = Math.Min(whole, Seconds(() => StudyReader.Read(InputFile.In([folder]))));
            if (turn == 0)
                added = (Process.GetCurrentProcess().PeakWorkingSet64 - before) / 1e6;
            bare = Math.Min(bare, Seconds(parse));
        }

        return $"{bare} {whole} {added}";
    }

    private static string[] Row(List<ReadOnlyMemory<double>> columns, string format, string name)
    {
        var timing = Measured(folder =>
        {
            File.WriteAllLines(Path.Combine(folder, "projects.csv"), Ids().Prepend("id"));
            var lines = Enumerable.Range(0, Trials).Select(Line);
            File.WriteAllLines(Path.Combine(folder, "trials.csv"), lines.Prepend(string.Join(',', Ids())));
        });
        return [name, .. timing.Cells(), $"{timing.AddedMegabytes / MatrixMegabytes:0.00}×"];

        string Line(int trial) => string.Join(',', columns.Select(column => column.Span[trial].ToString(format)));
    }

    private static Timing OfWorkbook(List<ReadOnlyMemory<double>> columns, int trials) =>
        Measured(folder =>
        {
            var projects = new MemoryTable("projects", Ids().Prepend("id").Select(object?[] (id) => [id]));
            var values = MemoryTable.OfColumns("trials", [.. Ids().Zip(columns.Select(column => column[..trials]))]);
            using var file = File.Create(Path.Combine(folder, WorkbookName));
            WorkbookWriter.Write(file, [projects, values]);
        });

    private static IEnumerable<string> Ids() => Enumerable.Range(0, Projects).Select(i => $"P{i}");

    /// <param name="write">Puts the files into a folder, which is then read in a process of its own.</param>
    private static Timing Measured(Action<string> write)
    {
        var folder = Directory.CreateTempSubdirectory("portfolioweb-");
        try
        {
            write(folder.FullName);
            var figures = Array.ConvertAll(Measurement.OutputOf([Verb, folder.FullName]).Split(), double.Parse);
            var megabytes = folder.GetFiles().Sum(file => file.Length) / 1e6;
            return new(megabytes, Bare: figures[0], Whole: figures[1], AddedMegabytes: figures[2]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    // Processor time, over all threads, is disturbed less by whatever else the machine is doing.
    private static double Seconds(Action action)
    {
        var start = Environment.CpuUsage.TotalTime;
        action();
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }

    private static void BareParse(string file)
    {
        using var reader = Sep.New(',').Reader().FromFile(file);
        var values = new double[Projects];
        foreach (var row in reader)
            row[..].Parse<double>(values);
    }

    private static void BareXmlParse(string file)
    {
        using var zip = ZipFile.OpenRead(file);
        using var sheet = zip.Entries.MaxBy(entry => entry.Length)!.Open();
        using var xml = XmlReader.Create(sheet);
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Text)
                _ = double.TryParse(xml.Value, out _);
        }
    }

    private sealed record Timing(double FileMegabytes, double Bare, double Whole, double AddedMegabytes)
    {
        public string[] Cells() =>
            [
                $"{FileMegabytes:0} MB",
                $"{Bare:0.000}",
                $"{Whole:0.000}",
                $"{Whole / Bare:0.00}×",
                $"{AddedMegabytes:0} MB",
            ];
    }
}
