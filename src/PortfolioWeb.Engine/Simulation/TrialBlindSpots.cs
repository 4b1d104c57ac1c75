using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>Warns of outcomes that generated trials cannot represent, where the risk is taken from them.</summary>
/// <param name="wereAskedFor">The scenario chose trials, so leaving that choice may be a mend.</param>
internal sealed class TrialBlindSpots(Study study, Trials trials, bool wereAskedFor)
{
    // An outcome that fills fewer trials than this is blurred with its neighbours, or falls beside too few others.
    private const int FewestForAnOutcome = 5;

    // A figure from fewer trials than this has a standard error of over a fifth of their spread.
    private const int FewestForATail = 20;

    // Trials that hold less of a variance understate the standard deviation by more than a tenth.
    private const double LeastVarianceHeld = 0.8;

    private bool HasUploadedTrials => study.Projects.Any(project => project.Value is UploadedValue);

    private string OrExactly => wereAskedFor ? ", or have risk worked out exactly where it can be" : "";

    /// <param name="funded">The ids of the projects that matter to the answer.</param>
    /// <param name="tail">The worst share of results that the measure of risk looks at, if it has one.</param>
    public IEnumerable<string> Warnings(IReadOnlySet<string> funded, double? tail)
    {
        var generated = study
            .Projects.Index()
            .Where(project => funded.Contains(project.Item.Id) && Simulator.IsGenerated(project.Item))
            .Select(project => project.Index)
            .ToList();
        var risks = study.UncertainRisks().FindAll(risk => risk.LossByProject().Keys.Any(funded.Contains));
        if (generated.Count == 0 && risks.Count == 0)
            yield break;

        foreach (var risk in risks.Where(risk => IsTooRare(risk.Chance, FewestForAnOutcome)))
        {
            yield return $"The shared risk \"{risk.Name}\" is too rare for the trials to represent: "
                + $"a chance of 1 in {1 / risk.Chance:N0} is {AmongTrials(risk.Chance)}. "
                + $"The risk may be understated. {Mend(FewestForAnOutcome / risk.Chance)}";
        }

        var rare = generated.Where(i => IsTooRare(RarerChance(i), FewestForAnOutcome)).OrderBy(RarerChance).ToList();
        if (rare.Count > 0)
            yield return OfRareOutcomes(rare);

        var missed = generated
            .Except(rare)
            .Where(i => VarianceHeld(i) < LeastVarianceHeld)
            .OrderBy(VarianceHeld)
            .ToList();
        if (missed.Count > 0)
            yield return OfLongTails(missed);

        if (tail is { } share && IsTooRare(share, FewestForATail))
        {
            yield return $"The worst {Figures.Exact(100 * share)}% of results is only {AmongTrials(share)}, "
                + $"too few to measure the risk by. {Mend(FewestForATail / share)} A wider tail also helps.";
        }
    }

    private bool IsTooRare(double chance, int fewest) => chance > 0 && Math.Round(chance * trials.Count, 6) < fewest;

    private double RarerChance(int i) =>
        study.Projects[i].Value is ChanceValue value ? Math.Min(value.Chance, 1 - value.Chance) : 0;

    private double? VarianceHeld(int i) =>
        study.Projects[i].Value.Variance() is { } variance and > 0 ? trials.Covariance(i, i) / variance : null;

    private string OfRareOutcomes(List<int> rare)
    {
        var project = study.Projects[rare[0]];
        var chance = RarerChance(rare[0]);
        var outcome = ((ChanceValue)project.Value).Chance > 0.5 ? "failure" : "success";
        var held = VarianceHeld(rare[0]) is { } share and < LeastVarianceHeld
            ? $" They hold only {Figures.Share(share)} of its variance."
            : "";
        return $"The {outcome} of {project.Id} is too rare for the trials to represent: "
            + $"a chance of 1 in {1 / chance:N0} is {AmongTrials(chance)}.{held}{Likewise(rare)} "
            + $"The risk may be understated. {Mend(FewestForAnOutcome / chance)}";
    }

    private string OfLongTails(List<int> missed) =>
        $"The tail of {study.Projects[missed[0]].Id} is too long for {trials.Count:N0} trials to represent: "
        + $"they hold only {Figures.Share(VarianceHeld(missed[0])!.Value)} of its variance.{Likewise(missed)} "
        + $"The risk may be understated. {(HasUploadedTrials ? "Upload" : "Use")} more trials{OrExactly}.";

    private string AmongTrials(double chance) =>
        $"{Figures.Rounded(chance * trials.Count)} of the {trials.Count:N0} trials";

    /// <summary>Names all but the first.</summary>
    private string Likewise(List<int> projects) =>
        projects.Count > 1
            ? $" The same goes for {Names.List([.. projects.Skip(1).Select(i => study.Projects[i].Id)])}."
            : "";

    private string Mend(double trialsNeeded)
    {
        var needed = Math.Ceiling(Math.Round(trialsNeeded, 3));
        if (needed <= Math.Min(SizeLimits.Trials, SizeLimits.TrialCells / study.Projects.Count))
            return $"{(HasUploadedTrials ? "Upload" : "Use")} at least {needed:N0} trials{OrExactly}.";
        return $"It would take {needed:N0} trials, which is more than a study may have: "
            + $"weigh that outcome apart from these figures{OrExactly}.";
    }
}
