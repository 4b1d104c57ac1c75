using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>An amount for each project, in the study's order. A portfolio's total scales with its shares.</summary>
internal sealed record ProjectTotal(IReadOnlyList<double> Amounts)
{
    /// <summary>From the study's own terms, apart from the solver.</summary>
    public double Of(Study study, Plan plan)
    {
        var shares = study.Projects.Select(project => plan.Shares.GetValueOrDefault(project.Id));
        return Numerics.ExactSum.Dot([.. Amounts], [.. shares]);
    }

    public double[] Over(DecisionVariables variables) => variables.Linear(start => Amounts[start.Project]);

    /// <summary>What ties are settled by. Null where there is no investment, or it is an axis already.</summary>
    public static ProjectTotal? TieBreakerOf(Scenario scenario, Study study)
    {
        // A decision of an earlier version must come out as it did when it is run again.
        if (study.Investment() is not { } name || scenario.Evaluate == Evaluation.Legacy)
            return null;
        var isAxis = Names.Same(name, scenario.Objective) || Names.Same(name, scenario.OtherAxis());
        return isAxis ? null : new(Totals.AmountsOf(study, name));
    }
}

/// <summary>The two axes of a frontier: what is to be great, and what is to be low.</summary>
internal sealed record Criteria
{
    /// <summary>Null for expected NPV.</summary>
    public ProjectTotal? Objective { get; init; }

    /// <summary>Takes the place of risk as the second axis. Null for risk.</summary>
    public ProjectTotal? Against { get; init; }

    /// <summary>Expected NPV takes the place of risk, as the second axis of another objective.</summary>
    public bool IsAgainstNpv { get; init; }

    /// <summary>More of the second total is better, so the search keeps its negative low.</summary>
    public bool WantsMore { get; init; }

    /// <summary>For messages.</summary>
    public string ObjectiveName { get; init; } = "expected NPV";

    public bool IsAgainstRisk => Against is null && !IsAgainstNpv;

    private int Sign => WantsMore ? -1 : 1;

    /// <summary>Of a scenario that has been checked.</summary>
    public static Criteria Of(Scenario scenario, Study study)
    {
        var objective = TotalOf(scenario.Objective);
        return new()
        {
            Objective = objective,
            ObjectiveName = objective is null ? "expected NPV" : $"total {scenario.Objective}",
            Against = TotalOf(scenario.OtherAxis()),
            IsAgainstNpv = Names.Same(scenario.OtherAxis(), Totals.Npv),
            WantsMore = scenario.More is not null,
        };

        ProjectTotal? TotalOf(string? name) =>
            name is null || Names.Same(name, Totals.Npv) ? null : new(Totals.AmountsOf(study, name));
    }

    /// <summary>Adds a portfolio's totals on these axes to its NPV and its risk.</summary>
    public Portfolio WithTotals(Study study, Portfolio scored)
    {
        var plan = scored.Plan();
        var other = IsAgainstNpv ? scored.ExpectedNpv : Against?.Of(study, plan);
        return scored with { Objective = Objective?.Of(study, plan), Other = (Sign * other) + 0.0 };
    }

    public double[] ObjectiveOver(DecisionVariables variables, Trials trials) =>
        Objective?.Over(variables) ?? variables.ExpectedNpvs(trials.Means);

    /// <param name="exact">Null to take the risk on the trials.</param>
    public SecondAxis SecondAxisOver(
        DecisionVariables variables,
        Trials trials,
        Measure measure,
        ExactValues? exact = null
    )
    {
        var isDiscrete = Array.TrueForAll(variables.Integrality(), whole => whole);
        if (!IsAgainstRisk)
        {
            var totals = Against?.Over(variables) ?? variables.ExpectedNpvs(trials.Means);
            return new LinearTotal(Array.ConvertAll(totals, total => Sign * total), isDiscrete);
        }

        if (exact is null)
            return new TrialRisk(variables.PayoffsOn(trials), measure, isDiscrete);

        // Whole, independent projects add up their variances, and a normal semivariance is half of that.
        var risk = ExactRisk.Of(variables, trials.Means, exact, measure);
        var isHalfOfVariance = measure == Measure.Default && exact.IsNormal;
        if (!isDiscrete || exact is not IndependentValues || !(measure is Variance || isHalfOfVariance))
            return risk;
        var amounts = Array.ConvertAll(risk.IndependentVariances(), variance =>
            isHalfOfVariance ? variance / 2 : variance
        );
        return new LinearTotal(amounts, risk.Scale);
    }
}
