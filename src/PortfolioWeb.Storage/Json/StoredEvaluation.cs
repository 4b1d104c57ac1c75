using System.Text.Json.Serialization.Metadata;
using PortfolioWeb.Engine.Scenarios;

namespace PortfolioWeb.Storage.Json;

/// <summary>
/// Choices that were stored before <see cref="Scenario.Evaluate"/> existed have no such field. Its absence stands for
/// <see cref="Evaluation.Legacy"/>, so a run or a decision of that time keeps its figures.
/// </summary>
internal static class StoredEvaluation
{
    public const string Name = "evaluate";

    /// <summary>A contract modifier, for after the stored names have been applied.</summary>
    public static void Apply(JsonTypeInfo contract)
    {
        if (contract.Type != typeof(Scenario))
            return;
        contract.CreateObject = () => new Scenario { Evaluate = Evaluation.Legacy };
        var field = contract.Properties.Single(property => property.Name == Name);
        field.ShouldSerialize = (_, value) => value is not Evaluation.Legacy;
    }

    /// <summary>A scenario has no figures to keep, so one from that time takes today's default.</summary>
    public static Scenario ReadScenario(string document)
    {
        var choices = Documents.Read<Scenario>(document);
        return choices.Evaluate == Evaluation.Legacy ? choices with { Evaluate = Evaluation.Auto } : choices;
    }

    /// <summary>
    /// Whether a run was made with a scenario's choices. A new run of a scenario that was stored without the field has
    /// it, though nothing was edited.
    /// </summary>
    public static bool AreSame(string ofRun, string ofScenario) =>
        ofRun == ofScenario || ofRun == Documents.Write(ReadScenario(ofScenario));

    /// <summary>A run's choices as a scenario may hold them. The nearest to those of that time is trials.</summary>
    public static Scenario ForScenario(Scenario choices)
    {
        if (choices.Evaluate != Evaluation.Legacy)
            return choices;
        return choices with { Evaluate = choices.Analysis is null ? Evaluation.Trials : Evaluation.Auto };
    }
}
