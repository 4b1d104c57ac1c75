using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>One thing that the user asked for, in their words and as rows over the decision variables.</summary>
/// <param name="Chance">For a limit held at a confidence, on top of its row for the means.</param>
internal sealed record Requirement(string Description, IReadOnlyList<Row> Rows, ConvexConstraint? Chance = null)
{
    /// <summary>All of a study's limits and rules.</summary>
    public static List<Requirement> Of(Study study, DecisionVariables? variables = null) =>
        new RequirementWriter(study, variables ?? new(study)).All();
}
