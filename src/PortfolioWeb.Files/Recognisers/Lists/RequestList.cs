using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A column that is read as the use of a resource.</summary>
internal sealed record Amount(Column Column, string Resource, string? Period);

/// <summary>
/// The projects table while its habits are being recognised, with what the other tables say about it.
/// </summary>
internal sealed class RequestList(Table table, List<Table> limitTables)
{
    private static readonly WordList CostWords = new(
        "cost;costs;capex;opex;investment;outlay;spend;spending;expenditure;budget;funding;request;requested;amount;"
            + "kosten;investition;investitionskosten;auszahlung;betrag;cout;couts;investissement;montant;depense;"
            + "coste;costo;costes;inversion;importe;custo;investimento;investering;bedrag"
    );

    private static readonly WordList OtherThings = new(
        "id;no;nr;number;code;year;date;rank;order;center;centre;ratio;per;score;saving;savings;type;source;status"
    );

    private static readonly string[] Shapes = ["npv", "min", "mode", "max", "p10", "p50", "p90"];

    private readonly Dictionary<Column, bool> isAmount = [];
    private (Line? First, int Count) rowsSeen;
    private Dictionary<string, string>? idsByName;

    public Table Table => table;

    public List<Table> LimitTables => limitTables;

    public List<NamedLimit> Limits { get; } = NamedLimit.In(limitTables);

    /// <summary>Whether the study has a table of trials at all.</summary>
    public bool HasTrialsTable { get; set; }

    /// <summary>The totals that are to be made great or traded, as <see cref="Vocabulary.Bare"/> gives them.</summary>
    public List<string> Axes { get; init; } = [];

    /// <summary>The columns that criteria name, in the same form.</summary>
    public List<string> Criteria { get; init; } = [];

    /// <summary>The projects are judged by something else, so they may all be without an NPV.</summary>
    public bool NeedsNoNpv => (Axes.Count > 0 || Criteria.Count > 0) && !Axes.Concat(Criteria).Contains(Totals.Npv);

    /// <summary>Whether an id heads a column of trials. Until those are loaded, none does.</summary>
    public Func<string, bool> HasTrials { get; set; } = _ => false;

    /// <summary>The texts outside this table that may name projects.</summary>
    public List<string> Mentions { get; set; } = [];

    /// <summary>
    /// The list gives no NPV, range, cash flow, trial or production: it has only costs, savings or scores.
    /// </summary>
    public bool IsOfRequestsOnly => !HasTrialsTable && Values.Count == 0 && Flows.Count == 0 && !IsFieldList;

    /// <summary>Totals, headings and closed rows have been taken out.</summary>
    public bool AreRowsSettled { get; set; }

    /// <summary>Pairs of ids, of which at most one may be funded.</summary>
    public List<(string, string)> Rivals { get; } = [];

    public Column Id => ProjectsReader.IdColumn(table);

    /// <summary>The columns that give an NPV or a point of its range.</summary>
    public List<Column> Values => table.Columns.FindAll(column => Shapes.Contains(column.Key));

    public List<(Column Column, string Period)> Flows =>
        [
            .. table
                .Columns.Where(column => ProjectColumns.FlowPeriodOf(column) is not null)
                .Select(column => (column, ProjectColumns.FlowPeriodOf(column)!)),
        ];

    /// <summary>Something says what the projects are worth.</summary>
    public bool HasValues =>
        NeedsNoNpv || HasTrialsTable || Values.Count > 0 || Flows.Count > 0 || IsFieldList || Benefits.Count > 0;

    /// <summary>
    /// By their places, the roles of the columns of yearly benefits and ratios, where some row needs them.
    /// </summary>
    public Dictionary<int, string> Benefits { get; set; } = [];

    public List<Column> YearlyAmounts =>
        table.Columns.FindAll(column =>
            Benefits.GetValueOrDefault(column.Index) is BenefitColumns.Benefit or BenefitColumns.Cost
        );

    /// <summary>The columns that have no fixed meaning: resources and labels.</summary>
    public List<Column> Free =>
        table.Columns.FindAll(column =>
            column.Role != Column.Label
            && !Vocabulary.ColumnsOf(TableKind.Projects).Contains(column.Key)
            && !ProjectColumns.IsSd(column.Key)
            && (!Benefits.ContainsKey(column.Index) || IsLimited(column.Key))
            && ProjectColumns.FlowPeriodOf(column) is null
        );

    public List<Amount> Amounts => [.. Free.Where(IsAmount).Select(AmountOf)];

    /// <summary>The columns that hold a project's value or its cost, and so add up over projects.</summary>
    public List<Column> Money =>
        [
            .. Values,
            .. Flows.Select(flow => flow.Column),
            .. Amounts.Where(IsSpending).Select(one => one.Column).Union(YearlyAmounts),
        ];

    public bool IsFieldList => Amounts.Exists(one => one.Period is not null && Names.Same(one.Resource, "production"));

