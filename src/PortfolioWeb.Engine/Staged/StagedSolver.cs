using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Solvers;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Staged;

/// <summary>The best strategy at the chosen aversion, then the best plan that cannot react, then the frontier.</summary>
internal sealed class StagedSolver(FullStudy study, StagedChoices choices, CancellationToken stop)
{
    // The search for prices keeps a dense table of them.
    private const int MostPrices = 700;

    private readonly StagedProgram program = new(study, choices);
    private readonly List<Strategy> found = [];

    public Solution Solve(Action<AnalysisProgress> onProgress)
    {
        if (choices.Relax && study.Study.Interactions.Count > 0)
        {
            throw new BadInputException(
                "An interaction multiplies two amounts, which is not linear when both can be fractions. Remove the interactions, or keep actions whole.",
                "relax"
            );
        }
        var (best, isImpossible) = Best(program, choices.Aversion, sharpen: true);
        if (best is null)
        {
            return isImpossible
                ? Clash()
                : Solution.NothingYet with
                {
                    Stopped = stop.IsCancellationRequested,
                    Explanation =
                        "No strategy was found, and none was ruled out. Allow more time, or ease an endowment a little.",
                };
        }
        found.Add(best);

        var steps = 1 + (choices.Flexibility ? 1 : 0) + choices.Points;
        var rigid = default(Strategy);
        var cannotFix = false;
        onProgress(new(1, steps, Result(null)));
        if (choices.Flexibility)
        {
            (rigid, cannotFix) = FixedPlan.Leaders(study) is { } leaders
                ? Best(new(study, choices, leaders), choices.Aversion, sharpen: true)
                : Best(program, choices.Aversion, sharpen: true, program.Fixing());
        }
        foreach (
            var (k, aversion) in Aversions().Take(choices.Points).TakeWhile(_ => !stop.IsCancellationRequested).Index()
        )
        {
            onProgress(new(steps - choices.Points + k, steps, Result(rigid)));
            found.AddRange(new[] { Best(program, aversion, sharpen: false).Strategy }.OfType<Strategy>());
        }

        var result = Result(rigid);
        var isProven =
            !stop.IsCancellationRequested
            && result
                .Frontier.Append(result.Best)
                .Append(result.Fixed)
                .All(one => one is null || one.Gap() <= (choices.Gap ?? StagedChoices.UsualGap));
        return new(isProven ? SolutionStatus.Optimal : SolutionStatus.Feasible, [])
        {
            Result = result,
            Stopped = stop.IsCancellationRequested,
            Warnings =
            [
                .. new[]
                {
                    isProven
                        ? null
                        : "Not everything was proven, or worked out. Each strategy keeps every limit, but a better one may exist: see its gap.",
                    cannotFix
                        ? "No plan that does the same in every state is possible, so flexibility has no price: it is needed."
                        : null,
                    choices.Relax
                        ? "Actions may be taken in part here, so this is a ceiling on what whole ones can reach, not a plan."
                        : null,
                    choices is { Risk: "lsad", Aversion: > 1 }
                        ? "With an aversion above 1, lsad can prefer a strategy that is worse in every state. Use 1 or less, or edr."
                        : null,
                }.OfType<string>(),
            ],
        };
    }

    // A strategy found for one aversion may be the best known for another.
    private StagedResult Result(Strategy? rigid)
    {
        var improved = found.ConvertAll(one =>
            found
                .Append(rigid)
                .OfType<Strategy>()
                .Select(other => other with { Aversion = one.Aversion })
                .Prepend(one)
                .MaxBy(other => other.CertaintyEquivalent())!
                is var best
                ? WithBound(best, one.Bound)
                : one
        );
        var frontier = new List<Strategy>();
        foreach (
            var one in choices.Points == 0
                ? []
                : improved.OrderBy(one => one.Risk).ThenByDescending(one => one.ExpectedValue).ToList()
        )
        {
            if (
                frontier.Count == 0
                || one.ExpectedValue > frontier[^1].ExpectedValue + (1e-9 * Math.Abs(one.ExpectedValue))
            )
            {
                frontier.Add(one);
            }
        }

        return new(improved[0]) { Fixed = rigid, Frontier = frontier };
    }

