namespace PortfolioWeb.Engine.Studies;

/// <summary>Tells which project of a later list is which of an earlier one.</summary>
internal static class ProjectMatch
{
    /// <summary>
    /// By an earlier project's id, the later project that it became. One that has gone is left out. A name that only
    /// one project has counts for more than an id, since ids are often row numbers that shift between lists.
    /// </summary>
    public static Dictionary<string, Project> Between(Study earlier, Study later)
    {
        var matched = new Dictionary<string, Project>();
        var taken = new HashSet<string>();
        Match(project => $"{Names.Key(project.Id)}\n{Names.Key(project.Name ?? "")}");
        Match(project => project.Name);
        Match(project => project.Id);
        return matched;

        void Match(Func<Project, string?> key)
        {
            var before = Unique(earlier.Projects.Where(project => !matched.ContainsKey(project.Id)), key);
            var after = Unique(later.Projects.Where(project => !taken.Contains(project.Id)), key);
            foreach (var (name, project) in before.Where(one => after.ContainsKey(one.Key)))
            {
                matched[project.Id] = after[name];
                taken.Add(after[name].Id);
            }
        }
    }

    /// <summary>An earlier plan in the later list's ids, without the projects that have gone.</summary>
    public static Plan Carry(Plan plan, Dictionary<string, Project> match) =>
        new(
            plan.Shares.Where(one => match.ContainsKey(one.Key))
                .ToDictionary(one => match[one.Key].Id, one => one.Value),
            plan.Delays.Where(one => match.ContainsKey(one.Key))
                .ToDictionary(one => match[one.Key].Id, one => one.Value)
        );

    private static Dictionary<string, Project> Unique(IEnumerable<Project> projects, Func<Project, string?> key) =>
        projects
            .Where(project => !string.IsNullOrWhiteSpace(key(project)))
            .GroupBy(project => key(project)!, Names.Comparer)
            .Where(same => same.Count() == 1)
            .ToDictionary(same => same.Key, same => same.Single(), Names.Comparer);
}
