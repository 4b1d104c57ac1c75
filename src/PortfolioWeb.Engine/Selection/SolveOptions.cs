using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection;

internal sealed record SolveOptions
{
    /// <summary>Relative; 0 is exact.</summary>
    public double Gap { get; init; } = 0.005;

    public Method Method { get; init; }

    /// <summary>For variance, the trials must be mirrored.</summary>
    public Measure Measure { get; init; } = Measure.Default;

    /// <summary>The projects' own distributions, to take the risk on in place of the trials.</summary>
    public ExactValues? Exact { get; init; }

    public Criteria Criteria { get; init; } = new();

    /// <summary>
    /// Of portfolios that tie, the one with least of this is returned. Null leaves ties as they fall.
    /// </summary>
    public ProjectTotal? Investment { get; init; }

    /// <summary>A further requirement, for finding a balanced confidence.</summary>
    public NpvGoal? NpvGoal { get; init; }

    /// <summary>Only whether there is an answer matters, and not why there is none.</summary>
    public bool StopsAtFirst { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Also finds the greatest expected NPV when the question does not need it.</summary>
    public bool FindMaxNpv { get; init; } = true;

    /// <summary>For a frontier: a cap on risk whose best portfolio is to be one of the points.</summary>
    public double? RiskTolerance { get; init; }

    /// <summary>
    /// For a frontier: a much smaller gap in NPV to try for, with a bounded effort, at its top and at the tolerance.
    /// </summary>
    public double? HeadlineGap { get; init; }

    /// <summary>
    /// Portfolios of a similar study to start from. Those that break this one's limits or rules are passed over.
    /// </summary>
    public IReadOnlyList<Portfolio> Seeds { get; init; } = [];

    /// <summary>
    /// Frontier points proven on the same trials, in a study that allowed every portfolio that this one does. Their
    /// bounds still hold.
    /// </summary>
    public IReadOnlyList<Portfolio> Proofs { get; init; } = [];

    /// <summary>Called on the solving thread as the answer improves.</summary>
    public Action<Progress>? OnProgress { get; init; }
}
