using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Pages.Import;

/// <summary>A column's role as the preview offers it: a kind from a list, and for some kinds a name or a period.</summary>
internal sealed partial record ColumnRole(string Kind, string? Detail = null)
{
    private const string Resource = "use of a resource";
    private const string CashFlow = "cash flow";
    private const string Project = "a project";
    private const string Label = "a label";
    private const string LeftOut = "leave out";
    private const string AsHeaded = "as its header says";

    public string? DetailName =>
        Kind switch
        {
            Resource => "Resource and period",
            CashFlow => "Period",
            Project => "Id",
            _ => null,
        };

    public static IEnumerable<string> Kinds(TableKind table) =>
        table switch
        {
            TableKind.Projects =>
            [
                "id",
                "name",
                "group",
                Resource,
                ScheduleReader.InitialCost,
                CashFlow,
                .. Vocabulary.ColumnsOf(table).Except(["id", "project", "name", "group"]),
                Label,
                LeftOut,
            ],
            TableKind.Trials or TableKind.Correlations => [Project, .. Vocabulary.ColumnsOf(table), LeftOut],
            _ => [.. Vocabulary.ColumnsOf(table), LeftOut],
        };

    public static IEnumerable<string> Kinds(TableShape shape) =>
        [.. shape.Known, .. shape.IsOpen ? [AsHeaded] : (string[])[], LeftOut];

    public static ColumnRole Of(Column column, TableShape shape) =>
        new(
            column.Role == SheetMapping.Ignore ? LeftOut
            : shape.Known.Contains(column.Key) ? column.Key
            : shape.IsOpen ? AsHeaded
            : LeftOut
        );

    /// <param name="study">As far as it could be read.</param>
    public static ColumnRole Of(Column column, TableKind table, Study? study) =>
        column switch
        {
            { Role: SheetMapping.Ignore } => new(LeftOut),
            { Role: Column.Label } => new(Label),
            _ when table is TableKind.Trials or TableKind.Correlations
                    && study?.Projects.Any(project => Names.Same(project.Id, column.Name)) == true => new(
                Project,
                column.Name
            ),
            { IsResource: false, Key: "project" } when table == TableKind.Projects => new(
                study?.Projects.Any(project => project.Name is not null) == true ? "name" : "id"
            ),
            { IsResource: false } when Kinds(table).Contains(column.Key) && column.Key != CashFlow => new(column.Key),
            _ when table is TableKind.Trials or TableKind.Correlations => new(Project, column.Name),
            _ when table != TableKind.Projects => new(LeftOut),
            { IsResource: false } when column.Key.StartsWith($"{CashFlow} ", StringComparison.Ordinal) => new(
                CashFlow,
                column.Key[(CashFlow.Length + 1)..]
            ),
            _ when column.IsResource
                    || study?.Resources.Any(resource =>
                        Names.Same($"{resource.Resource} {resource.Period}", column.Key)
                    ) == true => new(Resource, Vocabulary.WithoutUnit(column.Name)),
            _ => new(Label),
        };

    /// <summary>A kind that has just been chosen, with the detail that the header suggests.</summary>
    public static ColumnRole First(string kind, Column column) =>
        new(
            kind,
            kind == CashFlow
                ? Digits().Match(column.Header) is { Success: true } period
                    ? period.Value
                    : "0"
                : Vocabulary.WithoutUnit(column.Header)
        );

    public string? ToMapping() =>
        Kind switch
        {
            Resource or CashFlow or Project when string.IsNullOrWhiteSpace(Detail) => null,
            Resource => Column.ResourcePrefix + Detail,
            CashFlow => $"{CashFlow} {Detail}",
            Project => Detail,
            AsHeaded => null,
            Label => Column.Label,
            LeftOut => SheetMapping.Ignore,
            _ => Kind,
        };

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
