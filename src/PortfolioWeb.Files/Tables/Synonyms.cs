using System.Text.RegularExpressions;

namespace PortfolioWeb.Files.Tables;

/// <summary>What planners commonly call the columns. Every use is noted, and can be overruled in the mapping.</summary>
internal static partial class Synonyms
{
    private static readonly Dictionary<string, string> OfProjects = Invert(
        new()
        {
            ["id"] = "project id;project code;code;project no;project number;ref;initiative;prospect;asset",
            ["name"] = "project name;project title;title",
            ["npv"] = "net present value;expected npv;mean npv;npv mean",
            ["sd"] = "std dev;stdev;std;standard deviation;std deviation;npv sd;npv std dev;sigma",
            ["min"] = "minimum;low;worst case;pessimistic;npv min;min npv;npv low",
            ["mode"] = "most likely;likely;base case;npv mode;npv most likely",
            ["max"] = "maximum;high;best case;optimistic;npv max;max npv;npv high",
            ["p10"] = "npv p10;p10 npv",
            ["p50"] = "npv p50;p50 npv",
            ["p90"] = "npv p90;p90 npv",
            ["chance"] = "chance of success;probability of success;success probability;success chance;pos",
            ["failure npv"] = "npv if failure;npv on failure",
            ["requires"] = "prerequisite;prerequisites;depends on;predecessors",
            ["mandatory"] = "compulsory;must do;must fund",
            ["exclusive group"] = "mutually exclusive;mutually exclusive group;exclusive",
            ["initial cost"] = "initial investment;initial outlay;upfront cost",
            ["discount rate"] = "wacc;hurdle rate",
        }
    );

    private static readonly Dictionary<string, string> OfLimits = Invert(
        new()
        {
            ["period"] = "year",
            ["min"] = "minimum;floor;at least",
            ["max"] = "maximum;ceiling;at most;limit;budget;cap",
            ["min share"] = "minimum share",
            ["max share"] = "maximum share",
            ["carry over"] = "carryover;carry-over;carry forward;roll over;rollover",
        }
    );

    /// <summary>The table's own name for a header, or null.</summary>
    public static string? Of(TableKind kind, string header)
    {
        var key = Vocabulary.Bare(header).Replace(".", "");
        if (kind != TableKind.Projects)
            return kind == TableKind.Limits ? OfLimits.GetValueOrDefault(key) : null;
        if (CashFlow().Match(key) is { Success: true } flow && !key.StartsWith("cash flow ", StringComparison.Ordinal))
            return $"cash flow {flow.Groups["period"].Value}";
        if (OfProjects.TryGetValue(key, out var name))
            return name;
        var turned = PeriodFirst().Match(key);
        return turned.Success ? $"{turned.Groups[2].Value} {turned.Groups[1].Value}" : null;
    }

    private static Dictionary<string, string> Invert(Dictionary<string, string> names) =>
        names.SelectMany(name => name.Value.Split(';'), (name, other) => (other, name.Key)).ToDictionary();

    [GeneratedRegex(
        @"^(?:(?:year|yr|y)? ?(?<period>(?:fy)?[0-9]{1,4}) (?:n?cf|(?:net )?cash ?flow)"
            + @"|(?:n?cf|(?:net )?cash ?flow) ?(?:year|yr|y)? ?(?<period>(?:fy)?[0-9]{1,4}))$"
    )]
    private static partial Regex CashFlow();

    [GeneratedRegex(@"^((?:19|20)[0-9]{2}|fy ?[0-9]{2,4}|year [0-9]{1,2}) (\p{L}[\p{L} ]*)$")]
    private static partial Regex PeriodFirst();
}
