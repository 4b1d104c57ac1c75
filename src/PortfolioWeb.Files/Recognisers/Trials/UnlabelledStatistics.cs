using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Trials;

/// <summary>Rows above or below the trials that have no label, but whose figures are the trials' statistics.</summary>
/// <param name="columns">The values of each project, in every row that was taken for a trial.</param>
/// <param name="rows">The sheet's number for each of those rows.</param>
internal sealed class UnlabelledStatistics(Table table, double[][] columns, List<int> rows)
{
    public const string Question = "rows like statistics";
    public const int MostRows = 25;

    private const int LeastTrials = 8;
    private const int ProbedColumns = 3;

    // How much less likely a blank row before them makes it that the rows are trials.
    private const double ChanceOfGap = 1e-3;

    // Below these chances that real trials would match as well, rows are doubted, and are surely statistics.
    private const double Doubted = 1e-5;
    private const double Sure = 1e-7;

    /// <param name="EndsSurely">The row next to the trials is a statistic that few trials would pass for.</param>
    private sealed record Candidate(int Size, double Chance, bool HasGap, bool EndsSurely);

    private int Count => rows.Count;

    /// <summary>The rows that are trials.</summary>
    public Range Trials()
    {
        foreach (var atFoot in (bool[])[true, false])
        {
            if (Likeliest(atFoot) is not { Size: var size } block || !IsAgreed(block, atFoot))
                continue;
            var numbers = rows[Block(size, atFoot)].ConvertAll(row => $"{row}");
            table.Omit($"Left out, being statistics of the other rows and not trials: row {Names.List(numbers)}.");
            return Rest(size, atFoot);
        }

        return ..;
    }

    private static Range Block(int size, bool atFoot) => atFoot ? ^size.. : ..size;

    private static Range Rest(int size, bool atFoot) => atFoot ? ..^size : size..;

    private bool HasGap(int size, bool atFoot)
    {
        var after = atFoot ? Count - size : size;
        return rows[after] > rows[after - 1] + 1;
    }

    private double[] RowAt(int t) => Array.ConvertAll(columns, column => column[t]);

    /// <summary>The sizes of block that are worth a full look. One pass over a few columns finds them.</summary>
    private HashSet<int> Hinted(bool atFoot)
    {
        var sizes = new HashSet<int>();
        var largest = Math.Min(MostRows, Count - LeastTrials);
        if (largest < 1)
            return sizes;
        foreach (
            var column in columns.Where(column => column.AsSpan().ContainsAnyExcept(column[0])).Take(ProbedColumns)
        )
        {
            var moments = new Moments(column.AsSpan(Rest(largest, atFoot)));
            for (var size = largest; size > 0; size--)
            {
                var trials = column.AsSpan(Rest(size, atFoot));
                if (StatisticValues.HintsAtStatistics(column[Block(size, atFoot)], moments, trials))
                    sizes.Add(size);
                moments.Add(atFoot ? column[^size] : column[size - 1]);
            }
        }

        return sizes;
    }

    // A blank row shows best where the trials end. Failing that, the trial next to the block may well pass for a
    // percentile, so the block is the largest that ends surely, or else the smallest.
    private Candidate? Likeliest(bool atFoot)
    {
        List<Candidate> blocks = [.. Hinted(atFoot).Order().Select(size => Judged(size, atFoot)).OfType<Candidate>()];
        blocks.RemoveAll(block => block.Chance >= Doubted);
        return blocks.FindLast(block => block.HasGap)
            ?? blocks.FindLast(block => block.EndsSurely)
            ?? blocks.FirstOrDefault();
    }

    /// <summary>Null unless the rows are statistics, none is repeated, and the percentiles are in order.</summary>
    private Candidate? Judged(int size, bool atFoot)
    {
        var statistics = new StatisticValues(columns, Rest(size, atFoot));
        var hasGap = HasGap(size, atFoot);

        // A block that stands apart may hold statistics that we do not work out, such as the skewness.
        var mostUnknown = hasGap ? size / 2 : 0;
        var matches = new List<StatisticMatch>();
        for (var k = 0; k < size; k++)
        {
            if (statistics.Match(RowAt(atFoot ? Count - 1 - k : k)) is { } match)
                matches.Add(match);
            if (k + 1 - matches.Count > mostUnknown)
                return null;
        }

        var places = matches.ToLookup(match => match.IsPercentile, match => match.Which);
        var percentiles = places[true];
        var isInOrder =
            percentiles.SequenceEqual(percentiles.Order()) || percentiles.SequenceEqual(percentiles.OrderDescending());
        if (!isInOrder || places[false].Distinct().Count() < places[false].Count())
            return null;
        var chance = matches.Aggregate(hasGap ? ChanceOfGap : 1, (product, match) => product * match.Chance);
        return new(size, chance, hasGap, matches[^1].IsRare);
    }

    private bool IsAgreed(Candidate block, bool atFoot)
    {
        var at = atFoot ? Count - block.Size : 0;

        // A base case in the middle of symmetric scenarios is their mean too.
        var mayBeBaseCase =
            block is { Size: 1, HasGap: false } && new StatisticValues(columns, Rest(1, atFoot)).IsCentre(RowAt(at));
        if ((block.Chance < Sure || block.HasGap) && !mayBeBaseCase)
            return true;
        var numbers = Names.List(rows[Block(block.Size, atFoot)].ConvertAll(row => $"{row}"));
        var question = new ReadingQuestion(
            Question,
            $"The figures in row {numbers} are statistics of the other rows, such as their mean. Are they trials?",
            new("trials", "They are trials", $"There are {Count:N0} trials, with row {numbers}."),
            new("leave out", "Leave them out", $"There are {Count - block.Size:N0} trials, without row {numbers}.")
        )
        {
            Row = rows[at],
            Default = "trials",
        };
        return table.Ask(question) != "trials";
    }
}
