using System.Diagnostics;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>The portfolios that are best somewhere within the ranges of the weights.</summary>
/// <param name="IsComplete">For any weights in the ranges, one of them is proven best.</param>
internal sealed record WeightRanges(IReadOnlyList<Plan> Best, bool IsComplete)
{
    // A box has two corners to the power of this, and each needs a search.
    private const int MostRanges = 12;

    /// <summary>
    /// The best score is convex in the weights. So it is enough to search at the corners of what the known portfolios
    /// reach, until no search finds a better one. The ends of the ranges alone would miss a compromise that is best
    /// only between them. Null if there is no portfolio.
    /// </summary>
    public static WeightRanges? Of(Adviser adviser, double? tolerance, TimeSpan patience, CancellationToken cancel)
    {
        var clock = Stopwatch.StartNew();
        var search = new Reweighing(adviser, tolerance);
        if (search.Unchanged(cancel) is not { } first)
            return null;
        List<Contender> found = [first];
        if (search.Criteria.Count(criterion => criterion.HasRange()) > MostRanges)
            return Answer(isComplete: false);

        double[] low = [.. search.Criteria.Select(criterion => criterion.WeightMin ?? criterion.Weight)];
        double[] high = [.. search.Criteria.Select(criterion => criterion.WeightMax ?? criterion.Weight)];
        var envelope = new UpperEnvelope(low, high, first.Scores);
        HashSet<UpperEnvelope.Corner> searched = [];
        while (envelope.Corners.FirstOrDefault(corner => !searched.Contains(corner)) is { } next)
        {
            if (clock.Elapsed > patience)
                return Answer(isComplete: false);
            searched.Add(next);
            var leader = found.MaxBy(one => one.ScoreAt(next.Point))!;
            if (search.Above(next.Height, next.Point, [leader], cancel) is not { } better)
                continue;
            found.Add(better);
            envelope.Add(better.Scores, cancel);
        }

        return Answer(search.IsProven);

        WeightRanges Answer(bool isComplete) => new(found.ConvertAll(one => one.Portfolio.Plan()), isComplete);
    }

    public List<Project> InForAll(Study study) => Where(study, count => count == Best.Count);

    public List<Project> InForSome(Study study) => Where(study, count => count > 0 && count < Best.Count);

    public List<Project> InForNone(Study study) => Where(study, count => count == 0);

    private List<Project> Where(Study study, Func<int, bool> isFundedBy) =>
        [.. study.Projects.Where(project => isFundedBy(Best.Count(plan => plan.Funds(project.Id))))];
}
