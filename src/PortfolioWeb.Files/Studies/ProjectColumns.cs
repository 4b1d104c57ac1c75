using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Sorts the projects table's own columns into cash flows, resources and labels.</summary>
internal sealed partial class ProjectColumns
{
    /// <summary>After a header, marks a column as a label whatever it holds.</summary>
    public const string LabelSuffix = " (label)";

    /// <param name="rating">The column that a ratings table applies to. It is a label even if it holds numbers.</param>
    /// <param name="counted">The resources that matter without a limit.</param>
    public ProjectColumns(
        Table table,
        List<Table> limits,
        BenefitColumns benefits,
        Column? rating,
        IReadOnlyList<string> counted
    )
    {
        var limited = NamedLimit.In(limits);
        var spreads = Sort(table, limited, benefits, rating);
        var idle = new List<string>();
        foreach (var resource in Resources.GroupBy(pair => pair.Resource.Resource, Names.Comparer).ToList())
        {
            List<Column> columns = [.. resource.Select(pair => pair.Column)];
            RefuseMixedUnits(table, columns);
            var plain = resource.FirstOrDefault(pair => pair.Resource.Period is null);
            if (columns.Count > 1 && plain.Column is not null && !table.WithoutPeriod.Contains(plain.Column.Index))
                SettlePlainColumn(table, plain, columns.FindAll(column => column != plain.Column));
            var isLimited = limited.Exists(limit =>
                Names.Same(limit.Resource, resource.Key) || columns.Exists(column => column.Key == limit.Resource)
            );
            if (!isLimited && !columns[0].IsAdded && !counted.Contains(resource.Key, Names.Comparer))
                idle.Add($"\"{resource.Key}\"");
        }

        Spreads = Resources.ConvertAll(resource => spreads.Find(spread => spread.Key == $"{resource.Column.Key} sd"));
        CheckSpreads(table, spreads);
        if (idle.Count > 0)
        {
            table.Note(
                $"Read as resources, which affect the choice only once they have a limit: {Names.List(idle)}. "
                    + "If one is meant to describe value or risk, rename it to one of "
                    + $"{Names.List(Vocabulary.ProjectValues, 20)}."
            );
        }

        var money = table.Columns.FindAll(column =>
            column.Key != "chance" && Vocabulary.ProjectValues.Contains(column.Key)
        );
        RefuseMixedUnits(table, [.. money, .. Flows.Select(flow => flow.Column)]);
    }

    public List<(Column Column, ResourceColumn Resource)> Resources { get; } = [];

    /// <summary>For each resource column, the column of its standard deviation if it has one.</summary>
    public List<Column?> Spreads { get; }

    public List<(Column Column, string Period)> Flows { get; } = [];

    public List<Column> Labels { get; } = [];

    /// <summary>Whether a label's column would be read as one again, with no mark on its header.</summary>
    public static bool WouldBeLabel(Study study, string header)
    {
        var key = Vocabulary.Bare(header);
        var texts = study
            .Projects.Select(project => project.Attributes.GetValueOrDefault(header))
            .OfType<string>()
            .ToList();
        return !Vocabulary.IsColumn(header)
            && Synonyms.Of(TableKind.Projects, header) is null
            && !Flow().IsMatch(key)
            && !IsSd(key)
            && !ClosedRows.WouldAsk(header, texts)
            && key != ScheduleReader.InitialCost
            && 2 * texts.Count(text => Table.IsNumber(new(text)) || Table.IsError(text)) <= texts.Count;
    }

    /// <summary>The period of a column of cash flows. Null for any other column, and for a cash flow's sd.</summary>
    public static string? FlowPeriodOf(Column column)
    {
        var flow = Flow().Match(column.Key);
        var isFlow = flow.Success && !flow.Groups["sd"].Success && !column.IsResource;
        return isFlow && !Vocabulary.ScheduleColumns.Contains(column.Key) ? flow.Groups["period"].Value : null;
    }

    /// <summary>Whether a column that has no fixed meaning holds amounts, and not labels.</summary>
    public static bool IsResource(Table table, Column column, ResourceColumn resource, List<NamedLimit> limited)
    {
        var isLimited = limited.Exists(limit =>
            limit.Resource == Names.Key(resource.Resource) || limit.Resource == column.Key
        );
        if (isLimited || column.IsResource || column.Key == ScheduleReader.InitialCost)
            return true;
        var cells = table.Lines.Select(line => line[column]).Where(cell => cell.Text.Length > 0).ToList();
        return 2 * cells.Count(cell => Table.IsNumber(cell) || Table.IsError(cell.Text)) > cells.Count
            || (cells.Count == 0 && resource.Period is not null);
    }

