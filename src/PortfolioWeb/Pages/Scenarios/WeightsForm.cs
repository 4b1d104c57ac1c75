using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Scenarios;

internal sealed class CriterionLine(Criterion criterion)
{
    public string Name { get; set; } = criterion.Name;

    public NumberBox Weight { get; set; } = new(criterion.Weight);

    public NumberBox Least { get; } = new(criterion.WeightMin);

    public NumberBox Most { get; } = new(criterion.WeightMax);

    public NumberBox Worst { get; } = new(criterion.Worst);

    public NumberBox Best { get; } = new(criterion.Best);

    /// <param name="weight">In place of the one that was typed.</param>
    public Criterion Read(double? weight, List<Problem> problems)
    {
        var where = $"criterion {Name}";
        if (weight is null && string.IsNullOrWhiteSpace(Weight.Text))
            problems.Add(new(Criterion.WeightAdvice, where));
        return new(
            Name,
            weight ?? Weight.Number(where, problems) ?? double.NaN,
            Worst.Number(where, problems),
            Best.Number(where, problems),
            Least.Number(where, problems),
            Most.Number(where, problems)
        );
    }
}

/// <summary>A scenario's criteria while they are being edited.</summary>
internal sealed class WeightsForm
{
    private const int EndOfScale = 9;

    private readonly Dictionary<(string, string), double> judgements = [];

    public WeightsForm(IReadOnlyList<Criterion>? criteria) => Show(criteria);

    public List<CriterionLine> Lines { get; private set; } = [];

    /// <summary>The weights come from comparing the criteria two at a time.</summary>
    public bool IsCompared { get; private set; }

    public List<(string First, string Second)> Pairs =>
        [.. Named.SelectMany((_, position) => Named.Skip(position + 1), (first, second) => (first, second))];

    /// <summary>Null where the weights are typed, or a criterion is named twice.</summary>
    public PairwiseWeights? Compared =>
        IsCompared && Named.Count == Lines.Count
            ? PairwiseWeights.Of([.. Named.Select(name => new Criterion(name, 0) { Against = AgainstLater(name) })])
            : null;

    private List<string> Named => [.. Lines.Select(line => line.Name).Distinct(Names.Comparer)];

    public void Show(IReadOnlyList<Criterion>? criteria)
    {
        Lines = [.. (criteria ?? []).Select(criterion => new CriterionLine(criterion))];
        judgements.Clear();
        IsCompared = criteria?.Any(criterion => criterion.Against is not null) == true;
        foreach (var criterion in criteria ?? [])
        {
            foreach (var (other, times) in criterion.Against ?? new Dictionary<string, double>())
            {
                // Of two entries for one pair, the one above 1 was not rounded.
                if (times > 1 || !judgements.ContainsKey(KeyOf(criterion.Name, other)))
                    Judge(criterion.Name, other, times);
            }
        }
    }

    /// <summary>How many times as much the first matters as the second. A new pair counts as equal.</summary>
    public double Times(string first, string second) => judgements.GetValueOrDefault(KeyOf(first, second), 1);

    public void Judge(string first, string second, double times)
    {
        judgements[KeyOf(first, second)] = times;
        judgements[KeyOf(second, first)] = 1 / times;
    }

    /// <summary>Each way starts from the weights that the other gave.</summary>
    public void Compare(bool inPairs)
    {
        if (Compared is { } compared)
        {
            foreach (var (line, weight) in Lines.Zip(compared.Weights))
                line.Weight = new(Math.Round(weight, 1));
        }
        else if (inPairs && judgements.Count == 0)
        {
            foreach (var (first, second) in Pairs)
                Judge(first, second, OnScale(WeightOf(first) / WeightOf(second)));
        }

        IsCompared = inPairs;
    }

    /// <summary>Null when there are no criteria.</summary>
    public List<Criterion>? Read(List<Problem> problems)
    {
        if (Lines.Count == 0)
            return null;
        if (Compared is not { } compared)
            return Lines.ConvertAll(line => line.Read(null, problems));
        return
        [
            .. Lines.Zip(compared.Weights, (line, weight) =>
                line.Read(weight, problems) with
                {
                    Against = AgainstLater(line.Name),
                }
            ),
        ];
    }

    private static (string, string) KeyOf(string first, string second) => (Names.Key(first), Names.Key(second));

    private static double OnScale(double ratio)
    {
        if (ratio is not >= 0)
            return 1;
        return ratio >= 1 ? Math.Min(EndOfScale, Math.Round(ratio)) : 1 / Math.Min(EndOfScale, Math.Round(1 / ratio));
    }

    private double WeightOf(string name) => Lines.First(line => line.Name == name).Weight.Value ?? 1;

    private Dictionary<string, double> AgainstLater(string name) =>
        Named.Skip(Named.IndexOf(name) + 1).ToDictionary(other => other, other => Times(name, other));
}
