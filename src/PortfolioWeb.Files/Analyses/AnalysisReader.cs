using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Analyses;

/// <summary>Something about the files that the user may have to say, as a setting.</summary>
internal sealed record ReadingChoice(string Setting, string Label, IReadOnlyList<(string Value, string Text)> Options);

/// <summary>Reads, and writes back, one kind of study that is not a selection of projects.</summary>
internal abstract class AnalysisReader
{
    public const string Selection = "selection";

    public static IReadOnlyList<AnalysisReader> All { get; } =
    [new Staged.StagedReader(), new Sensors.SensorReader(), new Backtests.BacktestReader()];

    public abstract string Kind { get; }

    /// <summary>Null for a selection of projects.</summary>
    /// <exception cref="BadInputException">The mapping names no kind.</exception>
    public static AnalysisReader? For(List<Sheet> sheets, ImportMapping mapping)
    {
        if (mapping.Kind is { } kind)
            return kind == Selection ? null : Of(kind);

        var mapsProjects = mapping.Sheets.Values.Any(sheet =>
            sheet.Table == "projects" || sheet.Columns.ContainsValue("id")
        );
        if (mapsProjects || mapping.Budgets.Count > 0)
            return null;
        return All.FirstOrDefault(reader => reader.Recognises(sheets));
    }

    public static AnalysisReader Of(string kind) =>
        All.FirstOrDefault(reader => reader.Kind == kind)
        ?? throw new BadInputException(
            $"\"{kind}\" is not a kind of study. "
                + $"Use {Selection}, {string.Join(", ", All.Select(reader => reader.Kind))}.",
            ImportMapping.Source
        );

    /// <summary>Null, with problems reported, when it cannot be read.</summary>
    public abstract Analysis? Read(NamedTables tables);

    /// <summary>The tables that read back into it.</summary>
    public abstract List<MemoryTable> TablesOf(Analysis analysis);

    public virtual IEnumerable<(string Name, string? Value)> SettingsOf(Analysis analysis) =>
        [(NamedTables.Currency, analysis.Currency)];

    protected static MemoryTable Table(string name, IEnumerable<string> header, IEnumerable<object?[]> rows) =>
        new(name, rows.Prepend([.. header]));

    protected abstract bool Recognises(List<Sheet> sheets);
}