    public static bool IsCost(string name) =>
        CostWords.OccursIn(name) && !OtherThings.OccursIn(name) && !name.Contains('#');

    /// <summary>One for each pair of <see cref="Rivals"/> that are both still in the list.</summary>
    public IEnumerable<Rule> RivalRules(ProjectIds ids) =>
        Rivals
            .Select(pair =>
                new[] { ids.Find(pair.Item1), ids.Find(pair.Item2) }
                    .OfType<string>()
                    .Order(StringComparer.Ordinal)
                    .ToList()
            )
            .Where(pair => pair.Count == 2)
            .DistinctBy(pair => (pair[0], pair[1]))
            .Select(pair => RuleSyntax.Of(RuleKind.AtMost).WithValue(new(RuleKind.AtMost, pair), 1));

    /// <summary>A row has trials, an NPV, a range or cash flows.</summary>
    public bool HasOwnValue(Line line) =>
        table.Columns.Exists(column =>
            line.Text(column) is not null
            && (Shapes.Contains(column.Key) || ProjectColumns.FlowPeriodOf(column) is not null)
        ) || HasTrials(line[Id].Text);

    /// <summary>
    /// Some project has no value of its own. Until the rows are settled, totals and headings would pass for such
    /// projects, so only a list with no such values at all counts.
    /// </summary>
    public bool LacksValues() =>
        AreRowsSettled
            ? !table.Lines.TrueForAll(HasOwnValue)
            : !HasTrialsTable && Values.Count == 0 && Flows.Count == 0;

    public Amount AmountOf(Column column)
    {
        var split = ProjectColumns.Split(column, Limits);
        return new(column, split.Resource, split.Period);
    }

    public bool IsLimited(string resource) => Limits.Exists(limit => limit.Resource == Vocabulary.Bare(resource));

    public bool IsLimited(Amount amount) => IsLimited(amount.Resource) || IsLimited(amount.Column.Key);

    /// <summary>It is an axis or a criterion.</summary>
    public bool IsCounted(Amount amount) => Axes.Concat(Criteria).Contains(Names.Key(amount.Resource));

    /// <summary>A limit holds it, or one is likely to.</summary>
    public bool IsSpending(Amount amount) => IsLimited(amount) || IsCost(amount.Resource);

    /// <summary>A limit names this very column, and not just its resource.</summary>
    public bool IsSingledOut(Amount amount) =>
        amount.Period is { } period
        && Limits.Exists(limit =>
            limit.Resource == amount.Column.Key
            || (Names.Same(limit.Resource, amount.Resource) && Names.Same(limit.Period, period))
        );

    public double? Value(Line line, Column? column) => table.Value(line, column);

    public double Sum(Line line, IEnumerable<Column> columns) => columns.Sum(column => Value(line, column) ?? 0);

    /// <summary>Call it once the rows are settled.</summary>
    public Dictionary<string, string> IdsByName()
    {
        idsByName ??= table
            .Lines.Where(line => line.Text(table["name"]) is not null)
            .DistinctBy(line => line[table["name"]].Text, Names.Comparer)
            .ToDictionary(line => line[table["name"]].Text, line => line[Id].Text, Names.Comparer);
        return idsByName;
    }

    public string NameOf(Line line) => line.Text(table["name"]) ?? line.Text(Id) ?? $"Row {line.Row}";

    /// <summary>The first row with a figure other than 0 in the column, to show an answer's effect on.</summary>
    public Line? Example(Column column) => table.Lines.Find(line => Value(line, column) is not (null or 0));

    /// <summary>Printed figures are rounded, so a total may be a little off.</summary>
    public static bool IsSumOf(double total, IEnumerable<double> parts)
    {
        var amounts = parts.ToList();
        return Math.Abs(total - amounts.Sum()) <= 0.005 * amounts.Sum(Math.Abs);
    }

    /// <summary>A row's figure in one column is the sum of its figures in others.</summary>
    public bool AddsUp(Line line, Column total, IEnumerable<Column> parts) =>
        IsSumOf(Value(line, total) ?? 0, parts.Select(part => Value(line, part) ?? 0));

    /// <summary>Gives a column another name, and keeps its unit.</summary>
    public Column Rename(Column column, string name) =>
        table.SetRole(column, column.Unit is { } unit ? $"{name} ({unit})" : name);

    // The answer takes a look at every cell, so it is kept until the rows change. Any edit makes the first row anew.
    private bool IsAmount(Column column)
    {
        var rows = (table.Lines.FirstOrDefault(), table.Lines.Count);
        if (rows != rowsSeen)
            isAmount.Clear();
        rowsSeen = rows;
        if (!isAmount.ContainsKey(column))
            isAmount[column] = ProjectColumns.IsResource(table, column, ProjectColumns.Split(column, Limits), Limits);
        return isAmount[column];
    }
}