    /// <summary>
    /// Fills the lists of resources, flows and labels, and returns the columns of standard deviations.
    /// </summary>
    private List<Column> Sort(Table table, List<NamedLimit> limited, BenefitColumns benefits, Column? rating)
    {
        var known = Vocabulary.ColumnsOf(TableKind.Projects);
        var spreads = new List<Column>();
        foreach (
            var column in table.Columns.Where(column => !known.Contains(column.Key) && !benefits.IsOnlyValue(column))
        )
        {
            var resource = Split(column, limited);
            if (column == rating && !limited.Exists(limit => limit.Resource == column.Key))
            {
                // Under its role's name, an export reads back with the same meaning.
                Labels.Add(column.Role == RatingScale.Header ? new(column.Index, RatingScale.Header) : column);
            }
            else if (column.Role == Column.Label)
            {
                Labels.Add(column);
            }
            else if (Flow().Match(column.Key) is { Success: true } flow && !column.IsResource)
            {
                if (!flow.Groups["sd"].Success)
                {
                    Flows.Add((column, flow.Groups["period"].Value));
                }
                else if (table[$"cash flow {flow.Groups["period"].Value}"] is null)
                {
                    table.Problem(
                        table.HeaderRow,
                        column,
                        "There is no cash flow for this to be the sd of. Add that column, or remove this one."
                    );
                }
            }
            else if (IsSd(column.Key))
            {
                spreads.Add(column);
            }
            else if (IsResource(table, column, resource, limited))
            {
                Resources.Add((column, resource));
            }
            else if (table.ChosenBy.Contains(column.Key))
            {
                Labels.Add(column);
            }
            else if (table.Lines.Exists(line => line.Text(column) is not null))
            {
                Labels.Add(column);
                table.Note(
                    $"Column \"{column.Header}\" is kept as a label, and does not affect the "
                        + $"choice.{Names.Suggestion(column.Key, known)}"
                );
            }
        }

        return spreads;
    }

    private void CheckSpreads(Table table, List<Column> spreads)
    {
        foreach (var (resource, spread) in Resources.Zip(Spreads).Where(pair => pair.Second is not null))
            RefuseMixedUnits(table, [resource.Column, spread!]);
        var orphans = spreads
            .Except(Spreads)
            .Where(column => table.Lines.Exists(line => line.Text(column) is not null));
        foreach (var orphan in orphans)
        {
            table.Problem(
                table.HeaderRow,
                orphan,
                $"There is no resource \"{orphan!.Key[..^3]}\" for this to be the sd of. "
                    + "Add that column, or remove this one."
            );
        }
    }

    public static bool IsSd(string key) => key.EndsWith(" sd", StringComparison.Ordinal);

    public static ResourceColumn Split(Column column, List<NamedLimit> limited)
    {
        var name = Vocabulary.WithoutUnit(column.Name);
        if (WithPeriod().Match(name) is { Success: true } match)
            return new(match.Groups[1].Value, match.Groups[2].Value, column.Unit);

        // Any word can be a period, if a limit uses it as one.
        var resource = limited.Find(limit => column.Key == $"{limit.Resource} {limit.Period}")?.Resource;
        return resource is null || name.Length != column.Key.Length
            ? new(name, null, column.Unit)
            : new(name[..resource.Length], name[(resource.Length + 1)..], column.Unit);
    }

    private void SettlePlainColumn(Table table, (Column Column, ResourceColumn Resource) plain, List<Column> byPeriod)
    {
        if (table.Lines.TrueForAll(AddsUp))
        {
            Resources.Remove(plain);
            table.Note($"Column \"{plain.Column.Header}\" is the sum of its periods, so it is not counted again.");
        }
        else
        {
            table.Note(
                $"Column \"{plain.Column.Header}\" is not the sum of its periods, "
                    + "so a limit on the total counts it on top of them. Remove it if it is meant as their total."
            );
        }

        // Printed figures are rounded, so their total may be a little off.
        bool AddsUp(Line line)
        {
            var difference = Value(line, plain.Column) - byPeriod.Sum(column => Value(line, column));
            return Math.Abs(difference) <= 0.005 * byPeriod.Sum(column => Math.Abs(Value(line, column)));
        }

        double Value(Line line, Column column) => line[column].Stored ?? table.Read(line[column].Text) ?? 0;
    }

    private static void RefuseMixedUnits(Table table, List<Column> columns)
    {
        var byUnit = columns
            .Where(column => column.Unit is not null)
            .DistinctBy(column => column.Unit!, Names.Comparer);
        if (byUnit.ToList() is [var first, var other, ..])
        {
            table.Problem(
                table.HeaderRow,
                other,
                $"Its unit differs from that of \"{first.Header}\", and units are not converted. "
                    + "Put both in the same unit."
            );
        }
    }

    [GeneratedRegex(
        @"^(.+?) ((?:(?:fy|cy|y|yr|year|q|h|p|t|period) ?)?[0-9]{1,4}(?:[-/ ]?[qh][1-4]|[-/][0-9]{2,4})?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WithPeriod();

    [GeneratedRegex("^cash flow (?<period>.+?)(?<sd> sd)?$")]
    private static partial Regex Flow();
}
