namespace PortfolioWeb.Files.Sheets;

/// <summary>
/// What is shown in a cell that has no value to give. It must not look blank, since a blank cost is 0.
/// </summary>
internal static class FaultyCells
{
    /// <summary>A formula saved without its result, as programs other than spreadsheets write them.</summary>
    public const string Uncalculated = "#UNCALCULATED";
}
