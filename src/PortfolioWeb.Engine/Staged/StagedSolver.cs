using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Solvers;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Staged;

/// <summary>
/// The best strategy at the chosen aversion, then the best plan that cannot react, then the frontier.
/// </summary>
internal sealed class StagedSolver(FullStudy study, StagedChoices choices, CancellationToken stop)
{
    // StagedSearch keeps a dense table with a price for each row that ties projects together. Beyond this many rows,
    // SCIP solves the program instead.
    private const int MostPrices = 700;

    // The first margin against an overdraft, relative to its row: a few times what a solution may stand outside one.
    private const double FirstMargin = 4e-9;
    private const int MostMargins = 8;

    // How far a solver's bound may be out, relative to the figures that make up a certainty equivalent.
    private const double BoundRounding = 1e-8;

    private readonly StagedProgram program = new(study, choices);
    private readonly List<Strategy> found = [];

    public Solution Solve(Action<AnalysisProgress> onProgress)
    {
        if (choices.Relax && study.Study.Interactions.Count > 0)
        {
            throw new BadInputException(
                "An interaction multiplies two amounts, which is not linear when both can be fractions. "
                    + "Remove the interactions, or keep actions whole.",
                "relax"
            );
        }
        var (best, isImpossible) = Best(program, choices.Aversion, sharpen: true);
        if (best is null && isImpossible)
            return Clash();
        if (best is null)
        {
            return Solution.NothingYet with
            {
                Stopped = stop.IsCancellationRequested,
                Explanation =
                    "No strategy was found, and none was ruled out. Allow more time, or ease an endowment a little.",
            };
        }

        found.Add(best);

        var steps = 1 + (choices.Flexibility ? 1 : 0) + choices.Points;
        Strategy? rigid = null;
        var cannotFix = false;
        onProgress(new(1, steps, Result(null)));
        if (choices.Flexibility)
        {
            (rigid, cannotFix) = FixedPlan.Leaders(study) is { } leaders
                ? Best(new(study, choices, leaders), choices.Aversion, sharpen: true)
                : Best(program, choices.Aversion, sharpen: true, program.Fixing());
        }

        var aversions = Aversions().Take(choices.Points).TakeWhile(_ => !stop.IsCancellationRequested);
        foreach (var (k, aversion) in aversions.Index())
        {
            onProgress(new(steps - choices.Points + k, steps, Result(rigid)));
            if (Best(program, aversion, sharpen: false).Strategy is { } strategy)
                found.Add(strategy);
        }

        var result = Result(rigid);
        var strategies = result.Frontier.Append(result.Best).Append(result.Fixed).OfType<Strategy>();
        var isProven =
            !stop.IsCancellationRequested
            && strategies.All(one => one.Gap() <= (choices.Gap ?? StagedChoices.UsualGap));
        return new(isProven ? SolutionStatus.Optimal : SolutionStatus.Feasible, [])
        {
            Result = result,
            Stopped = stop.IsCancellationRequested,
            Warnings = [.. Warnings(isProven, cannotFix)],
        };
    }

    private IEnumerable<string> Warnings(bool isProven, bool cannotFix)
    {
        if (!isProven)
        {
            yield return "Not everything was proven, or worked out. "
                + "Each strategy keeps every limit, but a better one may exist: see its gap.";
        }
        if (cannotFix)
        {
            yield return "No plan that does the same in every state is possible, so flexibility has no price: "
                + "it is needed.";
        }
        if (choices.Relax)
        {
            yield return "Actions may be taken in part here, so this is a ceiling on what whole ones can reach, "
                + "not a plan.";
        }
        if (choices is { Risk: "lsad", Aversion: > 1 })
        {
            yield return "With an aversion above 1, lsad can prefer a strategy that is worse in every state. "
                + "Use 1 or less, or edr.";
        }
    }

    private StagedResult Result(Strategy? rigid)
    {
        var improved = found.ConvertAll(one => BestKnown(one, rigid));
        return new(improved[0]) { Fixed = rigid, Frontier = choices.Points == 0 ? [] : Undominated(improved) };
    }

    // A strategy found for one aversion may be the best known for another.
    private Strategy BestKnown(Strategy one, Strategy? rigid)
    {
        var rivals = found.Append(rigid).OfType<Strategy>().Select(other => other with { Aversion = one.Aversion });
        var best = rivals.Prepend(one).MaxBy(other => other.CertaintyEquivalent())!;
        return WithBound(best, one.Bound);
    }

    private static List<Strategy> Undominated(List<Strategy> strategies)
    {
        var frontier = new List<Strategy>();
        foreach (var one in strategies.OrderBy(one => one.Risk).ThenByDescending(one => one.ExpectedValue))
        {
            var rounding = Tolerances.SameFigure * Math.Abs(one.ExpectedValue);
            if (frontier.Count == 0 || one.ExpectedValue > frontier[^1].ExpectedValue + rounding)
                frontier.Add(one);
        }

        return frontier;
    }

