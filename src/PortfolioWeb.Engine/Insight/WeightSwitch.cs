using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>Beyond this weight another portfolio is best, and this is how it differs.</summary>
internal sealed record Turn(double Weight, PlanChange Change);

/// <summary>How far one weight must move, while the others stay, before another portfolio is best.</summary>
/// <param name="Down">Null if not even a weight of 0 changes it.</param>
/// <param name="Up">Null if no weight, however great, changes it.</param>
internal sealed record WeightSwitch(Criterion Criterion, Turn? Down, Turn? Up, bool IsProven)
{
    /// <summary>One for each criterion, as they are worked out. None if there is no portfolio.</summary>
    public static IEnumerable<WeightSwitch> Of(Adviser adviser, double? tolerance, CancellationToken cancel)
    {
        var search = new Reweighing(adviser, tolerance);
        if (search.Unchanged(cancel) is not { } best)
            yield break;

        double[] own = [.. search.Criteria.Select(criterion => criterion.Weight)];
        var total = own.Sum();
        foreach (var (moved, criterion) in search.Criteria.Index())
        {
            double[] without = [.. own.Select((weight, k) => k == moved ? 0 : weight)];
            double[] alone = [.. own.Select((_, k) => k == moved ? total : 0)];
            var down = FirstTurn(without, part => (1 - part) * criterion.Weight);
            var up = FirstTurn(alone, part => criterion.Weight + (total * part / (1 - part)));
            yield return new(criterion, down, up, search.IsProven);
        }

        // Newton's method on the way from the scenario's weights to far ones. A rival that wins there draws level with
        // the best at some earlier point, and the search moves back to that until nothing wins.
        Turn? FirstTurn(double[] far, Func<double, double> weightAt)
        {
            Contender? last = null;
            var part = 1.0;
            while (part > 0)
            {
                double[] weights = [.. own.Zip(far, (from, to) => from + (part * (to - from)))];
                if (search.Above(best.ScoreAt(weights), weights, [best], cancel) is not { } rival)
                    break;
                var lead = rival.ScoreAt(weights) - best.ScoreAt(weights);
                var lag = Math.Max(0, best.ScoreAt(own) - rival.ScoreAt(own));
                part *= lag / (lag + lead);
                last = rival;
            }

            return last is null ? null : new(weightAt(part), best.Portfolio.Plan().To(last.Portfolio.Plan()));
        }
    }
}
