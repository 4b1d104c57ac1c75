using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>
/// Finds lifted cover inequalities: "these projects do not all fit in that budget", extended to the row's other
/// projects. They follow from the row alone, so they hold for every target.
/// </summary>
internal static class CoverCuts
{
    private const double Whole = 1e-6;

    /// <summary>A cut that the point breaks, or null.</summary>
    /// <param name="choices">Empty for a cut that holds everywhere; otherwise it holds only within these.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Row? Separate(Row row, double[] point, ReadOnlySpan<Choice> choices, Effort effort)
    {
        // A project that relieves the row is counted by its absence, so that every weight is positive.
        var capacity = row.Limit + (4 * row.Slack);
        var roundedUp = 0.0;
        var fractions = false;
        for (var k = 0; k < row.Projects.Length; k++)
        {
            var share = point[row.Projects[k]];
            var value = row.Values[k];
            roundedUp += (value > 0 ? share > Whole : share >= 1 - Whole) ? value : 0;
            fractions |= share is > Whole and < 1 - Whole;
        }

        effort.Scalar(3 * row.Projects.Length);
        if (!fractions || roundedUp <= capacity)
            return null;
        var items = new List<Item>(row.Projects.Length);
        for (var k = 0; k < row.Projects.Length; k++)
        {
            var i = row.Projects[k];
            var value = row.Values[k];
            var open = choices.IsEmpty || choices[i] == Choice.Open;
            capacity -= open ? Math.Min(0, value) : value * (int)choices[i];
            if (open && value != 0)
                items.Add(new(i, Math.Abs(value), value < 0 ? 1 - point[i] : point[i], value < 0));
        }

        // A point can hide from one order of taking items and not from the other.
        items.Sort((a, b) => a.Share != b.Share ? b.Share.CompareTo(a.Share) : Heavier(a, b));
        var best = Lift(items, capacity, effort);
        if (best.Depth > 0.15)
            return best.Cut;
        items.Sort((a, b) => a.Cost != b.Cost ? a.Cost.CompareTo(b.Cost) : Heavier(a, b));
        var other = Lift(items, capacity, effort);
        return other.Depth > best.Depth ? other.Cut : best.Cut;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Row? Cut, double Depth) Lift(List<Item> items, double capacity, Effort effort)
    {
        // Items at 1 are set aside as taken; the cover is made of fractional ones, and is minimal.
        var taken = items.FindAll(item => item.Share >= 1 - Whole);
        var room = capacity;
        foreach (var item in taken)
            room -= item.Weight;
        var cover = new List<Item>();
        var weight = 0.0;
        foreach (var item in items)
        {
            if (item.Share is > Whole and < 1 - Whole && weight <= room)
            {
                cover.Add(item);
                weight += item.Weight;
            }
        }

        if (room < 0 || weight <= room)
            return default;
        for (var k = cover.Count - 1; k >= 0; k--)
        {
            if (weight - cover[k].Weight > room)
            {
                weight -= cover[k].Weight;
                cover.RemoveAt(k);
            }
        }

        var lifting = new Lifting(cover, room);
        var waiting = items.FindAll(item =>
            item.Share < 1 - Whole && !cover.Exists(member => member.Project == item.Project)
        );
        waiting.RemoveAll(item => item.Share > Whole && lifting.TryRaise(item));
        taken.Sort(Heavier);
        foreach (var item in taken)
        {
            if (!lifting.TryFree(item))
                return default;
            waiting.RemoveAll(other => other.Share > Whole && lifting.TryRaise(other));
        }

        waiting.ForEach(item => lifting.TryRaise(item));
        effort.Scalar((100 * items.Count) + lifting.Steps);
        return lifting.Finish();
    }

    private static int Heavier(Item a, Item b) =>
        a.Weight != b.Weight ? b.Weight.CompareTo(a.Weight) : a.Project - b.Project;

    private readonly record struct Item(int Project, double Weight, double Share, bool Flipped)
    {
        public double Cost => (1 - Share) / Weight;
    }

    /// <summary>Σ count × item ≤ most, valid within the room, with the least weight that reaches each total count.</summary>
    private sealed class Lifting
    {
        private const int MostCounts = 400;

        private readonly List<(Item Item, int Count)> terms = [];
        private readonly List<double> leastWeight = [0];
        private double room;
        private int most;

        public Lifting(List<Item> cover, double room)
        {
            this.room = room;
            cover.ForEach(item => Add(item, 1));
            most = Reachable(room);
        }

        public long Steps { get; private set; }

        public bool TryRaise(Item item)
        {
            if (item.Weight > room)
                return false;
            Add(item, most - Reachable(room - item.Weight));
            return true;
        }

        public bool TryFree(Item item)
        {
            room += item.Weight;
            var count = Math.Max(0, Reachable(room) - most);
            most += count;
            Add(item, count);
            return most <= MostCounts;
        }

        public (Row? Cut, double Depth) Finish()
        {
            var excess = (double)-most;
            var squares = 0.0;
            var limit = most;
            foreach (var (item, count) in terms)
            {
                excess = excess + (count * item.Share);
                squares = squares + (count * count);
                limit = limit - (item.Flipped ? count : 0);
            }
            var depth = excess / Math.Sqrt(squares);
            return depth > 0.01
                ? (
                    new Row(
                        [.. terms.Select(t => t.Item.Project)],
                        [.. terms.Select(t => t.Item.Flipped ? -t.Count : (double)t.Count)],
                        limit
                    ),
                    depth
                )
                : default;
        }

        private int Reachable(double weight)
        {
            var count = leastWeight.Count - 1;
            while (count > 0 && leastWeight[count] > weight)
                count--;
            Steps += leastWeight.Count - count;
            return count;
        }

        private void Add(Item item, int count)
        {
            if (count <= 0)
                return;
            terms.Add((item, count));
            for (var more = 0; more < count; more++)
                leastWeight.Add(double.PositiveInfinity);
            for (var total = leastWeight.Count - 1; total > 0; total--)
            {
                leastWeight[total] = Math.Min(
                    leastWeight[total],
                    leastWeight[Math.Max(0, total - count)] + item.Weight
                );
            }
            Steps += 2 * leastWeight.Count;
        }
    }
}
