using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Library.Versions;

/// <summary>What became of each project of one version in the next.</summary>
/// <param name="list">The later version's projects table, which knows why rows were left out.</param>
internal sealed class Succession(Study earlier, Study later, Table? list = null)
{
    private readonly Dictionary<string, int> before = earlier.Positions();
    private readonly Dictionary<string, int> after = later.Positions();
    private readonly Dictionary<string, Project> match = new(ProjectMatch.Between(earlier, later), Names.Comparer);

    public Study Earlier => earlier;

    public Study Later => later;

    /// <summary>Null for a project that has gone.</summary>
    public Project? Heir(string id) => match.GetValueOrDefault(id);

    public bool HasGone(string id) => before.ContainsKey(id) && !match.ContainsKey(id);

    public bool IsFinished(string id) => HasGone(id) && list?.Finished.Contains(IdOfRow(id)) == true;

    public bool IsCancelled(string id) => HasGone(id) && list?.Cancelled.Contains(IdOfRow(id)) == true;

    /// <summary>Such as "Pool (P4), which is finished".</summary>
    public string Fate(string id)
    {
        var fate = IsFinished(id) ? "is finished" : "has left the list";
        return $"{Title(id)}, which {(IsCancelled(id) ? "is cancelled" : fate)}";
    }

    /// <summary>
    /// What an earlier id is now. A project that has gone keeps its id, so that a check can point to it, unless another
    /// project has taken that id and would silently take its place.
    /// </summary>
    public string Id(string id)
    {
        if (Heir(id) is { } heir)
            return Names.Same(heir.Id, id) ? id : heir.Id;
        if (!HasGone(id) || !after.ContainsKey(id))
            return id;
        return $"former {string.Concat(Title(id).Where(letter => letter is not (';' or ',' or ':')))}";
    }

    /// <summary>The same for a cell that chooses projects by ids and labels.</summary>
    public string Cell(string cell)
    {
        var parts = PartsOf(cell);
        return parts.TrueForAll(part => Id(part) == part) ? cell : string.Join("; ", parts.Select(Id));
    }

    /// <summary>The ids and the labels in such a cell of the earlier version.</summary>
    public List<string> PartsOf(string cell)
    {
        if (before.ContainsKey(cell))
            return [cell];
        return [.. ProjectSelector.Parts(cell).SelectMany(Listed)];

        string[] Listed(string part)
        {
            var ids = part.Split(',', StringSplitOptions.TrimEntries);
            return !before.ContainsKey(part) && ids.All(before.ContainsKey) ? ids : [part];
        }
    }

    private string Title(string id) => earlier.Projects[before[id]].Name is { } name ? $"{name} ({id})" : id;

    // Ids can shift between lists, so a row that was left out is found by its name where it has one.
    private string IdOfRow(string id)
    {
        var name = earlier.Projects[before[id]].Name;
        var named = list!.LeftOut.Find(left => name is not null && Names.Same(left.Line.Text(list["name"]), name));
        return named.Line?.Text(ProjectsReader.IdColumn(list)) ?? id;
    }
}
