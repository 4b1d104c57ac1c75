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
        var offset = initialCost >= 0 && labels.Count > 0 ? FirstTime(labels) : 0;
        flows =
        [
            .. columns.Flows.Zip(Periods.Times(labels), (flow, time) => (flow.Column, flow.Period, time + offset)),
        ];
        if (flows.Count > 0)
        {
            var first = flows.MinBy(flow => flow.Time).Column.Header;
            var plural = offset == 1 ? "" : "s";
            table.Note(
                offset > 0
                    ? $"The initial cost is paid now, and \"{first}\" is discounted by {offset} period{plural}."
                    : $"\"{first}\" is now, and is not discounted."
            );
        }

        var hasRepeats = flows.DistinctBy(flow => flow.Time).Count() < flows.Count;
        if (hasRepeats || flows.Exists(flow => flow.Time > MostPeriods))
        {
            table.Problem(
                table.HeaderRow,
                flows[^1].Column,
                $"The cash flows' periods must differ, and span at most {MostPeriods}. Label them all alike: "
                    + "by year, or 0, 1, 2."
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
        Vocabulary.ScheduleColumns.Where(key => line.Text(table[key]) is not null && HasNoUseFor(value, key));

    /// <summary>Null for a project that must start on time.</summary>
    public DelayTerms? Delay(Line line)
    {
        var periods = Own(line, Vocabulary.MaxDelay, OfDelay);
        return periods > 0 ? new((int)periods.Value, Rate(line)) : null;
    }

    public ProjectValue CashFlows(Line line, double[] use)
    {
        var amounts = new List<CashFlow>();
        foreach (var (column, period, time) in flows)
        {
            var amount = table.Number(line, column) ?? 0;
            var sd = Own(line, $"{column.Key} sd", OfSd);
            amounts.Add(new(period, time, amount, sd));
        }

        var rate = Rate(line);
        var flowUncertainty = Own(line, SettingsReader.FlowUncertainty, SettingsReader.OfUncertainty);
        var rateUncertainty = Own(line, SettingsReader.RateUncertainty, SettingsReader.OfUncertainty);
        var value = new CashFlowValue(
            amounts,
            initialCost < 0 ? 0 : use[initialCost],
            rate,
            flowUncertainty ?? settings.CashFlowUncertainty ?? 0,
            rateUncertainty ?? settings.RateUncertainty ?? 0
        );
        if (value.InitialCost < 0)
        {
            table.Problem(
                line.Row,
                table[InitialCost],
                "A cost is written as a positive amount. Remove the minus sign, or make this column a cash flow."
            );
        }

        double[] terms = [value.InitialCost, value.Rate, value.FlowUncertainty, value.RateUncertainty];
        var hasRefusedCell =
            terms.Any(double.IsNaN) || amounts.Exists(flow => flow.Amount is double.NaN || flow.Sd is double.NaN);
        return hasRefusedCell ? ValueReader.Unusable : Checked(line, value);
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
        {
            var totals = resource == "production" ? production : costs;
            totals[time] += use[position];
        }

        var factor = new TriangularValue(min ?? mode ?? 1, mode ?? 1, max ?? mode ?? 1);
        var value = new OilAndGasValue(production, costs, Rate(line), factor, price);
        if (double.IsNaN(value.Mean() + price.Volatility))
            return ValueReader.Unusable;
        var hasOneEnd = min.HasValue != max.HasValue;
        if (hasOneEnd || factor.Min > factor.Mode || factor.Mode > factor.Max)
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

        double? Factor(string end) => Own(line, $"production {end}", OfFactor);
    }

    /// <summary>
    /// When the first cash flow comes, beside an initial cost: at its own number if the periods are counted, and after
    /// one period if they are years or words.
    /// </summary>
    private static int FirstTime(List<string> labels)
    {
        var first = labels.Min(Periods.Number);
        return first < MostPeriods ? first.Value : 1;
    }

    private static bool HasNoUseFor(ProjectValue value, string key)
    {
        var described = value.IfSuccessful();
        if (described is RatedValue rated)
            return key != SettingsReader.DiscountRate && HasNoUseFor(rated.Estimate, key);
        if (described is YearlyValue or RatioValue)
            return key != SettingsReader.DiscountRate;
        if (described is CashFlowValue)
            return key.StartsWith("production", StringComparison.Ordinal);
        if (described is OilAndGasValue)
            return key.EndsWith("uncertainty", StringComparison.Ordinal);
        return !ReferenceEquals(described, ValueReader.Unusable);
    }

    private static string? OfDelay(double most) =>
        most is >= 0 and <= SizeLimits.Delay && most == Math.Floor(most)
            ? null
            : $"Give a whole number of periods from 0 to {SizeLimits.Delay}, or leave it blank.";

    private static string? OfSd(double sd) =>
        sd >= 0 ? null : "A standard deviation cannot be negative. Use 0 or more.";

    private static string? OfFactor(double factor) =>
        factor is >= 0 and <= 10
            ? null
            : "This is a factor on the production columns, not an amount. Use a number such as 0.7 or 120%.";

    /// <summary>Refuses a value that is too large.</summary>
    public ProjectValue Checked(Line line, ProjectValue value) =>
        Math.Abs(value.Mean()) <= SizeLimits.Magnitude
            ? value
            : Refuse(line, null, "The NPV is too large to work with. Use larger units, such as thousands or millions.");

    private CertainValue Refuse(Line line, Column? column, string message)
    {
        table.Problem(line.Row, column, message);
        return ValueReader.Unusable;
    }

    /// <summary>The row's own discount rate, or else the setting.</summary>
    public double? RateIfAny(Line line) =>
        Own(line, SettingsReader.DiscountRate, SettingsReader.OfRate) ?? settings.DiscountRate;

    /// <summary>NaN, with a problem reported once, when there is none.</summary>
    public double Rate(Line line)
    {
        if (RateIfAny(line) is { } rate)
            return rate;
        if (!rateMissed)
        {
            table.Problem(
                Gap.DiscountRate,
                line.Row,
                table[SettingsReader.DiscountRate],
                "Delays and amounts in later periods need a discount rate. "
                    + "Give \"discount rate\" as a setting or as a column; 0 means none."
            );
        }
        rateMissed = true;
        return double.NaN;
    }

    /// <summary>The number in a row's own cell. Null for a blank, and NaN for one that is refused.</summary>
    /// <param name="check">Says what is wrong with a number, or null.</param>
    private double? Own(Line line, string key, Func<double, string?> check)
    {
        if (table.Number(line, table[key]) is not { } number)
            return null;
        if (double.IsNaN(number) || check(number) is not { } wrong)
            return number;
        table.Problem(line.Row, table[key], wrong);
        return double.NaN;
    }
}
