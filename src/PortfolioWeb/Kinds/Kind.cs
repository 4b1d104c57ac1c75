using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds;

/// <summary>
/// How one kind of study, other than a selection of projects, asks for its choices and presents its results. Pages,
/// exports, the API and the commands share it.
/// </summary>
internal abstract class Kind
{
    private static readonly Dictionary<string, Kind> All = new Kind[]
    {
        new Staged.StagedKind(),
        new Backtests.BacktestKind(),
        new Sensors.SensorKind(),
    }.ToDictionary(kind => kind.Name);

    public abstract string Name { get; }

    public abstract string Title { get; }

    /// <summary>What such a study is made of: project, asset or sensor.</summary>
    public abstract string Item { get; }

    /// <summary>
    /// For a study that can be edited in the grid, a hint for each table. Empty for one whose tables are too long.
    /// </summary>
    public virtual IReadOnlyDictionary<string, string> TableHints => new Dictionary<string, string>();

    public static Kind Of(Analysis analysis) => Of(analysis.KindName());

    public static Kind Of(string name) => All[name];

    public abstract IReadOnlyList<Field> Fields(Analysis analysis);

    /// <summary>Shows what was read from the uploaded data, so that the user can check it.</summary>
    public abstract List<Section> Describe(Analysis analysis);

    /// <summary>Presents a result.</summary>
    /// <param name="focus">One of <see cref="Findings.Focuses"/>. Anything else gives the first.</param>
    public abstract Findings Tell(
        Analysis analysis,
        AnalysisChoices choices,
        AnalysisResult result,
        string? focus = null
    );

    /// <summary>Scripts depend on these names: add, but never rename or remove.</summary>
    public abstract object Json(Analysis analysis, AnalysisChoices choices, AnalysisResult result);

    /// <summary>A scenario's choices in words.</summary>
    public IEnumerable<(string Name, string Value)> Facts(Analysis analysis, Scenario scenario)
    {
        var values = Field.ValuesOf(scenario.Analysis!);
        var timeLimit = scenario.TimeLimitSeconds is { } seconds ? $"{Figures.Exact(seconds)} s" : "none";
        return Fields(analysis)
            .Where(field => field.Applies(values))
            .Select(field => (field.Label, field.Describe(values)))
            .Append(("Time limit", timeLimit));
    }

    internal static MemoryTable Sheet(string name, IEnumerable<string> header, IEnumerable<object?[]> rows) =>
        new(name, rows.Prepend([.. header]));
}

/// <summary>A card on a page, or a part of a board pack.</summary>
internal sealed record Section(string Title, string? Hint = null)
{
    public TextTable? Table { get; init; }

    public Plot? Plot { get; init; }

    public IReadOnlyList<FloatingBar>? Bars { get; init; }

    public HeatMap? Map { get; init; }

    /// <summary>How many rows of its table a page shows at a time.</summary>
    public int PageSize { get; init; } = 16;

    /// <summary>It may stand beside another.</summary>
    public bool IsHalf { get; init; }
}

/// <summary>A result as it is presented to people.</summary>
/// <param name="Verdict">What is known about it, in a sentence or two.</param>
/// <param name="Sheets">For the workbook; the first is also the CSV. Scripts depend on their names.</param>
internal sealed record Findings(
    string Verdict,
    IReadOnlyList<(string Name, string Value, string Hint)> Figures,
    IReadOnlyList<Section> Sections,
    IReadOnlyList<MemoryTable> Sheets
)
{
    /// <summary>What can be shown in detail, such as another strategy.</summary>
    public IReadOnlyList<(string Value, string Text)> Focuses { get; init; } = [];

    public string FocusLabel { get; init; } = "";

    public string? Focus { get; init; }

    /// <summary>For a comparison: plots whose first series stands for this run, and a line on each item.</summary>
    public IReadOnlyList<Section> Overlays { get; init; } = [];

    public IReadOnlyList<(string Item, string Fate)> Fates { get; init; } = [];
}
