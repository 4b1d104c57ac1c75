namespace PortfolioWeb.Engine.Studies;

/// <summary>Which projects are funded, and how many periods late they start. Both are by id, and leave out what is 0.</summary>
internal sealed record Plan(IReadOnlyDictionary<string, double> Shares, IReadOnlyDictionary<string, int> Delays)
{
    public static IReadOnlyDictionary<string, int> OnTime { get; } = new Dictionary<string, int>();

    public static Plan Of(IEnumerable<string> ids) => new(ids.ToDictionary(id => id, _ => 1.0), OnTime);

    public bool Funds(string id) => Shares.ContainsKey(id);

    public int DelayOf(string id) => Delays.GetValueOrDefault(id);

    /// <summary>" (40%, 1 period late)", or nothing for a project that is whole and on time, or left out.</summary>
    public string Terms(string id) =>
        string.Join(
            ", ",
            new[]
            {
                Shares.GetValueOrDefault(id, 1) is < 1 and var share ? Figures.Share(share) : null,
                DelayOf(id) > 0 ? Figures.Late(DelayOf(id)) : null,
            }.OfType<string>()
        )
            is { Length: > 0 } terms
            ? $" ({terms})"
            : "";

    /// <summary>With a project's share set, and the rest as they are. 0 drops it.</summary>
    public Plan WithShare(Study study, string id, double share) =>
        new Plan(
            study
                .Projects.Select(project =>
                    (project.Id, Share: project.Id == id ? share : Shares.GetValueOrDefault(project.Id))
                )
                .Where(one => one.Share > 0)
                .ToDictionary(),
            Delays
        ).WithDelay(id, DelayOf(id));

    public Plan WithDelay(string id, int delay) =>
        this with
        {
            Delays = Shares
                .Keys.Select(one => (one, one == id ? delay : DelayOf(one)))
                .Where(late => late.Item2 > 0)
                .ToDictionary(),
        };

    public PlanChange To(Plan other) =>
        new(
            [.. other.Shares.Keys.Where(id => !Funds(id))],
            [.. Shares.Keys.Where(id => !other.Funds(id))],
            [
                .. Shares.Keys.Where(id =>
                    other.Funds(id)
                    && (other.DelayOf(id) != DelayOf(id) || Math.Abs(other.Shares[id] - Shares[id]) > 1e-9)
                ),
            ]
        );
}

/// <param name="Moved">Funded in both, with different starts or shares.</param>
internal sealed record PlanChange(
    IReadOnlyList<string> Added,
    IReadOnlyList<string> Dropped,
    IReadOnlyList<string> Moved
)
{
    public int Count => Added.Count + Dropped.Count + Moved.Count;
}
