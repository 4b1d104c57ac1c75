using System.Text.Json;
using PortfolioWeb.Engine.Studies;
using static PortfolioWeb.Files.SipMath.SipParts;

namespace PortfolioWeb.Files.SipMath;

/// <summary>
/// Makes the trials that a SIPmath 3.0 library describes, from its metalogs, lookup tables and arrays.
/// </summary>
internal sealed class SipRecipes(JsonElement library, string source)
{
    // What the format's tools use when a library gives no count.
    private const int UsualCount = 1_000;

    // From the seventh term on, version 2 of the metalog has its terms in another order.
    private const int SharedTerms = 6;

    // Tables are written to some nine decimals, so their last probability may fall a little short of 1.
    private const double Slack = 1e-6;

    private readonly SipParts parts = new(library, source);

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

    public List<(string Name, ReadOnlyMemory<double> Values)> Trials()
    {
        // A SIP may be given again for one tool, such as @RISK, in that tool's own functions.
        List<JsonElement> sips = [.. library.GetProperty("sips").EnumerateArray()];
        var portable = sips.Where(IsPortable).Select(sip => Text(sip, "name")).ToHashSet();
        sips.RemoveAll(sip => !IsPortable(sip) && portable.Contains(Text(sip, "name")));
        if (sips.Count > SizeLimits.Projects)
        {
            throw new BadInputException(
                $"A study can have {SizeLimits.Projects:N0} projects. Export fewer SIPs.",
                source
            );
        }

        var count = CountOf(sips);
        var uniforms = new SipUniforms(parts, count);
        return sips.ConvertAll(sip => (Text(sip, "name"), (ReadOnlyMemory<double>)Values(sip, uniforms, count)));

        static bool IsPortable(JsonElement sip) => Optional(sip, "environment") is null;
    }

    private static bool IsArray(JsonElement sip) => Text(sip, "function") == "SIP_Array";

    private int CountOf(List<JsonElement> sips)
    {
        var stated = Optional(library, "PM_Trials") is { ValueKind: JsonValueKind.Number } given
            ? given.GetDouble()
            : (double?)null;
        var count = sips.Where(IsArray).Select(sip => (double?)ArrayOf(sip).Length).FirstOrDefault();
        count ??= stated ?? UsualCount;
        var most = Math.Min(SizeLimits.Trials, SizeLimits.TrialCells / Math.Max(1, sips.Count));
        if (count < 1 || count > most)
        {
            throw new BadInputException(
                $"The library has {count:N0} trials, and one of this size can have 1 to {most:N0}. "
                    + "Change its PM_Trials, or the length of its arrays.",
                source
            );
        }

        return (int)count;
    }

    private double[] Values(JsonElement sip, SipUniforms uniforms, int count)
    {
        var values = Text(sip, "function") switch
        {
            "Metalog_1_0" or "Metalog_2_0" or "GeneralizedMetalog" => FromMetalog(sip, uniforms),
            "Lookup_Table" => FromLookup(sip, uniforms),
            "SIP_Array" => ArrayOf(sip),
            var other => throw parts.Refusal(sip, $"It uses {other}, which cannot be read here. {ExportTrials}"),
        };
        if (values.Length != count)
        {
            throw parts.Refusal(
                sip,
                $"Its SIP_Array has {values.Length:N0} trials, and another has {count:N0}. Give each as many."
            );
        }

        return Rounded(sip, values);
    }

    // Up and down are a spreadsheet's: away from 0, and towards it.
    private double[] Rounded(JsonElement sip, double[] values)
    {
        var rounding = Optional(sip, "rounding") ?? Optional(Optional(sip, "arguments"), "rounding");
        return Names.Key(rounding?.ToString() ?? "") switch
        {
            "" or "none" => values,
            "nearest" => Array.ConvertAll(values, value => Math.Round(value, MidpointRounding.AwayFromZero)),
            "up" => Array.ConvertAll(values, value => value < 0 ? Math.Floor(value) : Math.Ceiling(value)),
            "down" => Array.ConvertAll(values, Math.Truncate),
            _ => throw parts.Refusal(sip, $"Its rounding is \"{rounding}\". Write nearest, up or down."),
        };
    }

