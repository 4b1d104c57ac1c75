using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// Which projects are funded, and how many periods late they start. Both are by id, and leave out what is 0.
/// </summary>
internal sealed record Plan(IReadOnlyDictionary<string, double> Shares, IReadOnlyDictionary<string, int> Delays)
{
    public static IReadOnlyDictionary<string, int> OnTime { get; } = new Dictionary<string, int>();

    public static Plan Of(IEnumerable<string> ids) => new(ids.ToDictionary(id => id, _ => 1.0), OnTime);

    public bool Funds(string id) => Shares.ContainsKey(id);

    public int DelayOf(string id) => Delays.GetValueOrDefault(id);

    /// <summary>" (40%, 1 period late)", or nothing for a project that is whole and on time, or left out.</summary>
    public string Terms(string id)
    {
        var terms = new List<string>();
        var share = Shares.GetValueOrDefault(id, 1);
        if (share < 1)
            terms.Add(Figures.Share(share));
        if (DelayOf(id) > 0)
            terms.Add(Figures.Late(DelayOf(id)));
        return terms.Count == 0 ? "" : $" ({string.Join(", ", terms)})";
    }

    /// <summary>With a project's share set, and the rest as they are. 0 drops it.</summary>
    public Plan WithShare(Study study, string id, double share)
    {
        var shares = study
            .Projects.Select(project =>
                (project.Id, Share: project.Id == id ? share : Shares.GetValueOrDefault(project.Id))
            )
            .Where(one => one.Share > 0)
            .ToDictionary();
        return new Plan(shares, Delays).WithDelay(id, DelayOf(id));
    }

    /// <summary>With a project's delay set. Delays of projects that are not funded are dropped.</summary>
    public Plan WithDelay(string id, int delay)
    {
        var delays = Shares
            .Keys.Select(funded => (Id: funded, Delay: funded == id ? delay : DelayOf(funded)))
            .Where(one => one.Delay > 0)
            .ToDictionary();
        return this with { Delays = delays };
    }

    public PlanChange To(Plan other)
    {
        var added = other.Shares.Keys.Where(id => !Funds(id));
        var dropped = Shares.Keys.Where(id => !other.Funds(id));
        var moved = Shares.Keys.Where(id => other.Funds(id) && HasOtherTerms(id));
        return new([.. added], [.. dropped], [.. moved]);

        bool HasOtherTerms(string id) =>
            other.DelayOf(id) != DelayOf(id) || Math.Abs(other.Shares[id] - Shares[id]) > Tolerances.SameFigure;
    }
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
