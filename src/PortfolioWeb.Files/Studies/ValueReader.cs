using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Reads how one row of the projects table describes its NPV.</summary>
internal sealed class ValueReader(Table table, Line line, string id)
{
    private static readonly CertainValue Unusable = new(double.NaN);

    private readonly string shape = Names.Key(line[table["distribution"]].Text);

    public bool HasAny => Vocabulary.ProjectValues.Any(key => line.Text(table[key]) is not null);

    /// <summary>After a problem, the value is a placeholder.</summary>
    public ProjectValue Read()
    {
        var (npv, sd, min, mode, max) = (Number("npv"), Number("sd"), Number("min"), Number("mode"), Number("max"));
        var (chance, failure) = (Number("chance"), Number("failure npv"));
        if (new[] { npv, sd, min, mode, max, chance, failure }.Any(number => number is double.NaN))
            return Unusable;
        var value = (min ?? mode ?? max) is not null ? ThreePoint(min, mode, max, npv, sd) : AroundMean(npv, sd);
        return (chance, failure) switch
        {
            (null, null or 0) or (1, _) => value,
            (null, _) => Refuse("chance", $"{id} has a failure npv but no chance of success. Give the chance, such as 30%, or clear the failure npv."),
            (0, _) => new CertainValue(failure ?? 0),
            ( > 0 and < 1, _) => new ChanceValue(chance.Value, value, failure ?? 0),
            _ => Refuse("chance", $"{Figures.Exact(chance.Value)} is not a chance. Use 0 to 1, or a percentage with its % sign."),
        };
    }

    private ProjectValue AroundMean(double? npv, double? sd) => (npv, sd, shape) switch
    {
        (null, _, _) => Refuse("npv", $"{id} has no value. Give it an npv (with an sd if uncertain), or min, mode and max, or a column in the trials table."),
        (_, > 0, _) when line[table["sd"]].Text.Contains('%') && !line[table["npv"]].Text.Contains('%') =>
            Refuse("sd", $"A percentage here could mean {Figures.Rounded(sd.Value)} or a share of the npv, {Figures.Rounded(Math.Abs(sd.Value * npv.Value))}. Type the amount."),
        (_, < 0, _) => Refuse("sd", "A standard deviation cannot be negative. Use 0 or more."),
        (_, null, "" or "certain") or (_, 0, "" or "certain" or "normal" or "lognormal") => new CertainValue(npv.Value),
        (_, null, "normal" or "lognormal") => Refuse("sd", $"A {shape} distribution needs an sd. Give one, or clear the distribution."),
        (_, { } spread, "" or "normal") => new NormalValue(npv.Value, spread),
        ( <= 0, _, "lognormal") => Refuse("npv", "A lognormal value is always above 0, so its npv must be too. Use the normal distribution, or min, mode and max."),
        (_, { } spread, "lognormal") => new LognormalValue(npv.Value, spread),
        _ => WrongShape(),
    };

    private ProjectValue ThreePoint(double? min, double? mode, double? max, double? npv, double? sd)
    {
        if ((min, mode, max) is not ({ } low, { } likely, { } high))
            return Refuse(min is null ? "min" : mode is null ? "mode" : "max", $"{id} needs all three of min, mode and max. Fill in the missing one, or clear the others.");
        if (!(low <= likely && likely <= high))
            return Refuse("mode", $"For {id}, min ≤ mode ≤ max does not hold ({Figures.Exact(low)}; {Figures.Exact(likely)}; {Figures.Exact(high)}). Put them in order.");
        ProjectValue value = shape switch
        {
            "" or "triangular" or "pert" when low == high => new CertainValue(low),
            "" or "triangular" => new TriangularValue(low, likely, high),
            "pert" => new PertValue(low, likely, high),
            _ => WrongShape(),
        };

        // An npv that only repeats the mean or the mode is a courtesy to the reader; any other is a second opinion.
        if (sd is not null || (npv is { } stated && stated != likely && Math.Abs(stated - value.Mean()) > 0.005 * (high - low)))
            return Refuse(sd is null ? "npv" : "sd", $"{id} is described twice: by min, mode and max, and by {(sd is null ? "an npv that is not their mean" : "an sd")}. Clear one of the two.");
        return value;
    }

    private CertainValue WrongShape() => Refuse("distribution", $"\"{shape}\" does not fit this row. Use normal or lognormal with npv and sd, or triangular or PERT with min, mode and max.");

    private double? Number(string key) => table.Number(line, table[key]);

    private CertainValue Refuse(string key, string message)
    {
        table.Problem(line.Row, table[key] ?? new Column(-1, key), message);
        return Unusable;
    }
}