    private double[] FromMetalog(JsonElement sip, SipUniforms uniforms)
    {
        var function = Text(sip, "function");
        var arguments = sip.GetProperty("arguments");
        var given = parts.Resolved(arguments.GetProperty("aCoefficients"), sip);
        var terms = Numbers(function == "GeneralizedMetalog" ? ChosenTerms(sip, given) : given);
        if (terms.Length == 0 || (function == "Metalog_2_0" && terms.Length > SharedTerms))
            throw parts.Refusal(sip, $"A {function} of {terms.Length} terms cannot be read here. {ExportTrials}");
        var lower = parts.Number(arguments, "lowerBound", sip);
        var upper = parts.Number(arguments, "upperBound", sip);
        return Array.ConvertAll(uniforms.Of(sip), p => Metalog(terms, p, lower, upper));
    }

    /// <summary>A generalised metalog has a table of coefficients, and its parameters choose the row.</summary>
    private JsonElement ChosenTerms(JsonElement sip, JsonElement table)
    {
        if (Optional(sip.GetProperty("arguments"), "dims") is not { } dims)
            throw parts.Refusal(sip, $"Its GeneralizedMetalog has no dims to choose its coefficients. {ExportTrials}");
        var wanted = dims.EnumerateArray()
            .Select(dim => (Name: Text(dim, "name"), Value: parts.Resolved(dim, sip).GetDouble()))
            .ToList();
        foreach (var row in table.EnumerateArray())
        {
            if (wanted.TrueForAll(dim => row.EnumerateObject().Any(cell => Fits(cell, dim.Name, dim.Value))))
                return row.GetProperty("aCoefficients");
        }

        var values = Names.List(wanted.ConvertAll(dim => $"{dim.Name} {dim.Value}"));
        throw parts.Refusal(sip, $"Its GeneralizedMetalog has no coefficients for {values}. Give values that it has.");

        static bool Fits(JsonProperty cell, string name, double value) =>
            Names.Same(cell.Name, name) && Math.Abs(cell.Value.GetDouble() - value) < Slack;
    }

    /// <summary>
    /// Each row is a cumulative probability and a value. A trial takes the first row that reaches it.
    /// </summary>
    private double[] FromLookup(JsonElement sip, SipUniforms uniforms)
    {
        var arguments = sip.GetProperty("arguments");
        var table = Inline(sip, arguments);
        List<double[]> rows =
        [
            .. table.EnumerateArray().Where(row => row.ValueKind == JsonValueKind.Array).Select(Numbers),
        ];
        var isCumulative =
            rows.Count > 0
            && rows.Count == table.GetArrayLength()
            && rows.TrueForAll(row => row is [>= 0, _])
            && rows.Zip(rows.Skip(1)).All(pair => pair.First[0] <= pair.Second[0])
            && Math.Abs(rows[^1][0] - 1) < Slack;
        if (!isCumulative)
        {
            throw parts.Refusal(
                sip,
                "Its Lookup_Table must be pairs of a cumulative probability and a value, rising to 1. Correct it."
            );
        }

        return Array.ConvertAll(uniforms.Of(sip), p => (rows.Find(row => row[0] >= p) ?? rows[^1])[1]);
    }

    private double[] ArrayOf(JsonElement sip)
    {
        var list = Inline(sip, sip.GetProperty("arguments"));
        if (list.EnumerateArray().Any(value => value.ValueKind != JsonValueKind.Number))
            throw parts.Refusal(sip, "Its SIP_Array must be a list of numbers. Give every trial one.");

        // An array goes with the trial's number. One that is drawn from at random would have other trials.
        if (Optional(sip, "ref") is { } from)
        {
            var drawnBy = Text(parts.Source(Text(from, "source"), Text(from, "name"), sip), "function");
            if (drawnBy != "Index")
                throw parts.Refusal(sip, $"Its SIP_Array is drawn from by {drawnBy}, not by Index. {ExportTrials}");
        }

        return Numbers(list);
    }

    /// <summary>A list that is in the library itself. One that is elsewhere is never fetched.</summary>
    private JsonElement Inline(JsonElement sip, JsonElement arguments)
    {
        var function = Text(sip, "function");
        var value = Optional(arguments, "value");
        if (value?.ValueKind != JsonValueKind.Array && Optional(arguments, "url") is { } url)
            throw parts.Refusal(sip, $"Its {function} is in another file, {url}. Upload that file as the trials.");
        if (value is { } given && parts.Resolved(given, sip) is { ValueKind: JsonValueKind.Array } list)
            return list;
        throw parts.Refusal(sip, $"Its {function} has no list under \"value\". {ExportTrials}");
    }
}
