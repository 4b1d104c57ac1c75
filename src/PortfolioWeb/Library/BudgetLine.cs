using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Library;

/// <summary>A budget that the preview offers to set, with what the list asks of it.</summary>
/// <param name="Key">Its entry in the mapping's budgets.</param>
/// <param name="Requested">Null when the key no longer names anything in the list.</param>
/// <param name="MustDo">The part of that which mandatory and started projects ask for, in full and on time.</param>
/// <param name="Budget">What was typed, as it was read.</param>
internal sealed record BudgetLine(string Key, string Title, double? Requested, double MustDo, double? Budget)
{
    private const int MostResources = 6;

    // Columns with these words hold numbers, but nobody spends them.
    private static readonly string[] Marks = ["score", "rank", "ranking", "priority", "rating", "life", "irr", "roi"];

    private static readonly WordList Effort = new("hours;days;staff;fte;ftes;effort;labour;labor;crew;engineers");

    /// <summary>Null when the list states none.</summary>
    public string? Unit { get; init; }

    /// <summary>Its period lies before the first period.</summary>
    public bool IsOver { get; init; }

    /// <summary>For each resource that is spent and that the files do not limit: its periods and its total.</summary>
    public static List<BudgetLine> In(Inspection inspection, IReadOnlyCollection<string> typed)
    {
        List<BudgetLine> lines = [];
        if (inspection.Ahead is { } study)
        {
            var resources = study.Resources.Select(column => column.Resource).Distinct(Names.Comparer).ToList();
            var offered = resources
                .Except(LimitedByFiles(inspection), Names.Comparer)
                .Except(Copies(inspection), Names.Comparer)
                .Except(study.Criteria?.Select(criterion => criterion.Name) ?? [], Names.Comparer)
                .Where(resource => IsSpent(resource, study) && !IsTotalOfAnother(resource, inspection.Study!))
                .OrderByDescending(RequestList.IsCost)
                .Take(MostResources);
            var shown = offered.Union(
                resources.Where(resource => KeysOf(resource, study).Intersect(typed, Names.Comparer).Any())
            );
            lines.AddRange(shown.SelectMany(resource => LinesOf(resource, study)));
        }

        // A column's capitals can change with its role, and its budget must follow it.
        lines = lines.ConvertAll(line =>
            line with
            {
                Key = typed.FirstOrDefault(key => Names.Same(key, line.Key), line.Key),
            }
        );

        // A budget stays in sight after its column has changed roles, so that it can be removed.
        var strays = typed.Except(lines.Select(line => line.Key)).ToList();
        var columns = inspection.Study?.Resources.Select(column => $"{column.Resource} {column.Period}") ?? [];
        return [.. lines, .. strays.Select(Stray)];

        BudgetLine Stray(string key) => new(key, key, null, 0, null) { IsOver = columns.Contains(key, Names.Comparer) };
    }

    /// <summary>The entries that a resource can have among the mapping's budgets.</summary>
    public static IEnumerable<string> KeysOf(string resource, Study study) =>
        study.PeriodsOf(resource).Select(period => $"{resource} {period}").Append(resource);

    /// <summary>The resources that the files' own table of limits names.</summary>
    public static IEnumerable<string> LimitedByFiles(Inspection inspection)
    {
        var tables = inspection.Sheets.Where(sheet => sheet.Kind == TableKind.Limits).Select(sheet => sheet.Table);
        var named = NamedLimit
            .In([.. tables.OfType<Table>()])
            .Select(limit => limit.Resource)
            .ToHashSet(Names.Comparer);
        return (inspection.Study?.Resources ?? [])
            .Where(column => named.Contains(column.Resource) || named.Contains($"{column.Resource} {column.Period}"))
            .Select(column => column.Resource);
    }

    public static bool IsCommitted(Project project) => project.Mandatory || project.IsStarted == true;

    private static List<BudgetLine> LinesOf(string resource, Study study)
    {
        List<string> periods = [.. study.PeriodsOf(resource)];
        var unit = study.Resources.First(column => Names.Same(column.Resource, resource)).Unit;
        var lines = periods.ConvertAll(period => Line($"{resource} {period}", $"{resource} {Spelt(period)}", period));
        var span = study.Settings.FirstPeriod is { } now ? $"from {Spelt(now)} on" : "all periods";
        return [.. lines, Line(resource, periods.Count > 0 ? $"{resource}, {span}" : resource, null)];

        BudgetLine Line(string key, string title, string? period)
        {
            var columns = study.ColumnsOf(new(resource, period, null, null));
            var requested = study.Projects.Sum(project => UseOf(project, columns));
            var mustDo = study.Projects.Where(IsCommitted).Sum(project => UseOf(project, columns));
            var limit = study.Limits.LastOrDefault(limit =>
                Names.Same(limit.Resource, resource) && limit.Period == period && limit.Projects is null
            );
            return new(key, title, requested, mustDo, limit?.Max) { Unit = unit };
        }
    }

    private static string Spelt(string period) => period.Replace("fy", "FY");

    private static double UseOf(Project project, int[] columns) =>
        columns.Sum(column => project.Use.ElementAtOrDefault(column));

    // An outlay that is subtracted is also the initial cost, and needs only one budget.
    private static IEnumerable<string> Copies(Inspection inspection) =>
        inspection
            .Sheets.SelectMany(sheet => sheet.Table?.Columns ?? [])
            .Where(column => column is { IsAdded: true, Key: ScheduleReader.InitialCost })
            .Select(column => column.Key);

    public static bool IsSpent(string resource, Study study)
    {
        // "Life cycle cost" and "priority spend" are spent, so only the last word counts.
        if (
            Marks.Contains(Names.Key(resource).Split(' ')[^1])
            || BenefitWords.RoleOf(resource) == BenefitColumns.Benefit
        )
        {
            return false;
        }
        if (RequestList.IsCost(resource) || study.PeriodsOf(resource).Any())
            return true;

        // In a list with no money value, a column that does not say that it is spent is a score.
        var hasMoneyValue =
            study.LacksNpv != true && study.Projects.Any(project => !double.IsNaN(project.Value.Mean()));
        return hasMoneyValue || Effort.OccursIn(resource);
    }

    private static bool IsTotalOfAnother(string resource, Study study)
    {
        if (study.PeriodsOf(resource).Any())
            return false;

        var own = study.ColumnsOf(new(resource, null, null, null));
        return study
            .Resources.Where(column => column.Period is not null)
            .DistinctBy(column => column.Resource)
            .Select(column => study.ColumnsOf(new(column.Resource, null, null, null)))
            .Any(parts => study.Projects.All(project => AddsUp(project, parts)));

        bool AddsUp(Project project, int[] parts) =>
            Figures.Tidy(UseOf(project, parts)) == Figures.Tidy(UseOf(project, own));
    }
}
