using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Frontier;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Baselines;

/// <summary>
/// One of the methods of Sefair and others, on SCIP. They are kept to compare the automatic method with.
/// </summary>
internal sealed class PaperMethod(
    SearchModel model,
    IRiskFormulation formulation,
    Method method,
    CancellationToken cancel
) : ISearchMethod
{
    public bool IsApproximate => method == Method.Milp;

    /// <summary>Null for a method that is not from that paper.</summary>
    /// <exception cref="BadInputException">The paper does not cover the model.</exception>
    public static PaperMethod? For(Method method, SearchModel model, CancellationToken cancel)
    {
        IRiskFormulation? formulation = method switch
        {
            Method.Auto or Method.Vns => null,
            Method.Benders or Method.RegularisedBenders => new BendersCuts(PayoffsOf(model)),
            Method.Milp => new PairwiseShortfalls(PayoffsOf(model)),
            Method.Miqp => new TrialShortfalls(PayoffsOf(model)),
        };
        return formulation is null ? null : new(model, formulation, method, cancel);
    }

    public GoalSearch Begin(Goal goal, GoalSearch? neighbour) =>
        new PaperSearch(model, goal, formulation, method, cancel);

    /// <summary>What a user must know of an approximation's portfolios.</summary>
    public IEnumerable<string> Warnings(IEnumerable<Candidate> candidates)
    {
        if (formulation is not PairwiseShortfalls approximation)
            yield break;
        yield return "The milp method is an approximation. The risks shown are the portfolios' true ones, "
            + "but nothing is proven about how low risk can go.";
        var (estimate, risk) = candidates
            .Select(candidate => (Estimate: approximation.Estimate(candidate.X), candidate.Risk))
            .MaxBy(point => point.Estimate == 0 ? 1 : point.Estimate / point.Risk);
        if (estimate > 1.25 * risk)
        {
            yield return "These projects' correlations make the approximation poor: it took a portfolio's semivariance "
                + $"for {Figures.Rounded(estimate)} when it is {Figures.Rounded(risk)}. "
                + "It ignores how projects offset each other, so much safer portfolios may exist. "
                + "Use the automatic method.";
        }
    }

    private static Payoffs PayoffsOf(SearchModel model)
    {
        if (
            model is { IsDiscrete: true, ConvexConstraints: [], Risk: TrialRisk risk }
            && risk.Measure == Measure.Default
        )
        {
            return risk.Payoffs;
        }
        throw new BadInputException(
            "The paper's methods solve whole projects under semivariance or variance about the mean, "
                + "with no confidence. Use the automatic method.",
            "method"
        );
    }
}
