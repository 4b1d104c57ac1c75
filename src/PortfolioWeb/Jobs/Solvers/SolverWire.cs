using System.Runtime.InteropServices;
using System.Text.Json;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Json;

namespace PortfolioWeb.Jobs.Solvers;

/// <summary>One line from a solver process. Any but progress is its last for that run.</summary>
internal sealed record SolverMessage(
    Progress? Progress = null,
    Solution? Solution = null,
    IReadOnlyList<Problem>? Problems = null,
    string? Error = null
);

/// <summary>
/// What passes between the server and a solver process. Both are the same executable, so it has no versions.
/// </summary>
internal static class SolverWire
{
    public const byte Solve = 1;
    public const byte Cancel = 2;
    public const int OutOfMemory = 12;

    // Native solvers print to the same stream, so a message stands between two of these marks.
    private const char Mark = '\u001E';

    public static void WriteJob(Stream stream, Study study, Scenario choices)
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        writer.Write(Solve);
        writer.Write(Documents.Write(choices));
        writer.Write(Documents.Write(study));
        foreach (var uploaded in study.Projects.Select(project => project.Value).OfType<UploadedValue>())
        {
            writer.Write(uploaded.Trials.Length);
            writer.Write(MemoryMarshal.AsBytes(uploaded.Trials.Span));
        }
    }

    /// <summary>What follows <see cref="Solve"/>.</summary>
    public static (Study Study, Scenario Choices) ReadJob(Stream stream)
    {
        using var reader = new BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        var choices = Documents.Read<Scenario>(reader.ReadString());
        var study = Documents.Read<Study>(reader.ReadString());
        return (study with { Projects = [.. study.Projects.Select(WithTrials)] }, choices);

        Project WithTrials(Project project)
        {
            if (project.Value is not UploadedValue uploaded)
                return project;
            var trials = new double[reader.ReadInt32()];
            stream.ReadExactly(MemoryMarshal.AsBytes(trials.AsSpan()));
            return project with { Value = uploaded with { Trials = trials } };
        }
    }

    public static string LineOf(SolverMessage message) =>
        $"{Mark}{JsonSerializer.Serialize(message, StoredFormat.Lenient)}{Mark}";

    /// <summary>Null for a line that is not a message.</summary>
    public static SolverMessage? MessageOf(string line) =>
        line.Split(Mark) is [_, var json, ""]
            ? JsonSerializer.Deserialize<SolverMessage>(json, StoredFormat.Lenient)
            : null;
}
