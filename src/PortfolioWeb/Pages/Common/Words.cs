using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Pages.Common;

/// <summary>Figures in the words that the pages use.</summary>
internal static class Words
{
    public const string SamplingHint =
        "Trials are only a sample. The figure that endless trials would give is very likely (19 times in 20) in its "
        + "range. The ranges say nothing about errors in the inputs.";

    public static string Count(int count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>Never rounds a real chance down to none, or up to certain.</summary>
    public static string Chance(double chance) =>
        chance switch
        {
            > 0 and < 0.001 => "<0.1%",
            > 0.999 and < 1 - Tolerances.SameFigure => ">99.9%",
            _ => chance.ToString("0.#%"),
        };

    /// <summary>Rounded up, so that it never claims more than was proven.</summary>
    public static string Gap(double gap)
    {
        // The tolerance keeps a gap of exactly 0.5% from being rounded up to 0.51%.
        var basisPoints = Math.Ceiling((gap * 10_000) - Tolerances.SameFigure);
        return (Math.Max(1, basisPoints) / 10_000).ToString("0.##%");
    }

    public static string Precision(double gap) => gap == 0 ? "optimal" : $"within {Gap(gap)} of optimal";

    public static string ProvenWithin(Portfolio portfolio) =>
        ShownGap(portfolio) switch
        {
            null or >= 1 => "not proven",
            0 => "exact",
            { } gap => Gap(gap),
        };

    public static string? NoiseWarning(Rescore? rescore, Money money) =>
        rescore is not { IsFittedToNoise: true }
            ? null
            : $"This portfolio is partly fitted to noise. Its risk is {money.Amount(rescore.Fitted)} on the trials "
                + $"that it was chosen on, but {money.Amount(rescore.Fresh.Value)} on fresh ones. "
                + "Run the scenario with more trials.";

    /// <summary>"always" and "never" only when they are true.</summary>
    public static string Core(double index) =>
        index switch
        {
            0 => "never",
            1 => "always",
            _ => Math.Clamp(index, 0.01, 0.99).ToString("0%"),
        };

    /// <summary>With its share and its delay in a plan.</summary>
    public static string Title(Project project, Plan? plan = null) =>
        $"{project.Id} {project.Name}".Trim() + plan?.Terms(project.Id);

    /// <summary>A measure's title within a sentence, after "a" or "an".</summary>
    public static string A(string risk) => $"{(risk[0] == 'A' ? "an" : "a")} {risk.ToLowerInvariant()}";

    /// <summary>Rounded down, so that it never promises more than holds.</summary>
    public static string Confidence(double chance)
    {
        // The tolerance keeps a chance of exactly 57% from being rounded down to 56.99%.
        var basisPoints = Math.Floor((10_000 * chance) + Tolerances.Negligible);
        return $"{Figures.Exact(basisPoints / 100)}%";
    }

    /// <summary>Such as "A Roof and B Lift in; C Van out".</summary>
    public static string Swaps(PlanChange change, Study study, int most = 4)
    {
        var titles = study.Projects.ToDictionary(project => project.Id, project => Title(project));
        (string Verb, IReadOnlyList<string> Ids)[] swaps =
        [
            ("in", change.Added),
            ("out", change.Dropped),
            ("changed", change.Moved),
        ];
        return string.Join(
            "; ",
            swaps
                .Where(one => one.Ids.Count > 0)
                .Select(one => $"{Names.List([.. one.Ids.Select(id => titles[id])], most)} {one.Verb}")
        );
    }

    public static string RangeOf(Criterion criterion) =>
        $"{Figures.Rounded(criterion.WeightMin ?? criterion.Weight)} to "
        + Figures.Rounded(criterion.WeightMax ?? criterion.Weight);

    public static string Synergy(Rule rule) => $"Synergy of {rule.Selection ?? Names.List(rule.Projects)}";

    /// <summary>What makes up the risk, beside the projects' parts.</summary>
    public static string RestOfRisk(Engine.Risk.Measure measure) =>
        measure.Threshold is null ? "From synergies" : "From the threshold, and any synergies";

    public static string Total(int projects) => projects > 1 ? $"All {projects:N0} projects" : "In all";

    public static string Day(DateOnly date) => $"{date:d MMM yyyy}";

    public static string When(DateTime utc) => $"{utc:d MMM yyyy, HH:mm} UTC";

    public static string Capitalised(string text) =>
        text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string Article(Role role) =>
        role == Role.Administrator ? "an administrator" : $"a {role.ToString().ToLowerInvariant()}";

    public static string Describe(Role role) =>
        $"As {Article(role)}, you can "
        + role switch
        {
            Role.Viewer => "explore and compare results, and ask what if.",
            Role.Planner => "change data, run scenarios and record decisions.",
            Role.Administrator or Role.None => "do what a planner can, see every study, and manage people.",
        };

    public static string Describe(Method method) =>
        method switch
        {
            Method.Auto => "Automatic",
            Method.Benders => "Benders",
            Method.RegularisedBenders => "Regularised Benders",
            Method.Milp => "MILP approximation",
            Method.Vns => "Simheuristic (VNS)",
            Method.Miqp => "Direct MIQP",
        };

    public static string Describe(ProjectValue value, Money money) =>
        value switch
        {
            CertainValue => "Certain",
            NormalValue normal => $"Normal, sd {money.Number(normal.Sd)}",
            LognormalValue lognormal => $"Lognormal, sd {money.Number(lognormal.Sd)}",
            TriangularValue range =>
                $"{money.Number(range.Min)} to {money.Number(range.Max)}, likely {money.Number(range.Mode)}",
            PertValue range =>
                $"{money.Number(range.Min)} to {money.Number(range.Max)}, likely {money.Number(range.Mode)} (PERT)",
            PercentileValue range => $"8 in 10 from {money.Number(range.Low)} to {money.Number(range.High)}, "
                + $"middle {money.Number(range.Middle)}",
            CashFlowValue flows =>
                $"{(flows.Varies() ? "Uncertain" : "Certain")} cash flows, discounted at {flows.Rate:0.##%}",
            OilAndGasValue field when field.Factor.Min < field.Factor.Max =>
                $"The oil price, and {field.Factor.Min:0%} to {field.Factor.Max:0%} of production",
            OilAndGasValue => "The oil price",
            YearlyValue yearly =>
                $"{money.Number(yearly.Benefit - yearly.Cost)} a year for {Count(yearly.Life, "year")}",
            RatioValue ratio => $"Benefit {Figures.Rounded(ratio.Ratio)} times the cost",
            RatedValue rated => $"Rated {rated.Rating.Name}: estimate {money.Number(rated.Estimate.Mean())}, "
                + $"sd {money.Number(Math.Sqrt(rated.Variance()!.Value))}",
            ChanceValue risky => DescribeChance(risky, money),
            UploadedValue uploaded =>
                $"Trials from {money.Number(uploaded.Lowest())} to {money.Number(uploaded.Highest())}",
            _ => throw new ArgumentException("Unknown kind of value.", nameof(value)),
        };

    /// <summary>A project's own value, and what shared risks take off it on average.</summary>
    public static string Describe(Project project, Exposure exposure, Money money)
    {
        var own = Describe(project.Value, money);
        var loss = exposure.ExpectedLoss(project);
        var change = $"{(loss < 0 ? "plus" : "less")} {money.Number(Math.Abs(loss))}";
        return loss == 0 ? own : $"{own}, {change} expected from {exposure.CauseOfLoss(project)}";
    }

    private static string DescribeChance(ChanceValue risky, Money money)
    {
        var onSuccess = (risky.OnSuccess.Varies() ? "about " : "") + money.Number(risky.OnSuccess.Mean());
        return $"{Chance(risky.Chance)} chance of {onSuccess}, else {money.Number(risky.FailureNpv)}";
    }

    /// <summary>The gap between the figures on screen, which for a squared risk are square roots.</summary>
    public static double? ShownGap(Portfolio portfolio) =>
        portfolio is { IsSquared: true, Other: null, Gap: { } gap } ? 1 - Math.Sqrt(1 - gap) : portfolio.Gap;
}