    // The two ends come first. Each later aversion is the one at which the two neighbours furthest apart are equally
    // good: if any strategy between them beats them, it does so at that aversion.
    private IEnumerable<double> Aversions()
    {
        var tried = new List<double> { choices.Aversion };
        double[] ends = [0, Math.Max(choices.Risk == "lsad" ? 1 : 10, choices.Aversion)];
        while (true)
        {
            var frontier = Result(null).Frontier;
            var ties = frontier
                .Zip(frontier.Skip(1))
                .OrderByDescending(pair => pair.Second.Risk - pair.First.Risk)
                .Select(pair =>
                    (pair.Second.ExpectedValue - pair.First.ExpectedValue) / (pair.Second.Risk - pair.First.Risk)
                );
            var untried = ends.Concat(ties).Where(IsUntried).ToList();
            if (untried.Count == 0)
                yield break;
            tried.Add(untried[0]);
            yield return untried[0];
        }

        bool IsUntried(double next) => !tried.Exists(old => Math.Abs(old - next) <= Tolerances.SameFigure * next);
    }

    /// <param name="sharpen">Spends more effort on closing the gap altogether, when the user gave none.</param>
    private (Strategy? Strategy, bool IsImpossible) Best(
        StagedProgram model,
        double aversion,
        bool sharpen,
        List<Demand>? more = null
    )
    {
        // A solver's tolerance lets through an overdraft of a millionth. If its answer has one, that row gets a margin
        // and the program is solved again. Only the first bound holds for the study as given, so that one is kept.
        var margins = new Dictionary<Demand, double>();
        double? bound = null;
        var demands = model.Demands.Concat(more ?? []).ToList();
        for (var turn = 0; turn < MostMargins; turn++)
        {
            var built = model.Build(aversion, demands, margins);
            var (values, least) = Minimise(model, built, sharpen, hasMoreDemands: more is not null);
            bound ??= -least * model.Unit;
            if (values is null)
                return (null, double.IsNegativeInfinity(bound.Value));
            var ledger = new Ledger(study, model.AmountsOf(values));
            var overdrawn = ledger.Overdrawn();
            if (overdrawn.Count == 0)
            {
                if (ledger.Breaches(choices.Relax) is [var breach, ..])
                    throw new InvalidOperationException($"The solver's strategy breaks the study: {breach}.");
                var finiteBound = double.IsFinite(bound.Value) ? bound : null;
                return (WithBound(ledger.Score(choices, aversion), finiteBound), false);
            }

            foreach (var demand in demands.Where(demand => demand.Cell is { } cell && overdrawn.Contains(cell)))
                margins[demand] = FirstMargin + (8 * margins.GetValueOrDefault(demand));
        }

        return (null, false);
    }

    private MixedResult Minimise(StagedProgram model, MixedProgram built, bool sharpen, bool hasMoreDemands)
    {
        var triesForExact = choices.Gap is null;

        // A little inside the gap that was asked for, so that rounding cannot leave the answer just outside it.
        built.Gap = 0.999 * (choices.Gap ?? StagedChoices.UsualGap);
        if (triesForExact)
            built.ExtraNodes = (sharpen ? 1_000_000 : 50_000) / (200 + built.Variables.Count);

        var sharedRows = built.Rows.Count - built.OwnRows;
        if (sharedRows > MostPrices || hasMoreDemands || model.Forks() is not { } forks)
            return Scip.Solve(built, stop);

        var extraMilliseconds = sharpen ? 1_500 : 50;
        var extraEffort = triesForExact ? extraMilliseconds * Numerics.Effort.Millisecond : 0;
        return new StagedSearch(built, forks, model.ActionVariables, stop).Solve(extraEffort);
    }

    private Strategy WithBound(Strategy strategy, double? bound)
    {
        var value = strategy.CertaintyEquivalent();
        var size = Math.Abs(strategy.ExpectedValue) + (strategy.Aversion * strategy.Risk);
        var rounding = (BoundRounding * size) + (Tolerances.Negligible * program.Unit);
        if (bound < value - (100 * rounding))
            throw new InvalidOperationException($"The solver's bound {bound} is beaten by a strategy's {value}.");
        return strategy with { Bound = bound <= value + rounding ? value : bound };
    }

    private Solution Clash()
    {
        var conflict = ConflictFinder.Among(
            program.Demands,
            demand => demand.Description,
            kept => double.IsPositiveInfinity(Scip.Solve(program.Build(null, kept), stop).Bound),
            stop
        );
        return Solution.Clashing(conflict) with
        {
            Explanation =
                "No strategy is possible: what must be done needs more than there is. "
                + "Raise an endowment, allow borrowing, or give a decision a way to stop.",
        };
    }
}
