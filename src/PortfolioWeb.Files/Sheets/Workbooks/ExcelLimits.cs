namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>Excel calls a workbook that goes past any of these damaged.</summary>
internal static class ExcelLimits
{
    public const int Rows = 1_048_576;
    public const int Columns = 16_384;
    public const int CellLength = 32_767;
    public const int SheetNameLength = 31;
}
