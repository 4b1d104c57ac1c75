using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Reads the values that are spread over periods: cash flows, and oil and gas fields.</summary>
internal sealed class ScheduleReader
{
    public const string InitialCost = "initial cost";

    private const int MostPeriods = 200;

    private readonly Table table;
    private readonly StudySettings settings;
    private readonly List<(Column Column, string Period, int Time)> flows;
    private readonly List<(int Position, string Resource, int Time)> fieldParts;
    private readonly int initialCost;
    private bool rateMissed;

    public ScheduleReader(Table table, ProjectColumns columns, StudySettings settings)
    {
        this.table = table;
        this.settings = settings;
        initialCost = columns.Resources.FindIndex(pair =>
            pair.Resource.Period is null && Names.Same(pair.Resource.Resource, InitialCost)
        );
        List<string> labels = [.. columns.Flows.Select(flow => flow.Period)];
        var offset =
            initialCost >= 0 && labels.Count > 0
                ? labels.Min(Periods.Number) is < MostPeriods and var first
                    ? first
                    : 1
                : 0;
        flows =
        [
            .. columns.Flows.Zip(Periods.Times(labels), (flow, time) => (flow.Column, flow.Period, time + offset)),
        ];
        if (flows.Count > 0)
        {
            table.Note(
                offset > 0
                    ? $"The initial cost is paid now, and \"{flows.MinBy(flow => flow.Time).Column.Header}\" is discounted by {offset} period{(offset == 1 ? "" : "s")}."
                    : $"\"{flows.MinBy(flow => flow.Time).Column.Header}\" is now, and is not discounted."
            );
        }
        if (
            flows.Count > 0
            && (flows.Max(flow => flow.Time) > MostPeriods || flows.DistinctBy(flow => flow.Time).Count() < flows.Count)
        )
        {
            table.Problem(
                table.HeaderRow,
                flows[^1].Column,
                $"The cash flows' periods must differ, and span at most {MostPeriods}. Label them all alike: by year, or 0, 1, 2."
            );
        }

        var parts = columns
            .Resources.Index()
            .Where(pair =>
                pair.Item.Resource.Period is not null
                && Names.Key(pair.Item.Resource.Resource) is "production" or "capex" or "opex"
            )
            .ToList();
        List<string> periods = [.. parts.Select(pair => pair.Item.Resource.Period!).Distinct(Names.Comparer)];
        var times = periods.Zip(Periods.Times(periods)).ToDictionary(Names.Comparer);
        fieldParts = parts.ConvertAll(pair =>
            (pair.Index, Names.Key(pair.Item.Resource.Resource), times[pair.Item.Resource.Period!])
        );
    }

    /// <summary>One more way to give a value, where the columns suggest it.</summary>
    public string Hint =>
        HasProduction
            ? " To value it from its production, capex and opex, add the settings \"price\" and \"discount rate\"."
            : "";

    private bool HasProduction => fieldParts.Exists(part => part.Resource == "production");

    public bool HasFlows(Line line) => flows.Exists(flow => line.Text(flow.Column) is not null);

    /// <summary>Reports a row's own rate or uncertainty that its kind of value has no use for.</summary>
    public IEnumerable<string> Unused(Line line, ProjectValue value) =>
        Vocabulary.ScheduleColumns.Where(key =>
            line.Text(table[key]) is not null
            && value.IfSuccessful() switch
            {
                CashFlowValue => key.StartsWith("production", StringComparison.Ordinal),
                OilAndGasValue => key.EndsWith("uncertainty", StringComparison.Ordinal),
                var other => !ReferenceEquals(other, ValueReader.Unusable),
            }
        );

    /// <summary>Null for a project that must start on time.</summary>
    public DelayTerms? Delay(Line line) =>
        Own(line, Vocabulary.MaxDelay, most =>
            most is >= 0 and <= SizeLimits.Delay && most == Math.Floor(most)
                ? null
                : $"Give a whole number of periods from 0 to {SizeLimits.Delay}, or leave it blank."
        )
            is > 0
                and var periods
            ? new((int)periods, Rate(line))
            : null;

