using System.Text.Json.Serialization.Metadata;
using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Storage.Json;

/// <summary>The stored names that say which subtype of an abstract record a JSON object is.</summary>
internal static class KindNames
{
    private const string Discriminator = "kind";

    private static readonly JsonDerivedType[] Kinds =
    [
        new(typeof(CertainValue), "certain"),
        new(typeof(NormalValue), "normal"),
        new(typeof(LognormalValue), "lognormal"),
        new(typeof(TriangularValue), "triangular"),
        new(typeof(PertValue), "pert"),
        new(typeof(PercentileValue), "percentiles"),
        new(typeof(CashFlowValue), "cashFlows"),
        new(typeof(OilAndGasValue), "oilAndGas"),
        new(typeof(ChanceValue), "chance"),
        new(typeof(UploadedValue), "uploaded"),
        new(typeof(YearlyValue), "yearly"),
        new(typeof(RatioValue), "ratio"),
        new(typeof(RatedValue), "rated"),
        new(typeof(Follow), "follow"),
        new(typeof(FollowResult), "follow"),
        new(typeof(Tornado), "tornado"),
        new(typeof(TornadoResult), "tornado"),
        new(typeof(Sweep), "sweep"),
        new(typeof(SweepResult), "sweep"),
        new(typeof(PriorityList), "priorityList"),
        new(typeof(NestedResult), "priorityList"),
        .. KindOfStudy<StagedStudy, StagedChoices, StagedResult>("staged"),
        .. KindOfStudy<BacktestStudy, BacktestChoices, BacktestResult>("backtest"),
        .. KindOfStudy<SensorStudy, SensorChoices, SensorResult>("sensors"),
    ];

    /// <summary>A contract modifier that lets an abstract record be written and read as any of its kinds.</summary>
    public static void Apply(JsonTypeInfo contract)
    {
        if (contract.Kind != JsonTypeInfoKind.Object || !contract.Type.IsAbstract)
            return;

        contract.PolymorphismOptions = new() { TypeDiscriminatorPropertyName = Discriminator };
        foreach (var kind in Kinds.Where(kind => kind.DerivedType.IsAssignableTo(contract.Type)))
            contract.PolymorphismOptions.DerivedTypes.Add(kind);
    }

    private static JsonDerivedType[] KindOfStudy<TStudy, TChoices, TResult>(string name)
        where TStudy : SolvableAnalysis
        where TChoices : AnalysisChoices
        where TResult : AnalysisResult =>
        [new(typeof(TStudy), name), new(typeof(TChoices), name), new(typeof(TResult), name)];
}
