using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>The API publishes these names.</summary>
internal enum BridgeCause
{
    Estimates,
    Assumptions,
    Dropped,
    Added,

    /// <summary>Projects that both plans fund, with another share or start.</summary>
    Moved,
    Synergies,
}

/// <param name="Project">As the later list has it, if it does.</param>
internal sealed record BridgePart(Project Project, double Amount);

/// <param name="Parts">The largest first. Synergies have none.</param>
internal sealed record BridgeStep(BridgeCause Cause, double Amount, IReadOnlyList<BridgePart> Parts);

/// <summary>One end of a bridge: a plan, with the study and the choices that it was made under.</summary>
internal sealed record BridgeEnd(Study Study, Scenario Choices, Plan Plan);

/// <summary>
/// From one plan's value to another's, in steps that add up. The old plan is first valued again, on the new estimates
/// and then under the new assumptions. What is dropped and added then counts at the new figures, apart from a project
/// that has left the list, which goes at its old one.
/// </summary>
/// <param name="Assumptions">Those that differ, by name.</param>
internal sealed record Bridge(
    double From,
    double To,
    IReadOnlyList<BridgeStep> Steps,
    IReadOnlyList<string> Assumptions
)
{
    /// <summary>Why the two values cannot be held against each other. Null if they can.</summary>
    public static string? WhyNot(BridgeEnd from, BridgeEnd to)
    {
        if (!Names.Same(ObjectiveOf(from.Choices), ObjectiveOf(to.Choices)))
        {
            return $"One makes {ObjectiveOf(from.Choices)} greatest and the other {ObjectiveOf(to.Choices)}, "
                + "so no bridge joins them.";
        }

        return (UnitOf(from), UnitOf(to)) is ({ } before, { } after) && !Names.Same(before, after)
            ? $"One is in {before} and the other in {after}, so no bridge joins them."
            : null;
    }

    public static Bridge Between(BridgeEnd from, BridgeEnd to)
    {
        var match = ProjectMatch.Between(from.Study, to.Study);
        var assumed = new OldAssumptions(from, to, match);
        var before = new Worth(from.Study, from.Choices);
        var between = new Worth(assumed.Study, assumed.Choices);
        var after = new Worth(to.Study, to.Choices);
        var carried = ProjectMatch.Carry(from.Plan, match);
        var parts = Enum.GetValues<BridgeCause>().ToDictionary(cause => cause, _ => new List<BridgePart>());
        foreach (var old in from.Study.Projects.Where(project => from.Plan.Funds(project.Id)))
        {
            var was = before.Of(old.Id, from.Plan);
            if (!match.TryGetValue(old.Id, out var project))
            {
                parts[BridgeCause.Dropped].Add(new(old, -was));
                continue;
            }

            var reestimated = between.Of(project.Id, carried);
            var revalued = after.Of(project.Id, carried);
            parts[BridgeCause.Estimates].Add(new(project, reestimated - was));
            parts[BridgeCause.Assumptions].Add(new(project, revalued - reestimated));
            var cause = to.Plan.Funds(project.Id) ? BridgeCause.Moved : BridgeCause.Dropped;
            parts[cause].Add(new(project, after.Of(project.Id, to.Plan) - revalued));
        }

        foreach (var project in to.Study.Projects.Where(one => to.Plan.Funds(one.Id) && !carried.Funds(one.Id)))
            parts[BridgeCause.Added].Add(new(project, after.Of(project.Id, to.Plan)));

        var synergies = after.Synergies(to.Plan) - before.Synergies(from.Plan);
        var steps = parts.Select(step =>
            step.Key == BridgeCause.Synergies ? new(step.Key, synergies, []) : StepOf(step.Key, step.Value)
        );
        return new(before.Of(from.Plan), after.Of(to.Plan), [.. steps], assumed.Differing);

        BridgeStep StepOf(BridgeCause cause, List<BridgePart> own)
        {
            // A project that is dropped or added is named even if it is worth nothing. Rounding is no other's reason.
            var noise = Numerics.Tolerances.Rounding * (before.Size + after.Size);
            var named = own.Where(part =>
                cause is BridgeCause.Dropped or BridgeCause.Added || Math.Abs(part.Amount) > noise
            );
            return new(
                cause,
                own.Sum(part => part.Amount),
                [.. named.OrderByDescending(part => Math.Abs(part.Amount))]
            );
        }
    }

    private static string ObjectiveOf(Scenario choices) => choices.Objective ?? Totals.Npv;

    private static string? UnitOf(BridgeEnd end) =>
        Names.Same(ObjectiveOf(end.Choices), Totals.Npv)
            ? end.Study.Settings.Currency
            : end.Study.Resources.FirstOrDefault(column => Names.Same(column.Resource, end.Choices.Objective))?.Unit;

    /// <summary>What each project adds to a scenario's objective.</summary>
    private sealed class Worth
    {
        private readonly Study seen;
        private readonly Dictionary<string, int> positions;
        private readonly double[] amounts;
        private readonly bool isNpv;

        public Worth(Study study, Scenario choices)
        {
            seen = choices.ApplyTo(study);
            positions = seen.Positions();
            amounts = Totals.AmountsOf(seen, ObjectiveOf(choices));
            isNpv = Names.Same(ObjectiveOf(choices), Totals.Npv);
            Size = amounts.Sum(Math.Abs);
        }

        public double Size { get; }

        public double Of(string id, Plan plan)
        {
            var discount = isNpv ? seen.Projects[positions[id]].Discount(plan.DelayOf(id)) : 1;
            return plan.Shares.GetValueOrDefault(id) * discount * amounts[positions[id]];
        }

        public double Of(Plan plan) => plan.Shares.Keys.Sum(id => Of(id, plan)) + Synergies(plan);

        public double Synergies(Plan plan) =>
            seen
                .Rules.Where(rule => isNpv && rule.Kind == RuleKind.Synergy && rule.Projects.All(plan.Funds))
                .Sum(rule => rule.Npv ?? 0);
    }
}
