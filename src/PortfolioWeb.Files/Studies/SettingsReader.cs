using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal sealed class SettingsReader
{
    public const string DiscountRate = "discount rate";
    public const string FirstPeriod = "first period";
    public const string FlowUncertainty = "cash flow uncertainty";
    public const string RateUncertainty = "discount rate uncertainty";

    public static readonly string[] PriceSettings = ["price", "long-run price", "price reversion", "price volatility"];

    private static readonly string[] Known =
    [
        "default correlation",
        "trials",
        "seed",
        "currency",
        "decimal mark",
        DiscountRate,
        FlowUncertainty,
        RateUncertainty,
        InvestmentReader.Setting,
        FirstPeriod,
        .. PriceSettings,
    ];

    private readonly Dictionary<string, (Table Table, Line Line)> given = [];

    /// <param name="tables">A later one overrides an earlier.</param>
    public SettingsReader(List<Table> tables)
    {
        tables.ForEach(Collect);
        DefaultCorrelation = Number("default correlation", ScenarioCheck.OfCorrelation) ?? 0;
        var prices = Array.ConvertAll(PriceSettings, name => Number(name, value => OfPriceSetting(name, value)));
        if (!given.ContainsKey("price") && PriceSettings.FirstOrDefault(given.ContainsKey) is { } orphan)
        {
            var (table, line) = given[orphan];
            table.Problem(line.Row, null, $"\"{orphan}\" needs the setting \"price\", which is today's. Add it.");
        }
        Settings = new()
        {
            Currency = given.TryGetValue("currency", out var currency)
                ? currency.Line.Text(currency.Table["value"])
                : null,
            Investment = given.TryGetValue(InvestmentReader.Setting, out var investment)
                ? Vocabulary.WithoutUnit(investment.Line[investment.Table["value"]].Text)
                : null,
            FirstPeriod = given.TryGetValue(FirstPeriod, out var first)
                ? Vocabulary.PlainYear(first.Line[first.Table["value"]].Text)
                : null,
            Trials = (int?)Number("trials", value => Whole(value, 2, SizeLimits.Trials)),
            Seed = (int?)Number("seed", value => Whole(value, int.MinValue, int.MaxValue)) ?? StudySettings.DefaultSeed,
            DiscountRate = Number(DiscountRate, OfRate),
            CashFlowUncertainty = Number(FlowUncertainty, OfUncertainty),
            RateUncertainty = Number(RateUncertainty, OfUncertainty),
            Price = prices[0] is { } price ? new(price, prices[1] ?? price, prices[2] ?? 0, prices[3] ?? 0) : null,
        };
    }

    /// <summary>A value that was refused is NaN.</summary>
    public StudySettings Settings { get; }

    public double DefaultCorrelation { get; }

    public static string? OfRate(double rate) =>
        rate is > -0.25 and < 1
            ? null
            : $"{Figures.Exact(rate)} is a rate of {Figures.Exact(100 * rate)}% a period. Write 8% as 8% or 0.08.";

    public static string? OfUncertainty(double share) =>
        share is >= 0 and <= 3
            ? null
            : "Give a share of the amount for each period ahead, from 0 to 300%, such as 10%.";

    /// <summary>Read ahead of the rest, since every other number depends on it.</summary>
    public static DecimalMark? Mark(Table table)
    {
        if (table.Lines.Find(line => Vocabulary.Bare(line[table["setting"]].Text) == "decimal mark") is not { } line)
            return null;
        var word = Names.Key(line[table["value"]].Text);
        if (word is "point" or ".")
            return DecimalMark.Point;
        if (word is "comma" or ",")
            return DecimalMark.Comma;
        if (word.Length > 0)
            table.Problem(line.Row, table["value"], $"\"{word}\" is not a decimal mark. Write point or comma.");
        return null;
    }

    /// <summary>
    /// Refuses more trials than can be generated, which would otherwise show only when the study is run.
    /// </summary>
    public void CheckTrials(Study study)
    {
        var values = study.Projects.Select(project => project.Value).ToList();
        var isGenerated = study.HasUncertainValues() && !values.Exists(value => value is UploadedValue);
        if (!isGenerated || !((long?)Settings.Trials * values.Count > SizeLimits.TrialCells))
            return;
        var (table, line) = given["trials"];
        table.Problem(
            line.Row,
            table["value"],
            $"{Settings.Trials:N0} trials of {values.Count:N0} projects are more than "
                + $"{SizeLimits.TrialCells:N0} values. "
                + $"Use at most {SizeLimits.TrialCells / values.Count:N0} trials."
        );
    }

    /// <summary>Refuses an investment that is none of the study's resources.</summary>
    public void CheckInvestment(Study study)
    {
        if (study.Investment() is not null || !given.TryGetValue(InvestmentReader.Setting, out var setting))
            return;
        List<string> names = [.. study.Resources.Select(column => column.Resource).Distinct(Names.Comparer)];
        var mend = names.Count == 0 ? "Add a column for it." : $"Name one of: {Names.List(names)}.";
        setting.Table.Problem(
            setting.Line.Row,
            setting.Table["value"],
            $"The projects use no resource \"{Settings.Investment}\"."
                + $"{Names.Suggestion(Settings.Investment!, names)} {mend}"
        );
    }

    /// <summary>
    /// Refuses a first period that the study does not have, and says what one that it has makes sunk.
    /// </summary>
    public void CheckFirstPeriod(Study study)
    {
        if (Settings.FirstPeriod is not { } now)
            return;
        var (table, line) = given[FirstPeriod];
        var calendar = new Calendar(study, now);
        if (calendar.WhyNot() is { } wrong)
        {
            table.Problem(line.Row, table["value"], $"{FirstPeriod}: {wrong}");
            return;
        }

        table.Note(
            $"{now} is now. What lies before it is sunk: it counts in no limit, and in no value that is worked out."
        );
        var unworked = study.Projects.Where(project =>
            project.Value.Stated().DiscountRate() is null && project.Value.Stated() is not RatioValue
        );
        var withSunk = unworked.Where(HasSunkUse).Select(project => project.Id).ToList();
        if (study.LacksNpv != true && withSunk.Count > 0)
        {
            table.Warn(
                $"The NPVs of {Names.List(withSunk)} are given, and stay as they are. Check that they leave out "
                    + "what is sunk."
            );
        }

        bool HasSunkUse(Project project) =>
            study
                .Resources.Zip(project.Use)
                .Any(use => use.Second != 0 && use.First.Period is { } period && calendar.TimeOf(period) < 0);
    }

    public void NoteUnused(Study study)
    {
        var values = study.Projects.Select(project => project.Value.IfSuccessful()).ToList();
        var invests = values.Exists(value => value is YearlyValue or RatioValue or RatedValue);
        var flows = values.Exists(value => value is CashFlowValue);
        var fields = values.Exists(value => value is OilAndGasValue);
        (string Name, bool IsUsed)[] uses =
        [
            (DiscountRate, flows || invests || fields || study.Projects.Any(project => project.Delay is not null)),
            (FlowUncertainty, flows),
            (RateUncertainty, flows),
            ("price", fields),
        ];
        foreach (var (name, used) in uses)
        {
            if (!used && given.TryGetValue(name, out var setting))
                setting.Table.Note($"\"{name}\" is not used: no project's value is worked out from it.");
        }

        if (fields && given.TryGetValue("price", out var price) && !given.ContainsKey("price volatility"))
            price.Table.Note("There is no \"price volatility\", so the price is taken as certain.");
    }

    private static string? OfPriceSetting(string name, double value) =>
        name switch
        {
            "price volatility" => value is >= 0 and <= 2
                ? null
                : "Give a volatility from 0 to 200% a period, such as 25%.",
            "price reversion" => value >= 0 ? null : "Give a speed of 0 or more, such as 0.3.",
            _ => value > 0 ? null : "Give a price above 0.",
        };

    private static string? Whole(double value, int least, int most) =>
        value >= least && value <= most && value == Math.Floor(value)
            ? null
            : $"Give a whole number from {least:N0} to {most:N0}.";

    private void Collect(Table table)
    {
        table.RefuseOtherColumns(TableKind.Settings);
        var rows = new Dictionary<string, int>();
        foreach (var line in table.Lines)
        {
            var name = Vocabulary.Bare(line[table["setting"]].Text).Replace("long run", "long-run");
            if (!Known.Contains(name))
            {
                table.Problem(
                    line.Row,
                    table["setting"],
                    $"\"{name}\" is not a setting.{Names.Suggestion(name, Known)} The settings are "
                        + $"{Names.List(Known, 20)}."
                );
            }
            else if (!rows.TryAdd(name, line.Row))
            {
                table.Problem(
                    line.Row,
                    table["setting"],
                    $"\"{name}\" is already set in row {rows[name]}. Keep one of the two."
                );
            }
            else if (line.Text(table["value"]) is null)
            {
                table.Note($"\"{name}\" has no value, so it keeps its default.");
            }
            else
            {
                given[name] = (table, line);
            }
        }
    }

    // As in "discount rate (%)" with 8.
    private static bool IsInPercent(Table table, Line line) =>
        line[table["setting"]].Text.Contains('%') && !line[table["value"]].Text.Contains('%');

    private double? Number(string name, Func<double, string?> check)
    {
        if (!given.TryGetValue(name, out var setting))
            return null;
        if (setting.Table.Number(setting.Line, setting.Table["value"]) is not { } value)
            return null;
        if (IsInPercent(setting.Table, setting.Line) && Math.Abs(value) >= 1)
            value = Figures.Tidy(value / 100);
        if (double.IsNaN(value) || check(value) is not { } wrong)
            return value;
        setting.Table.Problem(setting.Line.Row, setting.Table["value"], $"{name}: {wrong}");
        return double.NaN;
    }
}
