using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Backtests;

/// <summary>Makes returns, as fractions, of a table's figures: fractions already, percentages, or prices.</summary>
internal sealed class ReturnsOf(Table table, List<Column> columns, List<Signal> signals, double rowsPerYear)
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
        var headed = kind is null ? columns.FindAll(IsHeadedPercent) : [];
        kind ??= Guess();
        if (headed.Count > 0 && kind != Prices)
        {
            table.Note(
                $"Read in percent, as their headers say: {Names.List([.. headed.Select(column => column.Header)])}."
            );
        }

        var assets = new List<Signal>();
        foreach (var (signal, column) in signals.Zip(columns))
        {
            var returns =
                kind == Prices
                    ? FromPrices(signal.Values, column)
                    : FromReturns(signal.Values, column, headed.Contains(column) ? Percent : kind);
            assets.Add(signal with { Values = returns });
        }

        if (doubts.Count > 0)
        {
            var advice =
                kind == Prices
                    ? "Check that these jumps are not share splits or changes of unit"
                    : "Check that these are returns, and not yields or prices";
            table.Note($"{advice}: {Names.List(doubts)}.");
        }

        return assets;
    }

    private static bool IsHeadedPercent(Column column) =>
        column.Unit is { } unit
            ? Names.Key(unit) is "%" or "in %" or "percent" or "pct"
            : column.Header.EndsWith('%') && !char.IsDigit(column.Header.TrimEnd('%', ' ').LastOrDefault());

    private bool HasSign(int row, Column column) => table.Lines[row][column].Text.Contains('%');

    private string Guess()
    {
        var plain = signals.Zip(columns).SelectMany(pair => Unmarked(pair.First, pair.Second)).ToList();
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
    private IEnumerable<double> Unmarked(Signal signal, Column column)
    {
        if (IsHeadedPercent(column))
            return [];
        return signal.Values.Where((value, t) => value != 0 && !HasSign(t, column)).OfType<double>();
    }

    private double?[] FromReturns(double?[] values, Column column, string kind)
    {
        var returns = (double?[])values.Clone();
        for (var t = 0; t < returns.Length; t++)
        {
            // Dividing in decimal makes 1.1 percent the same number as 0.011.
            if (kind == Percent && values[t] is { } given && !HasSign(t, column))
                returns[t] = (double)((decimal)(double.IsNaN(given) ? 0 : given) / 100);
        }

        var odd = Array.FindIndex(returns, value => value is < -1 or > 100);
        if (odd >= 0)
        {
            table.Problem(
                table.Lines[odd].Row,
                column,
                $"{table.Lines[odd][column].Text} would be a return of {returns[odd]:#,0%}. "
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
                Doubt(column, usual);
        }

        return returns;
    }

    private void Doubt(Column column, double usual)
    {
        if (usual > 1)
        {
            table.Problem(
                table.HeaderRow,
                column,
                $"As returns, these would gain {usual:#,0%} on a usual row. They look like yields or prices: "
                    + "give returns like those beside them, or leave the column out."
            );
        }
        else
        {
            doubts.Add($"{column.Header} (gains {usual:0.#%} on a usual row)");
        }
    }

    // What happened during a gap falls on the row where the price is next known.
    private double?[] FromPrices(double?[] prices, Column column)
    {
        var returns = new double?[prices.Length];
        double? last = null;
        for (var t = 0; t < prices.Length; t++)
        {
            returns[t] = (prices[t] / last) - 1;
            last = prices[t] ?? last;
            if (prices[t] <= 0 || returns[t] > 100)
            {
                table.Problem(
                    table.Lines[t].Row,
                    column,
                    prices[t] <= 0
                        ? $"{table.Lines[t][column].Text} cannot be a price. "
                            + "Correct it, or leave it blank if there was none."
                        : "This price is over 100 times the one before it. Correct one of the two."
                );
                break;
            }

            // Days and weeks seldom halve or double a price, and a two-for-one split does.
            if (Math.Abs(Math.Log(1 + (returns[t] ?? 0))) > (rowsPerYear > 30 ? 0.6 : 1.5))
                doubts.Add($"{column.Header} in row {table.Lines[t].Row} ({returns[t]:+#,0%;−0%})");
        }

        return returns[1..];
    }
}
