using System.CommandLine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;

namespace PortfolioWeb.Commands;

/// <summary>The flags of <c>solve</c> that ask more about its answer, once that is found.</summary>
internal sealed class FollowUpFlags(Flags flags)
{
    private static readonly Option<bool> Weights = new("--weights")
    {
        Description = "With --max-value or --max-risk on a score: also says how the choice depends on the weights.",
    };
    private static readonly Option<bool> Changes = new("--changes")
    {
        Description = "With --baseline: also gives the best plan within each number of changes.",
    };
    private static readonly Option<string> Since = Flags.Flag(
        "--since",
        "STUDY",
        "An earlier version of the study. Also gives the bridge from its plan: the baseline, or else its own best."
    );
    private static readonly Option<bool> Tornado = new("--tornado")
    {
        Description = "Also ranks what moves the most valuable portfolio, and finds the switching values.",
    };
    private static readonly Option<string[]> Sweep = new("--sweep")
    {
        HelpName = "DRIVER=FROM:TO:STEPS[@PROJECTS]",
        Description = "Also finds the best value over a driver or the \"risk cap\". Give it twice for two.",
    };
    private static readonly Option<string> Alternatives = Flags.Flag(
        "--alternatives",
        "N",
        "With --max-npv, --max-value or --max-risk: also gives the N next best plans that really differ."
    );
    private static readonly Option<string> Differ = Flags.Flag(
        "--differ",
        "K",
        "How many projects each of those must differ in from all before it; 1 by default."
    );

    public static Option[] Options { get; } = [Weights, Changes, Since, Tornado, Sweep, Alternatives, Differ];

    /// <summary>How many are wanted, and in how many projects each must differ. Null if none are.</summary>
    public (int Count, int Differ)? RunnersUp =>
        flags.Whole(Alternatives) is { } count ? (count, flags.Whole(Differ) ?? 1) : null;

    public bool WantsWeights => flags.Value(Weights);

    public bool WantsChanges => flags.Value(Changes);

    public bool WantsTornado => flags.Value(Tornado);

    public string? EarlierPath => flags.Value(Since);

    public List<SweepAxis> SweepAxes =>
        [.. (flags.Value(Sweep) ?? []).Select(text => StressText.ReadAxis(text, Sweep.Name))];

    /// <summary>Before the search, so that a slip costs no time.</summary>
    /// <exception cref="BadInputException">One of them cannot be answered for this scenario.</exception>
    public void Check(Question question, Scenario scenario, Study study)
    {
        var runnersUp = RunnersUp;
        flags.ThrowIfWrong();
        List<Problem> problems = [];
        if (
            runnersUp is var (count, differ)
            && Alternative.WhyNot(count, differ, Alternatives.Name, Differ.Name) is { } wrong
        )
        {
            problems.Add(wrong);
        }
        if (runnersUp is not null && question is not (MaxNpvQuestion or MaxRiskQuestion))
        {
            problems.Add(
                new("They are runners-up to one portfolio. Add --max-value, or leave this out.", Alternatives.Name)
            );
        }
        if (runnersUp is null && flags.Has(Differ))
            problems.Add(new("It applies only to --alternatives. Add that, or leave this out.", Differ.Name));
        if (WantsWeights && question is not (MaxNpvQuestion or MaxRiskQuestion))
        {
            problems.Add(
                new("It tests one portfolio. Add --max-value or --max-risk, or leave this out.", Weights.Name)
            );
        }
        if (WantsWeights && !Reweighing.AppliesTo(scenario, study))
            problems.Add(new(Reweighing.Needs, Weights.Name));
        if (WantsChanges && scenario.Baseline is null)
            problems.Add(new("Changes are counted from a plan. Give one with --baseline.", Changes.Name));
        if (SweepAxes is { Count: > 0 } axes)
            problems.AddRange(new Sweep(axes, Plan.Of([]), null).Problems(scenario, scenario.ApplyTo(study)));
        if (WantsTornado)
            problems.AddRange(new Tornado(Plan.Of([]), null, false).Problems(scenario, scenario.ApplyTo(study)));
        BadInputException.ThrowIfAny(problems);
    }
}
