namespace PortfolioWeb.Files.Staged;

internal static class Descent
{
    /// <summary>
    /// The items in their own order, but each after its parent. Those in or below a cycle are left out.
    /// </summary>
    /// <param name="parentOf">Null, or the id of another item.</param>
    /// <param name="onCycle">Hears of each cycle once.</param>
    public static List<T> Order<T>(
        List<T> items,
        Func<T, string> idOf,
        Func<T, string?> parentOf,
        Action<List<string>> onCycle
    )
    {
        var byId = items.ToDictionary(idOf);
        var placed = new Dictionary<string, bool>();
        var ordered = new List<T>();
        foreach (var item in items)
        {
            var path = new OrderedDictionary<string, T>();
            var at = idOf(item);
            while (at is not null && !placed.ContainsKey(at) && path.TryAdd(at, byId[at]))
                at = parentOf(byId[at]);
            if (at is not null && path.ContainsKey(at))
                onCycle([.. path.Keys.Skip(path.IndexOf(at))]);
            var isRooted = at is null || placed.GetValueOrDefault(at);
            foreach (var id in path.Keys)
                placed[id] = isRooted;
            if (isRooted)
                ordered.AddRange(path.Values.Reverse());
        }

        return ordered;
    }
}
