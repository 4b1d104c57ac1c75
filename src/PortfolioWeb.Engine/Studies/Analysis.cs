namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// The data of a study that is not a selection of projects. This folder knows nothing of solving, so a kind of study
/// derives from <c>SolvableAnalysis</c>, which adds that.
/// </summary>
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
}

/// <summary>What a user chooses on top of an <see cref="Analysis"/>.</summary>
internal abstract record AnalysisChoices;

/// <summary>The answer to an <see cref="Analysis"/>.</summary>
internal abstract record AnalysisResult;

/// <summary>Steps done of those wanted, and the answer so far if there is one.</summary>
internal sealed record AnalysisProgress(int Done, int Wanted, AnalysisResult? Result = null);
