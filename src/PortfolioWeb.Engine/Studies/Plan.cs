namespace PortfolioWeb.Engine.Studies;

/// <summary>Which projects are funded, and how many periods late they start. Both are by id, and leave out what is 0.</summary>
internal sealed record Plan(IReadOnlyDictionary<string, double> Shares, IReadOnlyDictionary<string, int> Delays)
{
    public static IReadOnlyDictionary<string, int> OnTime { get; } = new Dictionary<string, int>();

    public static Plan Of(IEnumerable<string> ids) => new(ids.ToDictionary(id => id, _ => 1.0), OnTime);

    public bool Funds(string id) => Shares.ContainsKey(id);

    public int DelayOf(string id) => Delays.GetValueOrDefault(id);

    public Plan WithDelay(string id, int delay) =>
        this with { Delays = Shares.Keys.Select(one => (one, one == id ? delay : DelayOf(one))).Where(late => late.Item2 > 0).ToDictionary() };

    public PlanChange To(Plan other) => new(
        [.. other.Shares.Keys.Where(id => !Funds(id))],
        [.. Shares.Keys.Where(id => !other.Funds(id))],
        [.. Shares.Keys.Where(id => other.Funds(id) && other.DelayOf(id) != DelayOf(id))]);
}

/// <param name="Moved">Funded in both, with different starts.</param>
internal sealed record PlanChange(IReadOnlyList<string> Added, IReadOnlyList<string> Dropped, IReadOnlyList<string> Moved)
{
    public int Count => Added.Count + Dropped.Count + Moved.Count;
}
