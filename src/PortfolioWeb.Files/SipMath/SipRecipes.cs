using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.SipMath;

/// <summary>
/// Makes the trials that a SIPmath 3.0 library describes: HDR random numbers, through a Gaussian copula or not, into
/// metalogs.
/// </summary>
internal sealed class SipRecipes(JsonElement library, string source)
{
    /// <summary>The format has no count of its own; this is the one that its tools use.</summary>
    public const int Count = 1_000;

    // Keeps a probability away from 0 and 1, where a metalog is infinite.
    private const double LeastTail = 1e-12;

    private readonly Dictionary<string, Dictionary<string, double[]>> copulas = [];

    /// <summary>Hubbard's counter-based generator, version 2.</summary>
    public static double Hdr(long trial, long variable, long entity, long third, long fourth)
    {
        const long Prime = 999_999_999_999_989;
        var first =
            ((trial * 2499997) + (variable * 1800451) + (entity * 2000371) + (third * 1796777) + (fourth * 2299603))
            % 7450589;
        var second =
            ((trial * 2246527) + (variable * 2399993) + (entity * 2100869) + (third * 1918303) + (fourth * 1624729))
            % 7450987;
        var mixed =
            (Prime % ((first * 4658) + 7450581) * 383 % 99991 * 7440893)
            + (Prime % ((second * 7580) + 7560584) * 17669 % 7440893);
        return ((mixed * 1343 % (1L << 32)) + 0.5) / (1L << 32);
    }

    /// <summary>
    /// Keelin's metalog quantile function: a₁ + a₂L + a₃cL + a₄c + a₅c² + a₆c²L + …, with L = ln(p / (1 − p)) and c = p
    /// − ½. A bound is kept by a log or logit transform of that sum.
    /// </summary>
    public static double Metalog(double[] terms, double p, double? lower, double? upper)
    {
        var logit = Math.Log(p / (1 - p));
        var centred = p - 0.5;
        var sum = terms
            .Select((term, k) => term * Math.Pow(centred, k / 2) * (k == 2 || (k != 3 && k % 2 == 1) ? logit : 1))
            .Sum();
        return (lower, upper) switch
        {
            ({ } low, { } high) => low + ((high - low) / (1 + Math.Exp(-sum))),
            ({ } low, _) => low + Math.Exp(sum),
            (_, { } high) => high - Math.Exp(-sum),
            _ => sum,
        };
    }

    public List<(string, ReadOnlyMemory<double>)> Trials()
    {
        var sips = library.GetProperty("sips");
        if (sips.GetArrayLength() > SizeLimits.Projects)
        {
            throw new BadInputException(
                $"A study can have {SizeLimits.Projects:N0} projects. Export fewer SIPs.",
                source
            );
        }
        return [.. sips.EnumerateArray().Select(sip => (Text(sip, "name"), (ReadOnlyMemory<double>)Values(sip)))];
    }

    private static string Text(JsonElement element, string name) => element.GetProperty(name).GetString() ?? "";

    private static double? Optional(JsonElement element, string name) =>
        element.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value.GetDouble() : null;

    private static JsonElement Named(JsonElement list, string name) =>
        list.EnumerateArray().First(element => Text(element, "name") == name);

    private double[] Values(JsonElement sip)
    {
        var arguments = ArgumentsOf(sip, "Metalog_1_0");
        var from = sip.GetProperty("ref");
        var terms = arguments.GetProperty("aCoefficients").EnumerateArray().Select(term => term.GetDouble()).ToArray();
        var uniforms =
            Text(from, "source") == "copula"
                ? Copula(Text(from, "name"))[Text(from, "copulaLayer")]
                : Uniforms(Text(from, "name"));
        var lower = Optional(arguments, "lowerBound");
        var upper = Optional(arguments, "upperBound");
        return Array.ConvertAll(uniforms, p => Metalog(terms, p, lower, upper));
    }

    private double[] Uniforms(string name)
    {
        var seeds = ArgumentsOf(Named(library.GetProperty("U01").GetProperty("rng"), name), "HDR_2_0");
        var variable = Seed("varId");
        var entity = Seed("entity");
        var third = Seed("seed3");
        var fourth = Seed("seed4");
        return [.. Enumerable.Range(1, Count).Select(trial => Hdr(trial, variable, entity, third, fourth))];

        long Seed(string key)
        {
            var seed = (long)(Optional(seeds, key) ?? 0);
            return seed is >= 0 and < 1_000_000_000_000 ? seed : throw new FormatException();
        }
    }

    private Dictionary<string, double[]> Copula(string name)
    {
        if (copulas.TryGetValue(name, out var known))
            return known;
        var copula = Named(library.GetProperty("U01").GetProperty("copula"), name);
        var arguments = ArgumentsOf(copula, "GaussianCopula");
        var matrixName = Text(arguments.GetProperty("correlationMatrix"), "value");
        var table = Named(library.GetProperty("globalVariables"), matrixName).GetProperty("value");
        var order = table
            .GetProperty("columns")
            .EnumerateArray()
            .Index()
            .ToDictionary(column => column.Item.GetString() ?? "", column => column.Index);
        var matrix = Matrix<double>.Build.DenseIdentity(order.Count);
        foreach (var entry in table.GetProperty("matrix").EnumerateArray())
        {
            var row = order[Text(entry, "row")];
            var column = order[Text(entry, "col")];
            var correlation = entry.GetProperty("value").GetDouble();
            matrix[row, column] = correlation;
            matrix[column, row] = correlation;
        }

        var scores = Matrix<double>.Build.DenseOfRowArrays(
            arguments
                .GetProperty("rng")
                .EnumerateArray()
                .Select(rng => Array.ConvertAll(Uniforms(rng.GetString() ?? ""), p => Normal.InvCDF(0, 1, p)))
        );
        var mixed = (matrix.Cholesky().Factor * scores)
            .Map(score => Math.Clamp(Normal.CDF(0, 1, score), LeastTail, 1 - LeastTail))
            .ToRowArrays();
        copulas[name] = copula
            .GetProperty("copulaLayer")
            .EnumerateArray()
            .Index()
            .ToDictionary(layer => layer.Item.GetString() ?? "", layer => mixed[layer.Index]);
        return copulas[name];
    }

    private JsonElement ArgumentsOf(JsonElement part, string function) =>
        Text(part, "function") == function
            ? part.GetProperty("arguments")
            : throw new BadInputException([
                new(
                    $"It uses {Text(part, "function")}, and only {function} can be read here. "
                        + "Export the trials themselves, as XML or CSV.",
                    source,
                    Column: Text(part, "name")
                ),
            ]);
}