    // The two ends, and then the aversion at which the two neighbours furthest apart are equally good: a better one can hide only there.
    private IEnumerable<double> Aversions()
    {
        var tried = new List<double> { choices.Aversion };
        for (var ends = new Queue<double>([0, Math.Max(choices.Risk == "lsad" ? 1 : 10, choices.Aversion)]); ; )
        {
            var frontier = Result(null).Frontier;
            var ties = frontier
                .Zip(frontier.Skip(1))
                .OrderByDescending(pair => pair.Second.Risk - pair.First.Risk)
                .Select(pair =>
                    (pair.Second.ExpectedValue - pair.First.ExpectedValue) / (pair.Second.Risk - pair.First.Risk)
                );
            if (
                ends.Concat(ties)
                    .Where(next => !tried.Exists(old => Math.Abs(old - next) <= 1e-9 * next))
                    .Take(1)
                    .ToList()
                is not [var aversion]
            )
            {
                yield break;
            }
            tried.Add(aversion);
            yield return aversion;
        }
    }

    private (Strategy? Strategy, bool IsImpossible) Best(
        StagedProgram model,
        double aversion,
        bool sharpen,
        List<Demand>? more = null
    )
    {
        // The solver forgives an overdraft of a millionth. One that it used is taken away, and the first bound, which holds for all, is kept.
        var margins = new Dictionary<Demand, double>();
        var bound = default(double?);
        var demands = model.Demands.Concat(more ?? []).ToList();
        for (var turn = 0; turn < 8; turn++)
        {
            var built = model.Build(aversion, demands, margins);
            (built.Gap, built.ExtraNodes) = (
                0.999 * (choices.Gap ?? StagedChoices.UsualGap),
                choices.Gap is null ? (sharpen ? 1_000_000 : 50_000) / (200 + built.Variables.Count) : 0
            );
            var (values, least) =
                built.Rows.Count - built.OwnRows <= MostPrices && more is null && model.Forks() is { } forks
                    ? new StagedSearch(built, forks, model.ActionVariables, stop).Solve(
                        choices.Gap is null ? (sharpen ? 1_500 : 50) * Selection.Relaxation.Effort.Millisecond : 0
                    )
                    : Scip.Solve(built, stop);
            bound ??= -least * model.Unit;
            if (values is null)
                return (null, double.IsNegativeInfinity(bound.Value));
            var ledger = new Ledger(study, model.AmountsOf(values));
            if (ledger.Overdrawn() is not { Count: > 0 } overdrawn)
            {
                return ledger.Breaches(choices.Relax) is [var breach, ..]
                    ? throw new InvalidOperationException($"The solver's strategy breaks the study: {breach}.")
                    : (WithBound(ledger.Score(choices, aversion), double.IsFinite(bound.Value) ? bound : null), false);
            }

            foreach (var demand in demands.Where(demand => demand.Cell is { } cell && overdrawn.Contains(cell)))
                margins[demand] = 4e-9 + (8 * margins.GetValueOrDefault(demand));
        }

        return (null, false);
    }

    private Strategy WithBound(Strategy strategy, double? bound)
    {
        var value = strategy.CertaintyEquivalent();
        var rounding =
            (1e-8 * (Math.Abs(strategy.ExpectedValue) + (strategy.Aversion * strategy.Risk))) + (1e-6 * program.Unit);
        return bound < value - (100 * rounding)
            ? throw new InvalidOperationException($"The solver's bound {bound} is beaten by a strategy's {value}.")
            : strategy with
            {
                Bound = bound <= value + rounding ? value : bound,
            };
    }

    private Solution Clash() =>
        Solution.Clashing(
            ConflictFinder.Among(
                program.Demands,
                demand => demand.Description,
                kept => double.IsPositiveInfinity(Scip.Solve(program.Build(null, kept), stop).Bound),
                stop
            )
        ) with
        {
            Explanation =
                "No strategy is possible: what must be done needs more than there is. Raise an endowment, allow borrowing, or give a decision a way to stop.",
        };
}
