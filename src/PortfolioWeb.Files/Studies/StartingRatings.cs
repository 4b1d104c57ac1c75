using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>One row of a ratings table, as typed beside the files. A blank is 0.</summary>
internal sealed record TypedRating(
    string CostLow = "",
    string CostHigh = "",
    string BenefitLow = "",
    string BenefitHigh = ""
);

/// <summary>Ranges that a planner can start from. They are an assumption, so they apply only when asked for.</summary>
internal static class StartingRatings
{
    // A column with more words than this holds remarks, not ratings.
    private const int MostRatings = 8;

    // Costs overrun and benefits fall short more often than the reverse, so each range leans that way.
    private static readonly TypedRating Low = new("-5%", "10%", "-10%", "5%");
    private static readonly TypedRating Medium = new("-10%", "25%", "-25%", "10%");
    private static readonly TypedRating High = new("-10%", "50%", "-50%", "15%");
    private static readonly TypedRating[] ByWidth = [Low, Medium, High];

    // High confidence is low risk.
    private static readonly WordList Sureness = new("confidence;certainty;maturity;readiness;reliability;accuracy");

    /// <summary>A row for each rating in the column, narrowest first. There are none if it holds no ratings.</summary>
    public static Dictionary<string, TypedRating> For(Table table, Column column)
    {
        var names = table.Lines.Select(line => line.Text(column)).OfType<string>().Distinct(Names.Comparer).ToList();
        if (names.Count > MostRatings)
            return [];
        var isReversed = Sureness.OccursIn(column.Header);
        return names.OrderBy(name => Array.IndexOf(ByWidth, Of(name))).ToDictionary(name => name, Of);

        TypedRating Of(string name) => RangesOf(name, isReversed);
    }

    private static TypedRating RangesOf(string rating, bool isReversed) =>
        Names.Key(rating) switch
        {
            "low" or "l" or "lo" or "very low" => isReversed ? High : Low,
            "high" or "h" or "hi" or "very high" => isReversed ? Low : High,
            "green" => Low,
            "red" => High,
            _ => Medium,
        };
}
