using System.Text.RegularExpressions;
using PortfolioWeb.Files.Sheets.Workbooks;

namespace PortfolioWeb.Files.Recognisers.Workbooks;

/// <summary>
/// Works out formulas of numbers, cells of the same sheet, + - * / and SUM, to check a saved result. NaN stands for
/// whatever is not known.
/// </summary>
/// <param name="cells">Without the blank ones.</param>
internal sealed partial class PlainArithmetic(IReadOnlyDictionary<(int Row, int Column), double> cells)
{
    // These bound the depth of the recursion, and the time that one sheet can take.
    private const int LongestFormula = 400;
    private const long MostCellsSummed = 20_000_000;

    // A spreadsheet rounds 0.1 + 0.2 - 0.3 to 0.
    private const double RoundingError = 1e-12;

    private Queue<string> tokens = [];
    private long cellsSummed;

    /// <summary>Null when the formula cannot be worked out.</summary>
    public bool? GivesZero(string formula)
    {
        if (formula.Length > LongestFormula)
            return null;
        tokens = new(Token().Matches(formula.TrimStart('=').ToUpperInvariant()).Select(token => token.Value));
        var result = Terms();
        if (tokens.Count > 0 || !double.IsFinite(result))
            return null;
        return result == 0;
    }

    private static double Added(double sum, double term) =>
        Math.Abs(sum + term) < RoundingError * Math.Abs(term) ? 0 : sum + term;

    private double Terms()
    {
        var sum = Factors();
        while (true)
        {
            if (Takes("+"))
                sum = Added(sum, Factors());
            else if (Takes("-"))
                sum = Added(sum, -Factors());
            else
                return sum;
        }
    }

    private double Factors()
    {
        var product = Operand();
        while (true)
        {
            if (Takes("*"))
                product *= Operand();
            else if (Takes("/"))
                product /= Operand();
            else
                return product;
        }
    }

    private double Operand()
    {
        if (Takes("-"))
            return -Operand();
        if (Takes("+"))
            return Operand();
        if (Takes("("))
            return Closed(Terms());
        if (Takes("SUM("))
            return Closed(Arguments());
        if (!tokens.TryDequeue(out var token) || token.Contains(':'))
            return double.NaN;
        return CellRange.Parse(token) is { } cell ? Sum(cell) : XlsxValues.NumberIn(token) ?? double.NaN;
    }

    private double Arguments()
    {
        var sum = 0.0;
        do
        {
            var isRange = tokens.TryPeek(out var next) && next.Contains(':');
            var argument = isRange ? Sum(CellRange.Parse(tokens.Dequeue())) : Terms();
            sum = Added(sum, argument);
        } while (Takes(","));
        return sum;
    }

    private double Sum(CellRange? range)
    {
        if (range is null)
            return double.NaN;
        var rows = range.LastRow - range.FirstRow + 1;
        var size = rows * (range.LastColumn - range.FirstColumn + 1L);
        if (cellsSummed + size > MostCellsSummed)
            return double.NaN;

        cellsSummed += size;
        var sum = 0.0;
        for (var down = 0; down < rows; down++)
        {
            for (var column = range.FirstColumn; column <= range.LastColumn; column++)
                sum = Added(sum, cells.GetValueOrDefault((range.FirstRow + down, column)));
        }

        return sum;
    }

    private double Closed(double value) => Takes(")") ? value : double.NaN;

    private bool Takes(string token) => tokens.TryPeek(out var next) && next == token && tokens.TryDequeue(out _);

    [GeneratedRegex(@"[A-Z0-9$:._]+\(?|\S")]
    private static partial Regex Token();
}
