using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Series;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Backtests;

/// <summary>Makes returns, as fractions, of a table's figures: fractions already, percentages, or prices.</summary>
internal sealed class ReturnsOf(Table table, List<AssetFigures> figures, double rowsPerYear)
{
    public const string Setting = "values";
    public const string Fractions = "fractions";
    public const string Percent = "percent";
    public const string Prices = "prices";

    private const string Otherwise =
        $"If not, choose in the preview, or give --fractions, --percent, --prices or the setting \"{Setting}\".";

    private readonly List<string> doubts = [];

    /// <param name="kind">Null to tell it from the figures.</param>
    /// <returns>For prices, one row fewer.</returns>
    public List<Signal> Read(string? kind)
    {
        var headed = kind is null ? figures.Select(asset => asset.Column).Where(IsHeadedPercent).ToHashSet() : [];
        kind ??= Guess();
        if (headed.Count > 0 && kind != Prices)
        {
            table.Note(
                $"Read in percent, as their headers say: {Names.List([.. headed.Select(column => column.Header)])}."
            );
        }

        var assets = new List<Signal>();
        foreach (var asset in Recognised(arePrices: kind == Prices))
        {
            var returns =
                kind == Prices ? FromPrices(asset) : FromReturns(asset, headed.Contains(asset.Column) ? Percent : kind);
            assets.Add(new(asset.Name, returns));
        }

        if (doubts.Count > 0)
        {
            var advice =
                kind == Prices
                    ? "Check that these jumps are not share splits or changes of unit"
                    : "Check that these are returns, and not yields or prices";
            table.Warn($"{advice}: {Names.List(doubts)}.");
        }

        return assets;
    }

    private static bool IsHeadedPercent(Column column) =>
        column.Unit is { } unit
            ? Names.Key(unit) is "%" or "in %" or "percent" or "pct"
            : column.Header.EndsWith('%') && !char.IsDigit(column.Header.TrimEnd('%', ' ').LastOrDefault());

    private static bool HasSign(AssetFigures asset, int t) => asset.TextAt(t).Contains('%');

    private List<AssetFigures> Recognised(bool arePrices)
    {
        if (table.Audience == Audience.Editor)
            return figures;
        List<AssetFigures> marked =
        [
            .. figures.GroupBy(asset => asset.Table).SelectMany(own => Logarithms.Marked([.. own], arePrices)),
        ];

        // "OAK" may have stood beside "OAK log return".
        if (marked.GroupBy(asset => asset.Name, Names.Comparer).FirstOrDefault(same => same.Count() > 1) is { } twins)
        {
            table.Problem(
                table.HeaderRow,
                twins.Last().Column,
                $"{twins.Key} has more than one column. Keep one for each asset."
            );
        }

        return arePrices ? BadTicks.Settled(marked.ConvertAll(AsPrices)) : marked;

        static AssetFigures AsPrices(AssetFigures asset) =>
            asset.IsLogarithm ? asset with { Values = Array.ConvertAll(asset.Values, Exp) } : asset;
    }

    private static double? Exp(double? value) => value is { } known ? Math.Exp(known) : null;

    private string Guess()
    {
        // One mistyped price would outweigh all the steps between the others.
        var signals = figures.ConvertAll(asset =>
            asset with
            {
                Values = BadTicks.Without(asset.Values, BadTicks.In(asset.Values)),
            }
        );
        var plain = signals.SelectMany(Unmarked).ToList();
        if (plain.Count == 0)
            return Fractions;
        var typical = plain.Select(Math.Abs).Order().ElementAt(plain.Count / 2);
        var falls = plain.Count(value => value < 0);
        var steps = signals
            .SelectMany(signal => signal.Values.Zip(signal.Values.Skip(1), (before, after) => after - before))
            .OfType<double>()
            .Select(Math.Abs)
            .DefaultIfEmpty()
            .Average();

        // Prices are positive, and near the last one.
        if (falls <= plain.Count / 100 && steps < 0.25 * plain.Average(Math.Abs))
        {
            if (typical is > 0.9 and < 1.1 && steps > 0.8 * plain.Average(value => Math.Abs(value - typical)))
            {
                table.Problem(
                    null,
                    null,
                    "These figures scatter around 1, like growth factors. Subtract 1 from each; "
                        + "or if they are prices, give --prices or choose that in the preview."
                );
            }
            else if (typical > 0.4)
            {
                table.Note($"The figures were read as prices. {Otherwise}");
            }
            if (typical > 0.4)
                return Prices;
        }

        var isPercent = typical > 0.3 || plain.Count(value => value < -1) > 1 + (plain.Count / 500);
        if (isPercent || typical > 0.07 || typical * Math.Sqrt(rowsPerYear) > 0.35)
        {
            var reading = isPercent ? "percent: 1.5 is 1.5%" : "fractions: 0.15 is 15%";
            table.Note($"The figures were read as returns in {reading}. {Otherwise}");
        }
        return isPercent ? Percent : Fractions;
    }

