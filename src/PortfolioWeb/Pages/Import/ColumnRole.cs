using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Pages.Import;

/// <summary>
/// A column's role as the preview offers it: a kind from a list, and for some kinds a name or a period.
/// </summary>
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
                .. BenefitColumns.Roles,
                RatingScale.Header,
                Label,
                LeftOut,
            ],
            TableKind.Trials or TableKind.Correlations => [Project, .. Vocabulary.ColumnsOf(table), LeftOut],
            TableKind.Criteria or TableKind.Ratings or TableKind.Risks or TableKind.Budgets =>
            [
                .. Vocabulary.ColumnsOf(table),
                LeftOut,
            ],
            TableKind.Limits or TableKind.Rules or TableKind.Settings => [.. Vocabulary.ColumnsOf(table), LeftOut],
        };

    public static IEnumerable<string> Kinds(TableShape shape) =>
        [.. shape.Known, .. shape.IsOpen ? [AsHeaded] : (string[])[], LeftOut];

    public static ColumnRole Of(Column column, TableShape shape)
    {
        if (column.Role == SheetMapping.Ignore)
            return new(LeftOut);
        if (shape.Known.Contains(column.Key))
            return new(column.Key);
        return new(shape.IsOpen ? AsHeaded : LeftOut);
    }

    /// <param name="study">As far as it could be read.</param>
    public static ColumnRole Of(Column column, TableKind table, Study? study)
    {
        if (column.Role == SheetMapping.Ignore)
            return new(LeftOut);
        if (column.Role == Column.Label)
            return new(Label);

        var projects = study?.Projects ?? [];
        var isHeadedByIds = table is TableKind.Trials or TableKind.Correlations;
        if (isHeadedByIds && projects.Any(project => Names.Same(project.Id, column.Name)))
            return new(Project, column.Name);
        if (table == TableKind.Projects && column is { IsResource: false, Key: "project" })
            return new(projects.Any(project => project.Name is not null) ? "name" : "id");
        if (
            !column.IsResource
            && Kinds(table).Contains(column.Key)
            && column.Key != CashFlow
            && !IsOnlyNamedSo(column, study)
        )
        {
            return new(column.Key);
        }
        if (isHeadedByIds)
            return new(Project, column.Name);
        if (table != TableKind.Projects)
            return new(LeftOut);
        if (!column.IsResource && column.Key.StartsWith($"{CashFlow} ", StringComparison.Ordinal))
            return new(CashFlow, column.Key[(CashFlow.Length + 1)..]);

        var resources = study?.Resources ?? [];
        var isResource =
            column.IsResource || resources.Any(one => Names.Same($"{one.Resource} {one.Period}", column.Key));
        return isResource ? new(Resource, Vocabulary.WithoutUnit(column.Name)) : new(Label);
    }

    /// <summary>A kind that has just been chosen, with the detail that the header suggests.</summary>
    public static ColumnRole First(string kind, Column column)
    {
        if (kind != CashFlow)
            return new(kind, Vocabulary.WithoutUnit(column.Header));
        var period = Digits().Match(column.Header);
        return new(kind, period.Success ? period.Value : "0");
    }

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

    // These names have their meaning only in a study that needs them. In any other they are resources or labels.
    private static bool IsOnlyNamedSo(Column column, Study? study)
    {
        if (column.IsChosen || study is null)
            return false;
        if (column.Key == RatingScale.Header)
            return study.Ratings is null;
        return BenefitColumns.Roles.Contains(column.Key)
            && study.Resources.Any(one => Names.Same(one.Resource, column.Key));
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