    public ProjectValue CashFlows(Line line, double[] use)
    {
        List<CashFlow> amounts =
        [
            .. flows.Select(flow => new CashFlow(
                flow.Period,
                flow.Time,
                table.Number(line, flow.Column) ?? 0,
                Own(line, $"{flow.Column.Key} sd", sd =>
                    sd >= 0 ? null : "A standard deviation cannot be negative. Use 0 or more."
                )
            )),
        ];
        var value = new CashFlowValue(
            amounts,
            initialCost < 0 ? 0 : use[initialCost],
            Rate(line),
            Own(line, SettingsReader.FlowUncertainty, SettingsReader.OfUncertainty)
                ?? settings.CashFlowUncertainty
                ?? 0,
            Own(line, SettingsReader.RateUncertainty, SettingsReader.OfUncertainty) ?? settings.RateUncertainty ?? 0
        );
        if (value.InitialCost < 0)
        {
            table.Problem(
                line.Row,
                table[InitialCost],
                "A cost is written as a positive amount. Remove the minus sign, or make this column a cash flow."
            );
        }
        return double.IsNaN(
            amounts.Sum(flow => flow.Amount + (flow.Sd ?? 0))
                + value.InitialCost
                + value.Rate
                + value.FlowUncertainty
                + value.RateUncertainty
        )
            ? ValueReader.Unusable
            : Checked(line, value);
    }

    /// <summary>Null when the study has no price or no production.</summary>
    public ProjectValue? Field(Line line, string id, double[] use)
    {
        if (settings.Price is not { } price || !HasProduction)
            return null;
        var min = Factor("min");
        var mode = Factor("mode");
        var max = Factor("max");
        var periods = fieldParts.Max(part => part.Time) + 1;
        if (periods > MostPeriods)
        {
            return Refuse(
                line,
                null,
                $"Production, capex and opex may span {MostPeriods} periods. Label them all alike: by year, or 0, 1, 2."
            );
        }
        var production = new double[periods];
        var costs = new double[periods];
        foreach (var (position, resource, time) in fieldParts)
            (resource == "production" ? production : costs)[time] += use[position];
        var value = new OilAndGasValue(
            production,
            costs,
            Rate(line),
            new(min ?? mode ?? 1, mode ?? 1, max ?? mode ?? 1),
            price
        );
        if (double.IsNaN(value.Mean() + price.Volatility))
            return ValueReader.Unusable;
        if (
            (min is null) != (max is null)
            || value.Factor.Min > value.Factor.Mode
            || value.Factor.Mode > value.Factor.Max
        )
        {
            return Refuse(
                line,
                table["production min"],
                $"{id} needs production min ≤ mode ≤ max, as factors such as 0.7, 1 and 1.2. Give both ends, in order."
            );
        }
        return production.Concat(costs).Any(amount => amount < 0)
            ? Refuse(line, null, $"{id} has a negative production or cost. Write them as positive amounts.")
            : Checked(line, value);

        double? Factor(string end) =>
            Own(line, $"production {end}", factor =>
                factor is >= 0 and <= 10
                    ? null
                    : "This is a factor on the production columns, not an amount. Use a number such as 0.7 or 120%."
            );
    }

    private ProjectValue Checked(Line line, ProjectValue value) =>
        Math.Abs(value.Mean()) <= SizeLimits.Magnitude
            ? value
            : Refuse(line, null, "The NPV is too large to work with. Use larger units, such as thousands or millions.");

    private CertainValue Refuse(Line line, Column? column, string message)
    {
        table.Problem(line.Row, column, message);
        return ValueReader.Unusable;
    }

    private double Rate(Line line)
    {
        if ((Own(line, SettingsReader.DiscountRate, SettingsReader.OfRate) ?? settings.DiscountRate) is { } rate)
            return rate;
        if (!rateMissed)
        {
            table.Problem(
                line.Row,
                table[SettingsReader.DiscountRate],
                "Delays and amounts in later periods need a discount rate. Give \"discount rate\" as a setting or as a column; 0 means none."
            );
        }
        rateMissed = true;
        return double.NaN;
    }

    private double? Own(Line line, string key, Func<double, string?> check)
    {
        if (table.Number(line, table[key]) is not { } number)
            return null;
        return double.IsNaN(number) || check(number) is not { } wrong ? number : Refuse(line, table[key], wrong).Npv;
    }
}
