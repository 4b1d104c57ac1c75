using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Library;

/// <summary>
/// The best plan within so many changes of the approved one, for the command and the API. Scripts depend on these
/// names: add, but never rename or remove.
/// </summary>
internal sealed record ChangeEntry(
    int Changes,
    double Value,
    IReadOnlyList<string> Added,
    IReadOnlyList<string> Dropped,
    IReadOnlyDictionary<string, double> Shares,
    IReadOnlyDictionary<string, int> Delays,
    bool Proven
)
{
    public static ChangeEntry Of(ChangePoint point, Plan approved)
    {
        var best = point.Best;
        var change = approved.To(best.Plan());
        return new(point.Changes, best.Value(), change.Added, change.Dropped, best.Shares, best.Delays, point.IsProven);
    }
}
