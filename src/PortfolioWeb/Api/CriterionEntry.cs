using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Api;

/// <summary>One row of the criteria table.</summary>
/// <param name="Criterion">A column of numbers, or npv.</param>
/// <param name="Weight">May be left out where there are comparisons, and must otherwise agree with them.</param>
/// <param name="Against">How many times as much it matters as other criteria, by name.</param>
internal sealed record CriterionEntry(
    string Criterion,
    double? Weight = null,
    double? Worst = null,
    double? Best = null,
    double? WeightMin = null,
    double? WeightMax = null,
    IReadOnlyDictionary<string, double>? Against = null
)
{
    public static CriterionEntry Of(Criterion one) =>
        new(one.Name, one.Weight, one.Worst, one.Best, one.WeightMin, one.WeightMax, one.Against);

    /// <exception cref="BadInputException">A weight is missing, or the comparisons do not give it.</exception>
    public static List<Criterion> Read(IReadOnlyList<CriterionEntry> entries, Study study)
    {
        var known = Totals.In(study);
        List<Criterion> criteria = [.. entries.Select(entry => entry.Spelt(known))];
        List<(Criterion Of, string Message)> problems = [];
        var compared = PairwiseWeights.Of(criteria, problems);
        criteria = compared?.ApplyTo(criteria) ?? criteria;
        foreach (var (entry, criterion) in problems.Count == 0 ? entries.Zip(criteria) : [])
        {
            if (compared is null && entry.Weight is null)
            {
                problems.Add((criterion, "Give it a weight, or compare the criteria with \"against\"."));
            }
            else if (
                Math.Abs((entry.Weight ?? criterion.Weight) - criterion.Weight) > Engine.Numerics.Tolerances.Negligible
            )
            {
                problems.Add((criterion, "The comparisons give it another weight. Leave out one or the other."));
            }
        }

        BadInputException.ThrowIfAny([.. problems.Select(one => new Problem(one.Message, $"criterion {one.Of.Name}"))]);
        return criteria;
    }

    private Criterion Spelt(List<string> known)
    {
        var name = known.Find(total => Names.Same(total, Criterion)) ?? Criterion;
        return new(name, Weight ?? 0, Worst, Best, WeightMin, WeightMax) { Against = Against };
    }
}
