using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Staged;

/// <param name="Probability">Given the parent.</param>
internal sealed record State(string Id, string? Parent, double Probability);

/// <summary>Terms for a resource. Those with a state override the plain ones there, where they are not null.</summary>
/// <param name="TransferRate">What a unit left in the parent state becomes.</param>
/// <param name="Price">Of a unit left in a final state.</param>
internal sealed record ResourceTerms(string Resource, string? State, double? TransferRate, double? Price, bool? Borrow);

internal sealed record Amount(string Resource, string State, double Value);

/// <param name="Decision">
/// Null for a free amount, which is in no decision and runs from 0 to <see cref="Most"/>.
/// </param>
/// <param name="After">The action that must be taken for its decision to arise.</param>
internal sealed record StagedAction(string Id, string Project, string? Decision, string State, string? After)
{
    /// <summary>For a first decision, the project's copies. For a free amount, its ceiling.</summary>
    public double Most { get; init; } = 1;

    public bool IsContinuous { get; init; }

    /// <summary>
    /// What it is called in a plan that does the same in every state. Null leaves that to be worked out.
    /// </summary>
    public string? Step { get; init; }

    public IReadOnlyList<Amount> Flows { get; init; } = [];
}

internal sealed record Prerequisite(string Action, string Requires);

/// <summary>A flow times the amounts of both actions.</summary>
internal sealed record Interaction(string Action, string With, Amount Flow);

/// <summary>
/// Gustafsson and Salo's contingent portfolio: projects as decision trees, on one tree of states. It has been checked.
/// </summary>
internal sealed record StagedStudy : SolvableAnalysis
{
    public const string Name = "staged";
    public const int MostStates = 5_000;
    public const int MostActions = 100_000;

    /// <summary>Each after its parent.</summary>
    public required IReadOnlyList<State> States { get; init; }

    public required IReadOnlyList<ResourceTerms> Resources { get; init; }

    public IReadOnlyList<Amount> Endowments { get; init; } = [];

    /// <summary>Those that were written out, each after its parent. <see cref="Stages"/> give more.</summary>
    public IReadOnlyList<StagedAction> Actions { get; init; } = [];

    public IReadOnlyList<Stage> Stages { get; init; } = [];

    public IReadOnlyList<Prerequisite> Prerequisites { get; init; } = [];

    public IReadOnlyList<Interaction> Interactions { get; init; } = [];

    public override string KindName() => Name;

    public override int Size() =>
        Actions.Select(action => action.Project).Concat(Stages.Select(stage => stage.Project)).Distinct().Count();

    public override AnalysisChoices FirstChoices() => new StagedChoices();

    public override IEnumerable<Problem> Problems(AnalysisChoices choices) => ((StagedChoices)choices).Problems();

    public override Solution Solve(
        AnalysisChoices choices,
        Action<AnalysisProgress> onProgress,
        CancellationToken stop
    ) => new StagedSolver(new(this), (StagedChoices)choices, stop).Solve(onProgress);
}

/// <summary>Maximises expected final value − aversion × risk.</summary>
internal sealed record StagedChoices : AnalysisChoices
{
    public const double UsualGap = 0.005;

    /// <summary>lsad or edr.</summary>
    public string Risk { get; init; } = "lsad";

    public double Aversion { get; init; } = 0.5;

    /// <summary>For edr: the final value below which results are shortfalls.</summary>
    public double? Threshold { get; init; }

    /// <summary>
    /// Relative, on the certainty equivalent. Null proves 0.5%, and then tries for exact with a bounded effort.
    /// </summary>
    public double? Gap { get; init; }

    /// <summary>Lets every action be taken in part.</summary>
    public bool Relax { get; init; }

    /// <summary>How many aversions to solve for a frontier; 0 for none.</summary>
    public int Points { get; init; } = 9;

    /// <summary>Also finds the best plan that cannot react.</summary>
    public bool Flexibility { get; init; } = true;

    public IEnumerable<Problem> Problems()
    {
        if (Risk is not ("lsad" or "edr"))
        {
            yield return new($"A staged study cannot use \"{Risk}\". Use lsad or edr.", "risk");
        }
        else if (Risk == "edr" && Threshold is null)
        {
            yield return new(
                "edr needs the final value below which results count as shortfalls. Give it.",
                "threshold"
            );
        }
        else if (Risk == "lsad" && Threshold is not null)
        {
            yield return new("lsad takes no threshold. Leave this out, or use edr.", "threshold");
        }
        if (!(Math.Abs(Threshold ?? 0) <= SizeLimits.Magnitude))
            yield return new("The threshold is too large to work with. Use larger units.", "threshold");
        if (Aversion is not (>= 0 and <= 1_000))
            yield return new("Give an aversion from 0, which ignores risk, to 1,000. 0.5 is usual.", "aversion");
        if (Gap is not (null or (>= 0 and < 1)))
            yield return new("Give a gap from 0 (exact) to below 100%; 0.005 is 0.5%.", "gap");
        if (Points is not (0 or (>= 2 and <= 100)))
            yield return new("Ask for 2 to 100 points, or 0 for no frontier.", "points");
    }
}

/// <summary>What to do at every decision, with figures worked out apart from the solver.</summary>
/// <param name="Amounts">By action, leaving out what is 0.</param>
/// <param name="Bound">Proven, on the certainty equivalent at its aversion.</param>
internal sealed record Strategy(
    IReadOnlyDictionary<string, double> Amounts,
    double Aversion,
    double ExpectedValue,
    double Risk,
    double? Bound = null
)
{
    public double CertaintyEquivalent() => ExpectedValue - (Aversion * Risk);

    public double? Gap()
    {
        var value = CertaintyEquivalent();
        if (Bound == value)
            return 0;
        return value == 0 ? null : (Bound - value) / Math.Abs(value);
    }
}

internal sealed record StagedResult(Strategy Best) : AnalysisResult
{
    /// <summary>
    /// The best plan that does the same in every state. Null if none is possible, or none was sought.
    /// </summary>
    public Strategy? Fixed { get; init; }

    /// <summary>Rising in risk; none dominates another.</summary>
    public IReadOnlyList<Strategy> Frontier { get; init; } = [];
}
