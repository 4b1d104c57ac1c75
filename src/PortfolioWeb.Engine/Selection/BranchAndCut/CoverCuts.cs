using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// Finds lifted cover inequalities: "these projects do not all fit in that budget", extended to the row's other
/// projects by sequential lifting (Gu, Nemhauser and Savelsbergh, 1998). They follow from the row alone, so they hold
/// for every target and every measure.
/// </summary>
internal static class CoverCuts
{
    // The distance of the point from a cut: one this deep needs no second try, and one this shallow is not kept.
    private const double DeepEnough = 0.15;
    private const double TooShallow = 0.01;

    private const double Whole = Tolerances.Negligible;

    /// <summary>A cut that the point breaks, or null.</summary>
    /// <param name="fixings">Empty for a cut that holds everywhere; otherwise it holds only within these.</param>
    /// <param name="mostItems">With more free whole variables than this, no cut is sought.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Row? Separate(
        Row row,
        bool[] isWhole,
        double[] point,
        ReadOnlySpan<Fixing> fixings,
        int mostItems,
        Effort effort
    )
    {
        var capacity = row.Limit + (4 * row.Slack);
        effort.Scalar(3 * row.Columns.Length);
        if (!OverflowsWhenRoundedUp(row, isWhole, point, capacity))
            return null;

        // A variable that relieves the row is counted by its complement, so that every weight is positive.
        // A fraction is taken at whichever end leaves most room.
        var items = new List<Item>(row.Columns.Length);
        for (var k = 0; k < row.Columns.Length; k++)
        {
            var i = row.Columns[k];
            var value = row.Values[k];
            var isFree = fixings.IsEmpty || fixings[i] == Fixing.Free;
            capacity -= isFree ? Math.Min(0, value) : value * (int)fixings[i];
            if (isFree && isWhole[i] && value != 0)
                items.Add(new(i, Math.Abs(value), value < 0 ? 1 - point[i] : point[i], value < 0));
        }

        if (items.Count > mostItems)
            return null;

        // A point can hide from one order of taking items and not from the other.
        items.Sort((a, b) => a.Amount != b.Amount ? b.Amount.CompareTo(a.Amount) : HeavierFirst(a, b));
        var first = Lift(items, capacity, effort);
        if (first.Depth > DeepEnough)
            return first.Cut;
        items.Sort((a, b) => a.Cost != b.Cost ? a.Cost.CompareTo(b.Cost) : HeavierFirst(a, b));
        var second = Lift(items, capacity, effort);
        return second.Depth > first.Depth ? second.Cut : first.Cut;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool OverflowsWhenRoundedUp(Row row, bool[] isWhole, double[] point, double capacity)
    {
        var roundedUp = 0.0;
        var hasFractions = false;
        for (var k = 0; k < row.Columns.Length; k++)
        {
            var amount = point[row.Columns[k]];
            var value = row.Values[k];
            if (!isWhole[row.Columns[k]])
            {
                roundedUp += Math.Min(0, value);
                continue;
            }

            var counts = value > 0 ? amount > Whole : amount >= 1 - Whole;
            roundedUp += counts ? value : 0;
            hasFractions |= amount is > Whole and < 1 - Whole;
        }

        return hasFractions && roundedUp > capacity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Row? Cut, double Depth) Lift(List<Item> items, double capacity, Effort effort)
    {
        // Items at 1 are set aside as taken, and the cover is made of fractional ones.
        var taken = items.FindAll(item => item.Amount >= 1 - Whole);
        var room = capacity;
        foreach (var item in taken)
            room -= item.Weight;
        if (room < 0 || MinimalCover(items, room) is not { } cover)
            return default;

        var lifting = new Lifting(cover, room);
        var waiting = items.FindAll(item =>
            item.Amount < 1 - Whole && !cover.Exists(member => member.Column == item.Column)
        );
        Predicate<Item> liftIfFractional = item => item.Amount > Whole && lifting.TryLiftUp(item);
        waiting.RemoveAll(liftIfFractional);
        taken.Sort(HeavierFirst);
        foreach (var item in taken)
        {
            if (!lifting.TryLiftDown(item))
                return default;
            waiting.RemoveAll(liftIfFractional);
        }

        waiting.ForEach(item => lifting.TryLiftUp(item));
        effort.Scalar((100 * items.Count) + lifting.Steps);
        return lifting.Finish();
    }

    // Fractional items, in the order given, that overflow the room and would not without any one of them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Item>? MinimalCover(List<Item> items, double room)
    {
        var cover = new List<Item>();
        var weight = 0.0;
        foreach (var item in items)
        {
            if (item.Amount is > Whole and < 1 - Whole && weight <= room)
            {
                cover.Add(item);
                weight += item.Weight;
            }
        }

        if (weight <= room)
            return null;
        for (var k = cover.Count - 1; k >= 0; k--)
        {
            if (weight - cover[k].Weight > room)
            {
                weight -= cover[k].Weight;
                cover.RemoveAt(k);
            }
        }

        return cover;
    }

    private static int HeavierFirst(Item a, Item b) =>
        a.Weight != b.Weight ? b.Weight.CompareTo(a.Weight) : a.Column - b.Column;

    private readonly record struct Item(int Column, double Weight, double Amount, bool IsComplemented)
    {
        public double Cost => (1 - Amount) / Weight;
    }

    /// <summary>
    /// The inequality Σ count × item ≤ most, which is valid within the room. Each new item's count comes from a
    /// knapsack problem, solved by keeping the least weight that reaches each total count.
    /// </summary>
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

        /// <summary>Brings in an item that was held at 0. False when it does not fit the present room.</summary>
        public bool TryLiftUp(Item item)
        {
            if (item.Weight > room)
                return false;
            Add(item, most - Reachable(room - item.Weight));
            return true;
        }

        /// <summary>Brings in an item that was held at 1. False when the counts have grown too large.</summary>
        public bool TryLiftDown(Item item)
        {
            room += item.Weight;
            var count = Math.Max(0, Reachable(room) - most);
            most += count;
            Add(item, count);
            return most <= MostCounts;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public (Row? Cut, double Depth) Finish()
        {
            double excess = -most;
            var squares = 0.0;
            var limit = most;
            var columns = new int[terms.Count];
            var values = new double[terms.Count];
            for (var k = 0; k < terms.Count; k++)
            {
                var (item, count) = terms[k];
                excess += count * item.Amount;
                squares += count * count;
                limit -= item.IsComplemented ? count : 0;
                columns[k] = item.Column;
                values[k] = item.IsComplemented ? -count : count;
            }

            var depth = excess / Math.Sqrt(squares);
            return depth > TooShallow ? (new Row(columns, values, limit), depth) : default;
        }

        // The greatest total count within a weight.
        private int Reachable(double weight)
        {
            var count = leastWeight.Count - 1;
            while (count > 0 && leastWeight[count] > weight)
                count--;
            Steps += leastWeight.Count - count;
            return count;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Add(Item item, int count)
        {
            if (count <= 0)
                return;
            terms.Add((item, count));
            for (var more = 0; more < count; more++)
                leastWeight.Add(double.PositiveInfinity);
            for (var total = leastWeight.Count - 1; total > 0; total--)
            {
                var withItem = leastWeight[Math.Max(0, total - count)] + item.Weight;
                leastWeight[total] = double.MinNative(leastWeight[total], withItem);
            }

            Steps += 2 * leastWeight.Count;
        }
    }
}
