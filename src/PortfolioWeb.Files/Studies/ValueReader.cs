using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Reads how one row of the projects table describes its NPV.</summary>
/// <param name="shape">The name of its distribution, or nothing.</param>
/// <param name="valueless">Takes the row if it describes no value at all.</param>
internal sealed class ValueReader(
    Table table,
    Line line,
    string id,
    string shape,
    bool p10IsLow,
    ScheduleReader schedules,
    BenefitReader benefits,
    List<Line> valueless
)
{
    /// <summary>Stands in for a value that was refused.</summary>
    public static readonly CertainValue Unusable = new(double.NaN);

    public bool HasAny =>
        Vocabulary.ProjectValues.Any(key => line.Text(table[key]) is not null) || schedules.HasFlows(line);

    /// <summary>Whether P10 is the low case, as most rows have it. Oil and gas writes it as the high one.</summary>
    public static bool ReadConvention(Table table)
    {
        var votes = table
            .Lines.Select(row => Value(row, "p90") - Value(row, "p10"))
            .Where(rise => rise is not (null or 0))
            .ToList();
        var lead = votes.Sum(rise => Math.Sign(rise!.Value));

        // The first row settles a tie.
        var low = votes.Count == 0 || lead > 0 || (lead == 0 && votes[0] > 0);
        if (votes.Count > 0)
        {
            table.Note(
                low
                    ? "P10 was read as the low case and P90 as the high one, as the numbers show."
                    : "P90 was read as the low case and P10 as the high one, as the numbers show."
            );
        }
        return low;

        double? Value(Line row, string key) => row[table[key]].Stored ?? table.Read(row[table[key]].Text);
    }

    public ProjectValue Read(double[] use)
    {
        var numbers = Vocabulary.ProjectValues.ToDictionary(key => key, key => table.Number(line, table[key]));
        if (numbers.ContainsValue(double.NaN))
            return Unusable;
        var npv = numbers["npv"];
        var sd = numbers["sd"];
        var chance = numbers["chance"];
        var failure = numbers["failure npv"];
        var hasRange = Has("min", "mode", "max");
        var hasPercentiles = Has("p10", "p50", "p90");
        var hasFlows = schedules.HasFlows(line);
        if ((hasRange && hasPercentiles) || (hasFlows && (hasRange || hasPercentiles)))
        {
            return Refuse(
                hasRange ? "min" : "p10",
                $"{id} is described in two ways. Keep one of: min, mode and max; the percentiles; the cash flows."
            );
        }

        var (value, likely, width) = Described();
        if (ReferenceEquals(value, Unusable))
            return value;
        if (
            value is PercentileValue or CashFlowValue or OilAndGasValue or YearlyValue or RatioValue
            && shape.Length > 0
        )
        {
            return WrongShape();
        }

        // An npv that only repeats the mean or the middle is a courtesy to the reader; any other is a second opinion.
        var differs =
            npv is { } stated
            && stated != likely
            && Math.Abs(stated - value.Mean()) > 0.005 * Math.Abs(width ?? value.Mean());
        if (differs || (sd is not null && (hasRange || hasPercentiles || hasFlows || npv is null)))
        {
            return Refuse(
                differs ? "npv" : "sd",
                $"{id} is described twice: its other columns give an expected NPV of "
                    + $"{Figures.Rounded(value.Mean())}, and it also has {(differs ? "another npv" : "an sd")}. "
                    + "Clear or ignore one of the two."
            );
        }
        return (chance, failure) switch
        {
            (null, null or 0) or (1, _) => value,
            (null, _) => Refuse(
                "chance",
                $"{id} has a failure npv but no chance of success. "
                    + "Give the chance, such as 30%, or clear the failure npv."
            ),
            (0, _) => new CertainValue(failure ?? 0),
            (> 0 and < 1, _) => new ChanceValue(chance.Value, value, failure ?? 0),
            _ => Refuse(
                "chance",
                $"{Figures.Exact(chance.Value)} is not a chance. Use 0 to 1, or a percentage with its % sign."
            ),
        };

        // The value, with its likeliest NPV and the width of its range where the row gives those.
        (ProjectValue Value, double? Likely, double? Width) Described()
        {
            if (hasRange)
            {
                var range = ThreePoint(numbers["min"], numbers["mode"], numbers["max"]);
                return (range, numbers["mode"], numbers["max"] - numbers["min"]);
            }

            if (hasPercentiles)
            {
                var percentiles = Percentiles(numbers["p10"], numbers["p50"], numbers["p90"]);
                return (percentiles, numbers["p50"], numbers["p90"] - numbers["p10"]);
            }

            if (hasFlows)
                return (schedules.CashFlows(line, use), null, null);
            if (npv is null && schedules.Field(line, id, use) is { } field)
                return (field, null, null);
            if (npv is null && benefits.Read(line, id, use) is { } worked)
                return (worked, null, null);
            return (AroundMean(npv, sd), npv, null);
        }

        bool Has(params string[] keys) => keys.Any(key => numbers[key] is not null);
    }

    private ProjectValue AroundMean(double? npv, double? sd) =>
        (npv, sd, shape) switch
        {
            (null, _, _) => NoValue(),
            (_, > 0, _) when line[table["sd"]].Text.Contains('%') && !line[table["npv"]].Text.Contains('%') => Refuse(
                "sd",
                $"A percentage here could mean {Figures.Rounded(sd.Value)} or a share of the npv, "
                    + $"{Figures.Rounded(Math.Abs(sd.Value * npv.Value))}. Type the amount."
            ),
            (_, < 0, _) => Refuse("sd", "A standard deviation cannot be negative. Use 0 or more."),
            (_, null, "" or "certain") or (_, 0, "" or "certain" or "normal" or "lognormal") => new CertainValue(
                npv.Value
            ),
            (_, null, "normal" or "lognormal") => Refuse(
                "sd",
                $"A {shape} distribution needs an sd. Give one, or clear the distribution."
            ),
            (_, { } spread, "" or "normal") => new NormalValue(npv.Value, spread),
            (<= 0, _, "lognormal") => Refuse(
                "npv",
                "A lognormal value is always above 0, so its npv must be too. "
                    + "Use the normal distribution, or min, mode and max."
            ),
            (_, { } spread, "lognormal") => new LognormalValue(npv.Value, spread),
            _ => WrongShape(),
        };

    private ProjectValue ThreePoint(double? min, double? mode, double? max)
    {
        if ((min, mode, max) is not ({ } low, { } likely, { } high))
        {
            return Refuse(
                FirstBlank(("min", min), ("mode", mode), ("max", max)),
                $"{id} needs all three of min, mode and max. Fill in the missing one, or clear the others."
            );
        }
        if (!(low <= likely && likely <= high))
        {
            return Refuse(
                "mode",
                $"For {id}, min ≤ mode ≤ max does not hold ({Figures.Exact(low)}; {Figures.Exact(likely)}; "
                    + $"{Figures.Exact(high)}). Put them in order."
            );
        }
        return shape switch
        {
            "" or "triangular" or "pert" when low == high => new CertainValue(low),
            "" or "triangular" => new TriangularValue(low, likely, high),
            "pert" => new PertValue(low, likely, high),
            _ => WrongShape(),
        };
    }

    private ProjectValue Percentiles(double? p10, double? p50, double? p90)
    {
        if ((p10IsLow ? (p10, p50, p90) : (p90, p50, p10)) is not ({ } low, { } middle, { } high))
        {
            return Refuse(
                FirstBlank(("p10", p10), ("p50", p50), ("p90", p90)),
                $"{id} needs all three of P10, P50 and P90. Fill in the missing one, or clear the others."
            );
        }
        if (low > high)
        {
            return Refuse(
                "p10",
                $"{id} has {(p10IsLow ? "P10" : "P90")} as its high case, and the other rows as their low one. "
                    + "Write every row the same way round."
            );
        }
        if (middle < low || middle > high)
            return Refuse("p50", $"The P50 of {id} is not between its P10 and P90. Put them in order.");
        return low == high ? new CertainValue(low) : new PercentileValue(low, middle, high);
    }

    private static string FirstBlank(params (string Key, double? Number)[] cells) =>
        cells.First(cell => cell.Number is null).Key;

    private CertainValue NoValue()
    {
        valueless.Add(line);
        return Unusable;
    }

    private CertainValue WrongShape() =>
        Refuse(
            "distribution",
            $"\"{shape}\" does not fit this row. Use normal or lognormal with npv and sd, "
                + "triangular or PERT with min, mode and max, and otherwise nothing."
        );

    private CertainValue Refuse(string key, string message)
    {
        table.Problem(line.Row, table[key] ?? new Column(-1, key), message);
        return Unusable;
    }
}
