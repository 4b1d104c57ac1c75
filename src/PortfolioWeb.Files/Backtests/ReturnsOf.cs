using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Backtests;

/// <summary>Makes returns, as fractions, of a table's figures: fractions already, percentages, or prices.</summary>
internal sealed class ReturnsOf(Table table, List<Column> columns, List<Signal> signals)
{
    public const string Setting = "values";
    public const string Fractions = "fractions";
    public const string Percent = "percent";
    public const string Prices = "prices";

    private const string Otherwise = $"If not, choose in the preview, or give --fractions, --percent, --prices or the setting \"{Setting}\".";

    /// <param name="kind">Null to tell it from the figures.</param>
    /// <returns>For prices, one row fewer.</returns>
    public List<Signal> Read(string? kind)
    {
        kind ??= Guess();
        return [.. signals.Select((signal, c) => signal with { Values = kind == Prices ? FromPrices(signal.Values, columns[c]) : FromReturns(signal.Values, columns[c], kind) })];
    }

    private bool HasSign(int row, Column column) => table.Lines[row][column].Text.Contains('%');

    private string Guess()
    {
        var plain = signals.SelectMany((signal, c) => signal.Values.Where((value, t) => value is not (null or 0) && !HasSign(t, columns[c]))).Select(value => value!.Value).ToList();
        if (plain.Count == 0)
            return Fractions;
        var (typical, falls) = (plain.Select(Math.Abs).Order().ElementAt(plain.Count / 2), plain.Count(value => value < 0));
        var steps = signals.SelectMany(signal => signal.Values.Zip(signal.Values.Skip(1), (before, after) => after - before)).OfType<double>().Select(Math.Abs).DefaultIfEmpty().Average();

        // Prices are positive, and near the last one.
        if (falls <= plain.Count / 100 && steps < 0.25 * plain.Average(Math.Abs))
        {
            if (typical is > 0.9 and < 1.1 && steps > 0.8 * plain.Average(value => Math.Abs(value - typical)))
                table.Problem(null, null, "These figures scatter around 1, like growth factors. Subtract 1 from each; or if they are prices, give --prices or choose that in the preview.");
            else if (typical > 0.4)
                table.Note($"The figures were read as prices. {Otherwise}");
            if (typical > 0.4)
                return Prices;
        }

        var isPercent = typical > 0.3 || plain.Count(value => value < -1) > 1 + (plain.Count / 500);
        if (isPercent || typical > 0.07)
            table.Note($"The figures were read as returns in {(isPercent ? "percent: 1.5 is 1.5%" : "fractions: 0.15 is 15%")}. {Otherwise}");
        return isPercent ? Percent : Fractions;
    }

    private double?[] FromReturns(double?[] values, Column column, string kind)
    {
        double?[] returns = [.. values.Select((value, t) => kind == Percent && value is { } given && !HasSign(t, column) ? (double)((decimal)(double.IsNaN(given) ? 0 : given) / 100) : value)];
        if (Array.FindIndex(returns, value => value is < -1 or > 100) is >= 0 and var odd)
            table.Problem(table.Lines[odd].Row, column, $"{table.Lines[odd][column].Text} would be a return of {returns[odd]:#,0%}. Correct it; or if these are not {(kind == Percent ? "percentages" : "fractions")}, choose what they are in the preview, or give --percent or --prices.");
        return returns;
    }

    // What happened during a gap falls on the row where the price is next known.
    private double?[] FromPrices(double?[] prices, Column column)
    {
        var (returns, last) = (new double?[prices.Length], default(double?));
        for (var t = 0; t < prices.Length; t++)
        {
            (returns[t], last) = ((prices[t] / last) - 1, prices[t] ?? last);
            if (prices[t] <= 0 || returns[t] > 100)
            {
                table.Problem(table.Lines[t].Row, column, prices[t] <= 0 ? $"{table.Lines[t][column].Text} cannot be a price. Correct it, or leave it blank if there was none." : "This price is over 100 times the one before it. Correct one of the two.");
                break;
            }
        }

        return returns[1..];
    }
}
