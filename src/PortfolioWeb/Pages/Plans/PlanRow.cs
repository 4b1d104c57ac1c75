namespace PortfolioWeb.Pages.Plans;

/// <summary>A plan in a list of other plans, written out.</summary>
/// <param name="Swaps">How it differs from the plan that the list starts from.</param>
/// <param name="Address">Where it opens as the user's own plan.</param>
public sealed record PlanRow(string Label, string Swaps, IReadOnlyList<string> Figures, string Address);
