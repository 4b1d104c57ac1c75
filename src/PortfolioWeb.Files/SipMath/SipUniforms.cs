using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using PortfolioWeb.Engine.Studies;
using static PortfolioWeb.Files.SipMath.SipParts;

namespace PortfolioWeb.Files.SipMath;

/// <summary>A library's random numbers between 0 and 1: HDR streams, through a Gaussian copula or not.</summary>
internal sealed class SipUniforms(SipParts parts, int count)
{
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

    public double[] Of(JsonElement sip)
    {
        var from = sip.GetProperty("ref");
        var name = Text(from, "name");
        if (Text(from, "source") != "copula")
            return Stream(parts.Source("rng", name, sip));
        if (!copulas.ContainsKey(name))
            copulas[name] = Layers(parts.Source("copula", name, sip));
        var layer = Text(from, "copulaLayer");
        return copulas[name].GetValueOrDefault(layer)
            ?? throw parts.Refusal(sip, $"The copula \"{name}\" has no layer \"{layer}\". Export it again.");
    }

    private double[] Stream(JsonElement rng)
    {
        var seeds = parts.ArgumentsOf(rng, "HDR_2_0");
        if (Optional(seeds, "counter") is { } counter && !Names.Key(counter.ToString()).Contains("pm index"))
            throw parts.Refusal(rng, $"Its counter is {counter}, and only PM_Index can be read here. {ExportTrials}");
        var variable = Seed("varId");
        var entity = Seed("entity");
        var third = Seed("seed3");
        var fourth = Seed("seed4");
        return [.. Enumerable.Range(1, count).Select(trial => Hdr(trial, variable, entity, third, fourth))];

        long Seed(string key)
        {
            var seed = parts.Number(seeds, key, rng) ?? 0;
            return seed is >= 0 and < 1e12
                ? (long)seed
                : throw parts.Refusal(rng, $"Its {key} is {seed}. Give a whole number of up to 12 digits.");
        }
    }

    private Dictionary<string, double[]> Layers(JsonElement copula)
    {
        var arguments = parts.ArgumentsOf(copula, "GaussianCopula");
        var streams = arguments.GetProperty("rng");
        var size = streams.GetArrayLength();
        if (size > SizeLimits.Projects || (long)size * count > SizeLimits.TrialCells)
            throw parts.Refusal(copula, $"The copula has {size:N0} layers, which is too many. Export fewer SIPs.");

        var factor = Factor(copula, parts.Resolved(arguments.GetProperty("correlationMatrix"), copula), size);
        var scores = Matrix<double>.Build.DenseOfRowArrays(streams.EnumerateArray().Select(Scores));
        var mixed = (factor * scores)
            .Map(score => Math.Clamp(Normal.CDF(0, 1, score), LeastTail, 1 - LeastTail))
            .ToRowArrays();
        return copula
            .GetProperty("copulaLayer")
            .EnumerateArray()
            .Index()
            .ToDictionary(layer => layer.Item.GetString() ?? "", layer => mixed[layer.Index]);

        double[] Scores(JsonElement name) =>
            Array.ConvertAll(Stream(parts.Source("rng", name.GetString() ?? "", copula)), p => Normal.InvCDF(0, 1, p));
    }

    /// <summary>Cholesky's factor of the copula's correlations.</summary>
    private Matrix<double> Factor(JsonElement copula, JsonElement table, int size)
    {
        var order = table
            .GetProperty("columns")
            .EnumerateArray()
            .Index()
            .ToDictionary(column => column.Item.GetString() ?? "", column => column.Index);
        if (order.Count != size)
            throw parts.Refusal(copula, $"It has {size} streams, and correlations for {order.Count}. Export it again.");
        var matrix = Matrix<double>.Build.DenseIdentity(size);
        foreach (var entry in table.GetProperty("matrix").EnumerateArray())
        {
            var row = order[Text(entry, "row")];
            var column = order[Text(entry, "col")];
            var correlation = entry.GetProperty("value").GetDouble();
            matrix[row, column] = correlation;
            matrix[column, row] = correlation;
        }

        try
        {
            return matrix.Cholesky().Factor;
        }
        catch (ArgumentException)
        {
            throw parts.Refusal(copula, $"Its correlations contradict each other, or one is ±1. {ExportTrials}");
        }
    }
}
