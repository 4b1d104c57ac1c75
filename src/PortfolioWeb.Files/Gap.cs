namespace PortfolioWeb.Files;

/// <summary>
/// Something that a list is not expected to hold. It stops a command like any problem, but the preview asks for it.
/// </summary>
internal enum Gap
{
    /// <summary>Nothing says what any project is worth.</summary>
    Values,
    DiscountRate,
}
