using System.Diagnostics;
using PortfolioWeb.Files.Export;

namespace PortfolioWeb.Benchmarks.Comparing;

/// <summary>
/// Holds each study as a folder of CSV tables, and rows.tsv, which gives each row's name and the arguments of its solve
/// as run from this folder. What is already there is reused, so that later comparisons ask exactly the same.
/// </summary>
internal sealed class RowFolder
{
    /// <summary>How far a cap lies from the least risk towards that of the most valuable portfolio.</summary>
    private const double CapPosition = 0.3;

    private readonly string root;
    private readonly Build reference;
    private readonly OrderedDictionary<string, string> rows = [];
    private readonly Dictionary<string, AnswerPoint[]> referencePoints = [];

    /// <param name="reference">Finds the figures that targets and caps are set from.</param>
    public RowFolder(string root, Build reference)
    {
        this.root = Directory.CreateDirectory(root).FullName;
        this.reference = reference;
        if (!File.Exists(ListPath))
            return;
        foreach (var cells in File.ReadLines(ListPath).Select(line => line.Split('\t')))
            rows[cells[0]] = cells[1];
    }

    private string ListPath => Path.Combine(root, "rows.tsv");

    /// <summary>
    /// The arguments of a row's solve. Its study is written, and the row listed, if they are missing.
    /// </summary>
    public string[] Prepare(Case one, Ask ask)
    {
        WriteStudy(one);
        var name = one.NameOf(ask);
        if (!rows.TryGetValue(name, out var line))
        {
            line = $"{one.Folder} {FlagsOf(one, ask)} {one.Options}".TrimEnd();
            rows[name] = line;
            File.WriteAllLines(ListPath, rows.Select(row => $"{row.Key}\t{row.Value}"));
        }

        return ArgumentsOf(line);
    }

    private string[] ArgumentsOf(string line)
    {
        var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return [Path.Combine(root, words[0]), .. words[1..]];
    }

    private void WriteStudy(Case one)
    {
        var folder = Path.Combine(root, one.Folder);
        if (Directory.Exists(folder))
            return;

        // The folder gets its name last, so that a half-written study is never reused.
        var draft = Directory.CreateDirectory($"{folder}.draft");
        foreach (var table in StudyTables.Of(one.Study()).Where(table => table.Rows.Skip(1).Any()))
        {
            using var file = File.Create(Path.Combine(draft.FullName, $"{table.Name}.csv"));
            CsvWriter.Write(file, table);
        }

        draft.MoveTo(folder);
    }

    private string FlagsOf(Case one, Ask ask)
    {
        switch (ask)
        {
            case Ask.Frontier frontier:
                return $"--points {frontier.Points}";
            case Ask.ShareOfGreatest target:
                var greatest = ReferencePoints(one, "--max-npv")[0].ExpectedNpv;
                return $"--target {target.Share * greatest:G8}";
            case Ask.MiddleTarget:
                return $"--target {BetweenEnds(one, 0.5, point => point.ExpectedNpv):G8}";
            case Ask.RiskCap:
                return $"--max-risk {BetweenEnds(one, CapPosition, point => point.Risk):G8}";
            default:
                throw new UnreachableException();
        }
    }

    private double BetweenEnds(Case one, double position, Func<AnswerPoint, double> figure)
    {
        var ends = ReferencePoints(one, "--points 2");
        var safest = figure(ends[0]);
        var richest = figure(ends[^1]);
        return safest + (position * (richest - safest));
    }

    private AnswerPoint[] ReferencePoints(Case one, string question)
    {
        var line = $"{one.Folder} {question} {one.Options}";
        if (!referencePoints.TryGetValue(line, out var points))
        {
            points = reference.Solve(ArgumentsOf(line)).Points;
            referencePoints[line] = points;
        }

        return points.Length > 0 ? points : throw new InvalidOperationException($"No portfolio for: solve {line}");
    }
}
