using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library.Versions;

/// <summary>The version that an upload is to follow.</summary>
/// <param name="Source">Null for a version whose files' reading was not kept.</param>
internal sealed record Predecessor(
    SavedStudy Saved,
    Study Study,
    VersionSource? Source,
    IReadOnlyList<SavedScenario> Scenarios
)
{
    /// <summary>
    /// Whether a limit or a rule goes on into files that lack it. What was typed on the pages does. What the earlier
    /// files held does so only if its whole table is missing now, since a row that is missing was taken out.
    /// </summary>
    /// <param name="hasPlace">The new files have the table, or the column, that it would stand in.</param>
    public bool Keeps(string key, bool hasPlace)
    {
        if (Source is null)
            return !hasPlace;
        return !Source.Listed.Contains(key) && !(hasPlace && Source.Tabled.Contains(key));
    }
}
