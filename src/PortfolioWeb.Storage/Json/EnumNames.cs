using System.Text.Json.Serialization;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Storage.Json;

/// <summary>The stored names of the members of enums. A member that is left out fails to compile.</summary>
internal static class EnumNames
{
    public static IReadOnlyList<JsonConverter> Converters { get; } =
    [
        new StoredEnum<RuleKind>(kind =>
            kind switch
            {
                RuleKind.Requires => "requires",
                RuleKind.Together => "together",
                RuleKind.AtMost => "atMost",
                RuleKind.AtLeast => "atLeast",
                RuleKind.Exactly => "exactly",
                RuleKind.Synergy => "synergy",
                RuleKind.TotalShare => "totalShare",
                RuleKind.MaxChanges => "maxChanges",
                RuleKind.MinChanges => "minChanges",
            }
        ),
        new StoredEnum<WhenShort>(rule =>
            rule switch
            {
                WhenShort.Skip => "skip",
                WhenShort.Stop => "stop",
                WhenShort.Part => "part",
            }
        ),
        new StoredEnum<ConfidenceGoal>(goal =>
            goal switch
            {
                ConfidenceGoal.Max => "max",
                ConfidenceGoal.Balanced => "balanced",
            }
        ),
        new StoredEnum<Method>(method =>
            method switch
            {
                Method.Auto => "auto",
                Method.Benders => "benders",
                Method.RegularisedBenders => "regularisedBenders",
                Method.Milp => "milp",
                Method.Miqp => "miqp",
                Method.Vns => "vns",
            }
        ),
        new StoredEnum<Evaluation>(evaluation =>
            evaluation switch
            {
                Evaluation.Auto => "auto",
                Evaluation.Trials => "trials",
                Evaluation.Legacy => "legacy",
            }
        ),
        new StoredEnum<SolutionStatus>(status =>
            status switch
            {
                SolutionStatus.Optimal => "optimal",
                SolutionStatus.Feasible => "feasible",
                SolutionStatus.Infeasible => "infeasible",
                SolutionStatus.Unknown => "unknown",
                SolutionStatus.Complete => "complete",
            }
        ),
    ];
}