    /// <summary>The figures other than 0 that nothing marks as percentages.</summary>
    private static IEnumerable<double> Unmarked(AssetFigures asset)
    {
        if (IsHeadedPercent(asset.Column))
            return [];
        return asset.Values.Where((value, t) => value != 0 && !HasSign(asset, t)).OfType<double>();
    }

    private double?[] FromReturns(AssetFigures asset, string kind)
    {
        var values = asset.Values;
        var returns = (double?[])values.Clone();
        for (var t = 0; t < returns.Length; t++)
        {
            // Dividing in decimal makes 1.1 percent the same number as 0.011.
            if (kind == Percent && values[t] is { } given && !HasSign(asset, t))
                returns[t] = (double)((decimal)(double.IsNaN(given) ? 0 : given) / 100);
            if (asset.IsLogarithm)
                returns[t] = Exp(returns[t]) - 1;
        }

        var odd = Array.FindIndex(returns, value => value is < -1 or > 100);
        if (odd >= 0)
        {
            asset.Problem(
                odd,
                $"{asset.TextAt(odd)} would be a return of {returns[odd]:#,0%}. "
                    + $"Correct it; or if these are not {(kind == Percent ? "percentages" : "fractions")}, "
                    + "choose what they are in the preview, or give --percent or --prices."
            );
            return returns;
        }

        // Real returns are sometimes losses, and seldom add up to 150% a year.
        var sorted = returns.OfType<double>().Order().ToList();
        if (sorted.Count >= 10)
        {
            var usual = sorted[sorted.Count / 2];
            if (usual * rowsPerYear > 1.5 && sorted[sorted.Count / 10] > 0)
                Doubt(asset, usual);
        }

        return returns;
    }

    private void Doubt(AssetFigures asset, double usual)
    {
        if (usual > 1)
        {
            asset.Table.Problem(
                asset.Table.HeaderRow,
                asset.Column,
                $"As returns, these would gain {usual:#,0%} on a usual row. They look like yields or prices: "
                    + "give returns like those beside them, or leave the column out."
            );
        }
        else
        {
            doubts.Add($"{asset.Name} (gains {usual:0.#%} on a usual row)");
        }
    }

    // What happened during a gap falls on the row where the price is next known.
    private double?[] FromPrices(AssetFigures asset)
    {
        var prices = asset.Values;
        var returns = new double?[prices.Length];
        double? last = null;
        for (var t = 0; t < prices.Length; t++)
        {
            returns[t] = (prices[t] / last) - 1;
            last = prices[t] ?? last;
            if (prices[t] <= 0 || returns[t] > 100)
            {
                asset.Problem(
                    t,
                    prices[t] <= 0
                        ? $"{asset.TextAt(t)} cannot be a price. " + "Correct it, or leave it blank if there was none."
                        : "This price is over 100 times the one before it. Correct one of the two."
                );
                break;
            }

            // Days and weeks seldom halve or double a price, and a two-for-one split does.
            if (Math.Abs(Math.Log(1 + (returns[t] ?? 0))) > (rowsPerYear > 30 ? 0.6 : 1.5))
                doubts.Add($"{asset.Name} in row {asset.RowAt(t)} ({returns[t]:+#,0%;−0%})");
        }

        return returns[1..];
    }
}
