using PortfolioWeb.Files.Sheets.Workbooks;

namespace PortfolioWeb.Files.Recognisers.Workbooks;

/// <summary>
/// Tells the 0 that a script writes in place of a formula's result from a result that really is 0. Plain arithmetic is
/// worked out. Any other 0 is a placeholder if one of the workbook's zeros proves wrong, or if the workbook asks to be
/// calculated on opening and none of its formulas has any other result.
/// </summary>
internal sealed class PlaceholderResults
{
    // A larger sheet is not held in memory, so its formulas are not worked out.
    private const int MostCells = 500_000;

    private readonly HashSet<(int Sheet, int Row, int Column)> trueZeros = [];
    private readonly bool awaitsCalculation;
    private bool hasOtherResults;
    private bool hasWrongZero;

    public PlaceholderResults(IReadOnlyList<IEnumerable<XmlCell>> sheets, bool awaitsCalculation)
    {
        this.awaitsCalculation = awaitsCalculation;
        foreach (var (sheet, cells) in sheets.Index())
            Examine(sheet, cells);
    }

    /// <summary>Only a formula that gives text can have an empty result.</summary>
    public static bool LacksResult(in XmlCell cell) =>
        cell.Formula is not null
        && (cell.Value is null || (cell.Value == "" && cell.Type is not ("str" or "inlineStr")));

    public static bool IsZeroResult(in XmlCell cell) =>
        cell is { Formula: not null, Type: null or "n" or "str" } && XlsxValues.NumberIn(cell.Value) == 0;

    /// <param name="cell">A formula whose result is written as 0.</param>
    public bool Includes(int sheet, in XmlCell cell)
    {
        var hasPlaceholders = hasWrongZero || (awaitsCalculation && !hasOtherResults);
        return hasPlaceholders && !trueZeros.Contains((sheet, cell.Row, cell.Column));
    }

    private static double OperandOf(in XmlCell cell)
    {
        var isInDoubt = LacksResult(cell) || IsZeroResult(cell);
        return !isInDoubt && cell.Type is null or "n" ? XlsxValues.NumberIn(cell.Value) ?? double.NaN : double.NaN;
    }

    private void Examine(int sheet, IEnumerable<XmlCell> cells)
    {
        var operands = new Dictionary<(int Row, int Column), double>();
        var zeros = new List<XmlCell>();
        foreach (var cell in cells.Where(cell => cell.Formula is not null || cell.Value is { Length: > 0 }))
        {
            var isZero = IsZeroResult(cell);
            hasOtherResults |= !isZero && cell is { Formula: not null, Value.Length: > 0 };
            if (operands.Count == MostCells)
                continue;
            operands[(cell.Row, cell.Column)] = OperandOf(cell);
            if (isZero)
                zeros.Add(cell);
        }

        if (operands.Count == MostCells)
            return;
        var arithmetic = new PlainArithmetic(operands);
        foreach (var cell in zeros)
        {
            var isZero = arithmetic.GivesZero(cell.Formula!);
            hasWrongZero |= isZero == false;
            if (isZero != true)
                continue;
            operands[(cell.Row, cell.Column)] = 0;
            trueZeros.Add((sheet, cell.Row, cell.Column));
        }
    }
}
