using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Reports;

namespace PortfolioWeb.Commands;

/// <summary>
/// The file of <c>--out</c>. It is tried before the search, and replaces an older one only once it is whole.
/// </summary>
internal sealed class ResultFile : IDisposable
{
    private const string Flag = "--out";

    private readonly string path;
    private readonly ReportFormat format;

    /// <exception cref="BadInputException">It cannot be written, or is part of the study.</exception>
    public ResultFile(string path, IReadOnlyList<string> studies)
    {
        format = ReportFormat.Of(Path.GetExtension(path).TrimStart('.'))
            ?? throw new BadInputException($"\"{path}\" has no known ending. Use .xlsx, .csv or .html.", Flag);
        this.path = Path.GetFullPath(path);
        Title = Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(Path.GetFullPath(studies[0])));
        if (File.Exists(path) && InputFile.PathsIn(studies).Any(input => IsSameFile(input, path)))
        {
            throw new BadInputException(
                $"\"{path}\" is among the study's own files, and would be overwritten. "
                    + "Write the result somewhere else.",
                Flag
            );
        }
        if (Directory.Exists(path))
            throw new BadInputException($"\"{path}\" is a folder. Name a file.", Flag);
        if (Try(() => File.Create(Draft, 1, FileOptions.DeleteOnClose).Dispose()) is { } refusal)
            throw new BadInputException(refusal, Flag);
    }

    /// <summary>For its report: the study's name.</summary>
    public string Title { get; }

    public bool IsWritten { get; private set; }

    private string Draft => $"{path}.{Environment.ProcessId}.part";

    /// <summary>Returns why it was not written, or null.</summary>
    public string? Write(Func<IReport?> make)
    {
        if (make() is not { } report)
        {
            var note = File.Exists(path) ? " The file that is there is from earlier." : "";
            return $"There is no result, so {path} was not written.{note}";
        }

        return Try(() =>
        {
            using (var stream = File.Create(Draft))
                format.WriteAsync(report, stream).GetAwaiter().GetResult();
            File.Move(Draft, path, overwrite: true);
            IsWritten = true;
        });
    }

    public void Dispose() => Try(() => File.Delete(Draft));

    private static bool IsSameFile(string one, string other) =>
        string.Equals(Target(one), Target(other), StringComparison.OrdinalIgnoreCase);

    private static string Target(string file) =>
        File.ResolveLinkTarget(file, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(file);

    private string? Try(Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return $"{path} cannot be written. "
                + "Check that its folder exists and has room, that you may write there, "
                + "and that no other program has the file open.";
        }
    }
}
