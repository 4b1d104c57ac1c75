using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Studies;

/// <summary>One criterion matters so many times as much as another.</summary>
internal sealed record Judgement(string More, string Less, double Times)
{
    /// <summary>Turned round if need be, so that the one that matters more comes first.</summary>
    public static Judgement Of(string first, string second, double times) =>
        times >= 1 ? new(first, second, times) : new(second, first, 1 / times);

    public override string ToString() =>
        Math.Round(Times, 1) == 1
            ? $"{More} and {Less} matter equally"
            : $"{More} matters {Figures.Exact(Math.Round(Times, 1))} times as much as {Less}";
}

/// <summary>
/// Weights from comparing criteria two at a time, by Saaty's analytic hierarchy process: they are the principal
/// eigenvector of the matrix of judgements.
/// </summary>
internal sealed class PairwiseWeights
{
    /// <summary>The usual limit. Above it, the judgements contradict each other too much to be relied on.</summary>
    public const double AcceptableRatio = 0.1;

    private const double MostTimes = 100;

    // Two entries for one pair agree if they are within this of being reciprocal, which lets 0.33 stand for a third.
    private const double Agreement = 0.05;

    // Saaty's random index by the number of criteria: the mean consistency index of judgements made by chance. It
    // levels off, so the last one serves for more criteria too.
    private static readonly double[] RandomIndex = [0, 0, 0, 0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49];

    private readonly string[] names;
    private readonly double[,] times;
    private readonly double[] vector;

    private PairwiseWeights(string[] names, double[,] times)
    {
        this.names = names;
        this.times = times;
        vector = PrincipalVector();
        var count = names.Length;
        if (count > 2)
        {
            var eigenvalue = Product(vector).Sum();
            var index = Math.Max(0, eigenvalue - count) / (count - 1);
            ConsistencyRatio = index / RandomIndex[Math.Min(count, RandomIndex.Length - 1)];
        }
    }

    /// <summary>In the criteria's order. They add up to 100.</summary>
    public double[] Weights => Array.ConvertAll(vector, share => Math.Round(100 * share, 10));

    /// <summary>0 where the judgements agree with each other, and about 1 where they are as good as random.</summary>
    public double ConsistencyRatio { get; }

    public bool IsConsistent => ConsistencyRatio <= AcceptableRatio;

    private IEnumerable<int> Positions => Enumerable.Range(0, names.Length);

    /// <summary>Null where the weights were typed, or the comparisons have problems, which are then added.</summary>
    public static PairwiseWeights? Of(IReadOnlyList<Criterion> criteria, List<(Criterion Of, string Message)> problems)
    {
        if (criteria.All(criterion => criterion.Against is null))
            return null;

        var known = problems.Count;
        string[] names = [.. criteria.Select(criterion => criterion.Name)];
        var times = new double[names.Length, names.Length];
        foreach (var (row, criterion) in criteria.Index())
        {
            times[row, row] = 1;
            foreach (var (other, ratio) in criterion.Against ?? new Dictionary<string, double>())
            {
                if (Enter(times, names, row, other, ratio) is { } message)
                    problems.Add((criterion, message));
            }
        }

        foreach (var (row, criterion) in problems.Count == known ? criteria.Index() : [])
        {
            List<string> missing = [.. names.Where((_, column) => column > row && times[row, column] == 0)];
            if (missing.Count > 0)
            {
                var message = $"It is not compared with {Names.List(missing)}. Compare each pair; 1 means equal.";
                problems.Add((criterion, message));
            }
        }

        return problems.Count == known ? new(names, times) : null;
    }

    /// <summary>Of criteria that have been checked. Null where the weights were typed.</summary>
    public static PairwiseWeights? Of(IReadOnlyList<Criterion>? criteria) => Of(criteria ?? [], []);

    public List<Criterion> ApplyTo(IEnumerable<Criterion> criteria) =>
        [.. criteria.Zip(Weights, (criterion, weight) => criterion with { Weight = weight })];

    /// <summary>
    /// The judgement that the weights fit worst, and what the other judgements make of that pair. Null if all agree.
    /// </summary>
    public (Judgement Given, Judgement Implied)? Doubtful()
    {
        if (ConsistencyRatio <= Tolerances.Negligible)
            return null;

        // With three criteria every pair fits equally badly, so the strongest claim is the one to question.
        var pairs = Positions.SelectMany(row => Positions, (row, column) => (Row: row, Column: column));
        var (i, j) = pairs.MaxBy(pair => (Misfit(pair.Row, pair.Column), Strength(pair.Row, pair.Column)));
        var byWayOfOthers = Positions.Except([i, j]).Average(k => Math.Log(times[i, k] * times[k, j]));
        var given = Judgement.Of(names[i], names[j], times[i, j]);
        return (given, Judgement.Of(names[i], names[j], Math.Exp(byWayOfOthers)));

        double Misfit(int row, int column) => Math.Round(times[row, column] * vector[column] / vector[row], 6);

        double Strength(int row, int column) => Math.Abs(Math.Log(times[row, column]));
    }

    /// <summary>How well the judgements agree, and which is most worth another look.</summary>
    public string Verdict()
    {
        if (Doubtful() is not var (given, implied))
            return "The comparisons agree with each other exactly.";

        var standing = IsConsistent ? "agree well enough" : "contradict each other";
        return $"The comparisons {standing}: their consistency ratio is {ConsistencyRatio:0.0%}, and up to "
            + $"{AcceptableRatio:0%} is usually accepted. Most worth another look is that {given}. "
            + $"The other comparisons imply that {implied}.";
    }

    // Returns what is wrong with the entry, or null.
    private static string? Enter(double[,] times, string[] names, int row, string other, double ratio)
    {
        var column = Array.FindIndex(names, name => Names.Same(name, other));
        if (column < 0)
            return $"It is compared with \"{other}\", which is no criterion. Use one of: {Names.List(names, 20)}.";
        if (ratio is not (>= 1 / MostTimes and <= MostTimes))
            return $"Say how many times as much it matters as {other}: such as 3, or 1/3. The usual scale ends at 9.";

        var earlier = times[row, column];
        if (earlier != 0 && Math.Abs((ratio / earlier) - 1) > Agreement)
        {
            return column == row
                ? "Against itself it can only be 1. Write 1, or leave that cell blank."
                : $"One entry says that {Judgement.Of(names[row], other, ratio)}, and another that "
                    + $"{Judgement.Of(names[row], other, earlier)}. Keep one of the two.";
        }

        // Of two entries that agree, the one above 1 was not rounded.
        if (earlier == 0 || (ratio > 1 && column != row))
        {
            times[row, column] = ratio;
            times[column, row] = 1 / ratio;
        }
        return null;
    }

    // Power iteration, which converges for any matrix of positive numbers.
    private double[] PrincipalVector()
    {
        const int MostSteps = 100_000;
        double[] current = [.. names.Select(_ => 1.0 / names.Length)];
        for (var step = 0; step < MostSteps; step++)
        {
            var product = Product(current);
            var total = product.Sum();
            var next = Array.ConvertAll(product, entry => entry / total);
            if (next.Zip(current, (after, before) => Math.Abs(after - before)).Max() <= Tolerances.Sum)
                return next;
            current = next;
        }

        return current;
    }

    private double[] Product(double[] with) =>
        [.. Positions.Select(row => Positions.Sum(column => times[row, column] * with[column]))];
}
