using System.Text.Json.Serialization;
using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine;

/// <summary>The data of a study that is not a selection of projects. The type names here are a stored format: never rename one.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(StagedStudy), StagedStudy.Name)]
[JsonDerivedType(typeof(BacktestStudy), BacktestStudy.Name)]
[JsonDerivedType(typeof(SensorStudy), SensorStudy.Name)]
internal abstract record Analysis
{
    /// <summary>The unit of money, as the user wrote it.</summary>
    public string? Currency { get; init; }

    public abstract string KindName();

    /// <summary>How many projects, assets or sensors it has.</summary>
    public abstract int Size();

    public abstract AnalysisChoices FirstChoices();

    /// <summary>Every choice that cannot be used with it.</summary>
    public abstract IEnumerable<Problem> Problems(AnalysisChoices choices);

    /// <summary>With no points, and its answer in <see cref="Solution.Result"/>. A stop ends it with what it has.</summary>
    public abstract Solution Solve(
        AnalysisChoices choices,
        Action<AnalysisProgress> onProgress,
        CancellationToken stop
    );
}

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(StagedChoices), StagedStudy.Name)]
[JsonDerivedType(typeof(BacktestChoices), BacktestStudy.Name)]
[JsonDerivedType(typeof(SensorChoices), SensorStudy.Name)]
internal abstract record AnalysisChoices;

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(StagedResult), StagedStudy.Name)]
[JsonDerivedType(typeof(BacktestResult), BacktestStudy.Name)]
[JsonDerivedType(typeof(SensorResult), SensorStudy.Name)]
internal abstract record AnalysisResult;

/// <summary>Steps done of those wanted, and the answer so far if there is one.</summary>
internal sealed record AnalysisProgress(int Done, int Wanted, AnalysisResult? Result = null);
