using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Library;

/// <summary>Beyond this weight another portfolio is best, which adds and drops these projects.</summary>
/// <param name="Moved">Funded in both, with another share or start.</param>
internal sealed record WeightTurn(
    double Weight,
    IReadOnlyList<string> Added,
    IReadOnlyList<string> Dropped,
    IReadOnlyList<string> Moved
)
{
    public static WeightTurn? Of(Turn? turn) =>
        turn is null ? null : new(turn.Weight, turn.Change.Added, turn.Change.Dropped, turn.Change.Moved);
}

/// <param name="Down">Null if not even a weight of 0 changes the portfolio.</param>
/// <param name="Up">Null if no weight, however great, changes it.</param>
internal sealed record WeightEffect(string Criterion, double Weight, WeightTurn? Down, WeightTurn? Up);

/// <summary>
/// How the best portfolio depends on the weights, for the command and the API. Scripts depend on these names: add, but
/// never rename or remove.
/// </summary>
/// <param name="Proven">Every search ended in time, and the ranges were covered in full.</param>
/// <param name="ConsistencyRatio">Null where the weights were typed.</param>
/// <param name="InForAll">The projects that the best portfolio funds for all weights within their ranges.</param>
internal sealed record WeightReport(
    bool Proven,
    double? ConsistencyRatio,
    IReadOnlyList<WeightEffect> Criteria,
    IReadOnlyList<string> InForAll,
    IReadOnlyList<string> InForSome,
    IReadOnlyList<string> InForNone
)
{
    /// <summary>How long a page or a request may search the ranges.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(15);

    /// <summary>Null if there is no portfolio.</summary>
    public static WeightReport? Of(Adviser adviser, double? tolerance, TimeSpan patience, CancellationToken cancel)
    {
        if (WeightRanges.Of(adviser, tolerance, patience, cancel) is not { } ranges)
            return null;

        var study = adviser.Scenario.Seen;
        var switches = WeightSwitch.Of(adviser, tolerance, cancel).ToList();
        return new(
            ranges.IsComplete && switches.TrueForAll(one => one.IsProven),
            PairwiseWeights.Of(study.Criteria)?.ConsistencyRatio,
            switches.ConvertAll(EffectOf),
            Ids(ranges.InForAll(study)),
            Ids(ranges.InForSome(study)),
            Ids(ranges.InForNone(study))
        );
    }

    public IEnumerable<string> Lines()
    {
        foreach (var (criterion, weight, down, up) in Criteria)
        {
            var lower = down is null ? "no lower weight" : $"a weight below {Figures.Rounded(down.Weight)}";
            var higher = up is null ? "no higher weight" : $"a weight above {Figures.Rounded(up.Weight)}";
            yield return $"{criterion} weighs {Figures.Rounded(weight)}: {lower} and {higher} changes the portfolio.";
        }

        yield return $"In for all weights in their ranges: {Names.List(InForAll, int.MaxValue)}.";
        yield return $"In for some: {Names.List(InForSome, int.MaxValue)}.";
        yield return $"In for none: {Names.List(InForNone, int.MaxValue)}.";
        if (!Proven)
            yield return "Not all weights were tried, so more projects may depend on them.";
    }

    private static WeightEffect EffectOf(WeightSwitch one) =>
        new(one.Criterion.Name, one.Criterion.Weight, WeightTurn.Of(one.Down), WeightTurn.Of(one.Up));

    private static List<string> Ids(List<Project> projects) => projects.ConvertAll(project => project.Id);
}
