using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Library.Versions;

/// <summary>
/// A study's projects table as text, without the columns whose changes are told in words of their own.
/// </summary>
internal sealed class ProjectCells
{
    private readonly Dictionary<string, Dictionary<string, string>> rows = [];

    /// <param name="idNow">Puts prerequisites into the later version's ids.</param>
    public ProjectCells(Study study, Spending spending, Func<string, string> idNow)
    {
        var covered = study.Resources.Select(column => column.Resource).Distinct().Where(spending.Covers).ToHashSet();
        var told = study
            .Resources.Where(column => covered.Contains(column.Resource))
            .Select(column => $"{column.Resource} {column.Period}")
            .Concat(["id", "name", Vocabulary.Started])
            .ToHashSet(Names.Comparer);
        var table = StudyTables.Of(study)[0].Rows.ToList();
        var headers = table[0].Select(header => ((string)header!).Replace(ProjectColumns.LabelSuffix, "")).ToList();
        Headers = [.. headers.Where(header => !told.Contains(Vocabulary.WithoutUnit(header)))];
        foreach (var (project, row) in study.Projects.Zip(table.Skip(1)))
        {
            var cells = new Dictionary<string, string>(Names.Comparer);
            foreach (var (header, cell) in headers.Zip(row))
                cells[header] = cell is double number ? Figures.Exact(Figures.Tidy(number)) : (string?)cell ?? "";
            cells["requires"] = string.Join("; ", project.Requires.Select(idNow).Order(StringComparer.Ordinal));
            rows[project.Id] = cells;
        }
    }

    public List<string> Headers { get; }

    public string this[Project project, string header] => rows[project.Id].GetValueOrDefault(header, "");
}
