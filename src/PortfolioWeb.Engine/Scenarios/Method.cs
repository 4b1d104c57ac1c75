namespace PortfolioWeb.Engine.Scenarios;

/// <summary>How risk is minimised. All but the first are from papers. The names are stored: never rename one.</summary>
internal enum Method
{
    Auto,
    Benders,
    RegularisedBenders,

    /// <summary>Minimises an upper estimate of the risk, and proves nothing.</summary>
    Milp,
    Miqp,

    /// <summary>A simheuristic, which proves nothing.</summary>
    Vns,
}
