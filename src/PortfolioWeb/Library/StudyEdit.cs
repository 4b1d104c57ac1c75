using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Library;

/// <summary>
/// A study's tables while they are edited. They go through the same reader, and the same checks, as an upload.
/// </summary>
internal sealed class StudyEdit
{
    private readonly List<MemoryTable> tooLong;
    private readonly string kind;

    public StudyEdit(Study study)
    {
        var tables = StudyTables.Of(study);
        if (study.Analysis is null)
            tables.AddRange(UncertaintyTables.Of(study).ExceptBy([.. tables.Select(one => one.Name)], one => one.Name));
        kind = study.Analysis?.KindName() ?? Files.Analyses.AnalysisReader.Selection;
        tooLong = tables.FindAll(table => table.Name is "trials" or "readings");
        Tables = [.. tables.Except(tooLong).Select(table => new EditableTable(table))];
    }

    public List<EditableTable> Tables { get; }

    public Task<Inspection> ReadAsync()
    {
        List<MemoryTable> tables =
        [
            .. Tables.Where(table => table == Tables[0] || table.Rows.Count > 1).Select(table => table.Snapshot()),
            .. tooLong,
        ];
        return Task.Run(() => StudyReader.Inspect(tables, kind));
    }
}
