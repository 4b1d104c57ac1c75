using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.Tables;

internal enum TableKind
{
    Projects,
    Limits,
    Rules,
    Trials,
    Correlations,
    Settings,
    Criteria,
    Ratings,
    Risks,
    Budgets,
}

/// <summary>The names of the tables and of their columns.</summary>
internal static partial class Vocabulary
{
    public const string MaxDelay = "max delay";

    /// <summary>Not plain "started", which many lists have as a label and must go on reading as one.</summary>
    public const string Started = "keep as started";

    /// <summary>Starts the header of a column that compares each criterion with the one that it names.</summary>
    public const string Against = "against ";

    public static readonly string[] ProjectLabels =
    [
        "id",
        "project",
        "name",
        "group",
        "mandatory",
        Started,
        "requires",
        "exclusive group",
        "distribution",
    ];
    public static readonly string[] ProjectValues =
    [
        "npv",
        "sd",
        "min",
        "mode",
        "max",
        "p10",
        "p50",
        "p90",
        "chance",
        "failure npv",
    ];
    public static readonly string[] ScheduleColumns =
    [
        "discount rate",
        "cash flow uncertainty",
        "discount rate uncertainty",
        "production min",
        "production mode",
        "production max",
    ];

    private static readonly string[] OtherLabels =
    [
        "resource",
        "period",
        "rule",
        "projects",
        "a",
        "b",
        "setting",
        "criterion",
        "state",
        "parent",
        "action",
        "decision",
        "after",
        "with",
        "stage",
        "step",
    ];

    public static string[] ColumnsOf(TableKind kind) =>
        kind switch
        {
            TableKind.Projects =>
            [
                .. ProjectLabels,
                .. ProjectValues,
                .. ScheduleColumns,
                MaxDelay,
                "min share",
                "max share",
            ],
            TableKind.Limits =>
            [
                "resource",
                "period",
                "min",
                "max",
                "sd",
                "projects",
                "min share",
                "max share",
                "carry over",
            ],
            TableKind.Rules => ["rule", "projects", "value"],
            TableKind.Correlations => ["a", "b", "correlation"],
            TableKind.Settings => ["setting", "value"],
            TableKind.Trials => ["weight"],
            TableKind.Criteria => ["criterion", "weight", "worst", "best", "weight min", "weight max"],
            TableKind.Ratings => ["rating", "cost low", "cost high", "benefit low", "benefit high"],
            TableKind.Risks => ["risk", "chance", "projects", "loss"],
            TableKind.Budgets => ["resource", "factor", "probability"],
        };

    /// <summary>A header must have one of these.</summary>
    public static string[] KeysOf(TableKind kind) =>
        kind == TableKind.Projects ? ["id", "project", "name"] : ColumnsOf(kind)[..1];

    public static bool IsColumn(string header) =>
        Enum.GetValues<TableKind>().Any(kind => !HasEverydayName(kind) && ColumnsOf(kind).Contains(Bare(header)));

    /// <summary>
    /// Workbooks have sheets and columns of their own with this table's words, such as a risk register.
    /// </summary>
    public static bool HasEverydayName(TableKind kind) =>
        kind is TableKind.Criteria or TableKind.Ratings or TableKind.Risks or TableKind.Budgets;

    /// <summary>Holds names, so that "1.2" in it says nothing about the decimal mark.</summary>
    public static bool IsLabel(string key) => ProjectLabels.Contains(key) || OtherLabels.Contains(key);

    public static string NameOf(TableKind kind) => kind.ToString().ToLowerInvariant();

    public static TableKind? TableOf(string name) =>
        Enum.GetValues<TableKind>().Cast<TableKind?>().FirstOrDefault(kind => NameOf(kind!.Value) == Bare(name));

    /// <summary>The form in which names are compared, without any unit in brackets.</summary>
    public static string Bare(string name) => Names.Key(WithoutUnit(name));

    public static string WithoutUnit(string name)
    {
        var text = Unit().Replace(name, " ");
        var words = text.Split([' ', '_', '\u00A0', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

    /// <summary>The criterion that a header such as "against safety" names. Null for any other header.</summary>
    public static string? ComparedIn(string header) =>
        WithoutUnit(header) is var name && name.StartsWith(Against, StringComparison.OrdinalIgnoreCase)
            ? name[Against.Length..]
            : null;

    public static string? UnitOf(string name) =>
        Unit().Match(name).Groups[1].Value.Trim() is { Length: > 0 } unit ? unit : null;

    /// <summary>A year is often formatted like the amounts beside it: 2,027 or 2027.0.</summary>
    public static string PlainYear(string text) => DressedYear().Replace(text, "$1$2$3");

    [GeneratedRegex(@"^([12])[,. \u00A0\u202F']([0-9]{3})$|^([0-9]+)[.,]00?$")]
    private static partial Regex DressedYear();

    [GeneratedRegex(@"[(\[（]([^()\[\]（）]*)[)\]）]")]
    private static partial Regex Unit();
}
