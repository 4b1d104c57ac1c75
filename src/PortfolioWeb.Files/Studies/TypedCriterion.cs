namespace PortfolioWeb.Files.Studies;

/// <summary>One row of a criteria table, as typed beside the files.</summary>
internal sealed record TypedCriterion(
    string Weight = "",
    string? Worst = null,
    string? Best = null,
    string? WeightMin = null,
    string? WeightMax = null
);
