using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Plans;

/// <summary>The projects that someone has ticked so far.</summary>
internal sealed class PlanDraft
{
    /// <summary>Null until the first tick.</summary>
    public Plan? Plan { get; set; }

    /// <summary>The resource that the usual ranking divides by, once one is chosen.</summary>
    public string? Cost { get; set; }
}
