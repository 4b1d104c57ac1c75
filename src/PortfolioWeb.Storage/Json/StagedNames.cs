using PortfolioWeb.Engine.Staged;

namespace PortfolioWeb.Storage.Json;

/// <summary>The stored names of a study of staged decisions, its choices and its result.</summary>
internal static class StagedNames
{
    public static IReadOnlyList<StoredRecord> Records { get; } =
    [
        new(typeof(StagedStudy))
        {
            [nameof(StagedStudy.States)] = "states",
            [nameof(StagedStudy.Resources)] = "resources",
            [nameof(StagedStudy.Endowments)] = "endowments",
            [nameof(StagedStudy.Actions)] = "actions",
            [nameof(StagedStudy.Stages)] = "stages",
            [nameof(StagedStudy.Prerequisites)] = "prerequisites",
            [nameof(StagedStudy.Interactions)] = "interactions",
            [nameof(StagedStudy.Currency)] = "currency",
        },
        new(typeof(State))
        {
            [nameof(State.Id)] = "id",
            [nameof(State.Parent)] = "parent",
            [nameof(State.Probability)] = "probability",
        },
        new(typeof(ResourceTerms))
        {
            [nameof(ResourceTerms.Resource)] = "resource",
            [nameof(ResourceTerms.State)] = "state",
            [nameof(ResourceTerms.TransferRate)] = "transferRate",
            [nameof(ResourceTerms.Price)] = "price",
            [nameof(ResourceTerms.Borrow)] = "borrow",
        },
        new(typeof(Amount))
        {
            [nameof(Amount.Resource)] = "resource",
            [nameof(Amount.State)] = "state",
            [nameof(Amount.Value)] = "value",
        },
        new(typeof(StagedAction))
        {
            [nameof(StagedAction.Id)] = "id",
            [nameof(StagedAction.Project)] = "project",
            [nameof(StagedAction.Decision)] = "decision",
            [nameof(StagedAction.State)] = "state",
            [nameof(StagedAction.After)] = "after",
            [nameof(StagedAction.Most)] = "most",
            [nameof(StagedAction.IsContinuous)] = "isContinuous",
            [nameof(StagedAction.Step)] = "step",
            [nameof(StagedAction.Flows)] = "flows",
        },
        new(typeof(Stage))
        {
            [nameof(Stage.Project)] = "project",
            [nameof(Stage.Name)] = "name",
            [nameof(Stage.Period)] = "period",
            [nameof(Stage.Costs)] = "costs",
            [nameof(Stage.Payoffs)] = "payoffs",
            [nameof(Stage.Copies)] = "copies",
            [nameof(Stage.Requires)] = "requires",
        },
        new(typeof(Prerequisite))
        {
            [nameof(Prerequisite.Action)] = "action",
            [nameof(Prerequisite.Requires)] = "requires",
        },
        new(typeof(Interaction))
        {
            [nameof(Interaction.Action)] = "action",
            [nameof(Interaction.With)] = "with",
            [nameof(Interaction.Flow)] = "flow",
        },
        new(typeof(StagedChoices))
        {
            [nameof(StagedChoices.Risk)] = "risk",
            [nameof(StagedChoices.Aversion)] = "aversion",
            [nameof(StagedChoices.Threshold)] = "threshold",
            [nameof(StagedChoices.Gap)] = "gap",
            [nameof(StagedChoices.Relax)] = "relax",
            [nameof(StagedChoices.Points)] = "points",
            [nameof(StagedChoices.Flexibility)] = "flexibility",
        },
        new(typeof(StagedResult))
        {
            [nameof(StagedResult.Best)] = "best",
            [nameof(StagedResult.Fixed)] = "fixed",
            [nameof(StagedResult.Frontier)] = "frontier",
        },
        new(typeof(Strategy))
        {
            [nameof(Strategy.Amounts)] = "amounts",
            [nameof(Strategy.Aversion)] = "aversion",
            [nameof(Strategy.ExpectedValue)] = "expectedValue",
            [nameof(Strategy.Risk)] = "risk",
            [nameof(Strategy.Bound)] = "bound",
        },
    ];
}
