using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Library.Versions;

/// <summary>
/// Adds to a new version the limits, rules, risks and correlations that its files lack and that are to be kept, in the
/// new ids. Whatever cannot be kept as it was gets a sentence.
/// </summary>
internal sealed class CarriedRules(Predecessor predecessor, Succession succession, Inspection inspection)
{
    private readonly Study earlier = succession.Earlier;
    private readonly Study later = succession.Later;
    private readonly ProjectSelector selector = new(succession.Later.Projects);

    public List<string> Kept { get; } = [];

    public List<string> Lapsed { get; } = [];

    /// <summary>A sentence on why an earlier limit does not fit the later projects, or null.</summary>
    public static string? WhyNot(Limit limit, Study earlier, Study later)
    {
        var reason = OtherUnit(limit, earlier, later);
        reason ??= ScenarioCheck.OfLimit(limit, later) is null ? null : "This list has no such column.";
        reason ??= LimitCheck.OfProjects(limit, new(() => new(later.Projects)));
        return reason is null ? null : $"The limit on {limit.Subject()} ({limit.Range()}) is not kept. {reason}";
    }

    /// <summary>A sentence if a limit's amounts were typed in a unit that the later list does not use.</summary>
    public static string? OtherUnit(Limit limit, Study earlier, Study later)
    {
        var (was, now) = (UnitIn(earlier), UnitIn(later));
        var differs = limit.HasAmount() && was is not null && now is not null && !Names.Same(was, now);
        return differs ? $"It was in {was}, and this list is in {now}. Type it again." : null;

        string? UnitIn(Study study) =>
            study.Resources.FirstOrDefault(column => Names.Same(column.Resource, limit.Resource))?.Unit;
    }

    /// <param name="settled">The earlier limits that the mapping has dealt with.</param>
    /// <param name="source">What the new files hold themselves.</param>
    public Study Apply(IReadOnlySet<Limit> settled, VersionSource source)
    {
        List<Rule> blocks = [];
        var projects = Projects(blocks);
        return later with
        {
            Projects = projects,
            Limits = [.. later.Limits, .. Limits(settled, source)],
            Rules = [.. later.Rules, .. Rules(), .. blocks],
            Risks = Risks() is { Count: > 0 } risks ? risks : null,
            Correlations = Correlations(),
            Budgets = later.Budgets ?? PossibleBudgets(),
            Criteria = HasSameWeights() ? earlier.Criteria : later.Criteria,
        };
    }

    private bool Keeps(string key, TableKind table) => predecessor.Keeps(key, inspection.Has(table));

    private bool Keeps(string key, string column) => predecessor.Keeps(key, inspection.Projects?[column] is not null);

    // The mapping holds only the weights, so the comparisons that gave them are put back.
    private bool HasSameWeights()
    {
        var plain = earlier.Criteria?.Select(criterion => criterion with { Against = null });
        return !inspection.Has(TableKind.Criteria) && plain?.SequenceEqual(later.Criteria ?? []) == true;
    }

    private List<Limit> Limits(IReadOnlySet<Limit> settled, VersionSource source)
    {
        List<Limit> limits = [];
        foreach (var old in earlier.Limits.Where(old => !settled.Contains(old)))
        {
            if (!Keeps(VersionSource.KeyOf(old), TableKind.Limits))
                continue;
            var subject = $"The limit on {old.Subject()}";
            var limit = old with { Projects = old.Projects is null ? null : Remaining(old.Projects, subject) };
            if (source.Tabled.Contains(VersionSource.KeyOf(limit)))
                continue;
            if (WhyNot(limit, earlier, later) is { } lapse)
            {
                Lapsed.Add(lapse);
                continue;
            }

            limits.Add(limit);
            Kept.Add($"The limit on {limit.Subject()}: {limit.Range()}.");
        }

        return limits;
    }

    private List<Rule> Rules()
    {
        var own = later.Rules.Select(VersionSource.KeyOf).ToHashSet();
        var rules = earlier
            .Rules.Where(rule => Keeps(VersionSource.KeyOf(rule), TableKind.Rules))
            .Select(Carry)
            .OfType<Rule>()
            .Where(rule => !own.Contains(VersionSource.KeyOf(rule)))
            .ToList();
        Kept.AddRange(rules.Select(rule => $"The rule \"{rule.Describe()}\"."));
        return rules;
    }

    private Rule? Carry(Rule rule)
    {
        var isOfAll = rule.Selection == RulesReader.Everything;
        List<string> parts = [.. rule.Selection is { } cell ? succession.PartsOf(cell) : rule.Projects];
        if (isOfAll)
            parts = [ProjectSelector.All];
        var gone = parts.FindAll(succession.HasGone);
        List<string> left = [.. parts.Except(gone).Select(succession.Id)];
        var empty = left.FindAll(part => selector.Ids(part).Count == 0);
        var carried = rule with
        {
            Projects = [.. left.SelectMany(selector.Ids).Distinct()],
            Selection = rule.Selection is null || isOfAll ? rule.Selection : string.Join("; ", left.Except(empty)),
        };
        if (gone.Count + empty.Count == 0)
            return carried;

        var rest = Without(gone, rule, carried);
        var missing = gone.Select(succession.Fate).Concat(empty.Select(label => $"{label}, which no project has now"));
        var outcome = rest is null ? "It is not kept." : $"It is now \"{rest.Describe()}\".";
        Lapsed.Add($"The rule \"{rule.Describe()}\" names {string.Join(", and ", missing)}. {outcome}");
        return rest;
    }

    // A finished project counts as funded, and a cancelled one as not funded.
    private Rule? Without(List<string> gone, Rule rule, Rule carried)
    {
        var left = carried.Projects;
        var finished = gone.Count(succession.IsFinished);
        var isBlocked = gone.Exists(succession.IsCancelled);
        var count = Math.Max(0, rule.Count - finished);
        if (left.Count == 0)
            return null;
        return rule.Kind switch
        {
            RuleKind.Requires when succession.HasGone(rule.Projects[0]) => null,
            RuleKind.Requires when isBlocked => new(RuleKind.AtMost, [left[0]]),
            RuleKind.Together when isBlocked => new(RuleKind.AtMost, left),
            RuleKind.Requires or RuleKind.Together => left.Count > 1 ? carried : null,
            RuleKind.AtMost => carried with { Count = count },
            RuleKind.AtLeast or RuleKind.Exactly => count <= left.Count ? carried with { Count = count } : null,
            RuleKind.Synergy => finished == gone.Count && left.Count > 1 ? carried : null,
            RuleKind.TotalShare or RuleKind.MaxChanges or RuleKind.MinChanges => carried,
        };
    }

    // Must-dos are the mapping's, since the set-up shows them.
    private List<Project> Projects(List<Rule> blocks)
    {
        List<Project> projects = [.. later.Projects];
        var positions = later.Positions();
        foreach (var old in earlier.Projects)
        {
            var keepsGroup = old.ExclusiveGroup is not null && Keeps(VersionSource.GroupKey(old), "exclusive group");
            if (succession.Heir(old.Id) is not { } project)
            {
                if (keepsGroup)
                    Lapsed.Add($"The exclusive group {old.ExclusiveGroup} no longer has {succession.Fate(old.Id)}.");
                continue;
            }

            var isStarted = old.IsStarted == true && project.IsStarted is null;
            if (isStarted && Keeps(VersionSource.StartedKey(old), Vocabulary.Started))
            {
                project = project with { IsStarted = true };
                Kept.Add($"{project.Id} has started.");
            }
            if (keepsGroup && project.ExclusiveGroup is null)
            {
                project = project with { ExclusiveGroup = old.ExclusiveGroup };
                Kept.Add($"{project.Id} is in the exclusive group {old.ExclusiveGroup}.");
            }
            foreach (var needed in old.Requires.Where(id => Keeps(VersionSource.NeedKey(old, id), "requires")))
                project = Needing(project, needed, blocks);
            projects[positions[project.Id]] = project;
        }

        return projects;
    }

    private Project Needing(Project project, string needed, List<Rule> blocks)
    {
        if (succession.Heir(needed) is not { } heir)
        {
            var isBlocked = succession.IsCancelled(needed);
            if (isBlocked)
                blocks.Add(new(RuleKind.AtMost, [project.Id]));
            var outcome = isBlocked ? "A rule now keeps it out." : "It no longer waits for that.";
            Lapsed.Add($"{project.Id} requires {succession.Fate(needed)}. {outcome}");
            return project;
        }
        if (project.Requires.Contains(heir.Id))
            return project;

        Kept.Add($"{project.Id} requires {heir.Id}.");
        return project with { Requires = [.. project.Requires, heir.Id] };
    }

    private List<SharedRisk> Risks()
    {
        List<SharedRisk> risks = [.. later.Risks ?? []];
        foreach (var risk in earlier.Risks ?? [])
        {
            if (
                !Keeps(VersionSource.KeyOf(risk), TableKind.Risks)
                || risks.Exists(own => Names.Same(own.Name, risk.Name))
            )
            {
                continue;
            }
            var subject = $"The shared risk \"{risk.Name}\"";
            var losses = risk
                .Losses.Select(loss => Carry(loss, subject))
                .Where(loss => loss.Projects.Count > 0)
                .ToList();
            if (losses.Count < risk.Losses.Count)
                Lapsed.Add($"{subject} has a row that hits no project of this list. That row is not kept.");
            if (losses.Count == 0)
                continue;
            risks.Add(risk with { Losses = losses });
            Kept.Add($"{subject}.");
        }

        return risks;
    }

    private RiskLoss Carry(RiskLoss loss, string subject)
    {
        var cell = Remaining(loss.Selection ?? string.Join("; ", loss.Projects), subject);
        return loss with { Projects = selector.Ids(cell), Selection = loss.Selection is null ? null : cell };
    }

    private List<BudgetLevel>? PossibleBudgets()
    {
        var resources = later.Resources.Select(column => column.Resource).ToHashSet(Names.Comparer);
        List<BudgetLevel> levels = [];
        foreach (var own in (earlier.Budgets ?? []).GroupBy(level => level.Resource))
        {
            if (resources.TryGetValue(own.Key, out var resource))
            {
                levels.AddRange(own.Select(level => level with { Resource = resource }));
                Kept.Add($"The possible budgets for {resource}.");
            }
            else
            {
                Lapsed.Add($"The possible budgets for {own.Key} are not kept, since this list has no such column.");
            }
        }

        return levels.Count > 0 ? levels : null;
    }

    private Correlations Correlations()
    {
        var old = earlier.Correlations.Entries;
        if (inspection.Has(TableKind.Correlations) || old.Count == 0)
            return later.Correlations;

        var sides = ScenarioCheck.Sides(later.Projects);
        var ids = old.SelectMany(entry => new[] { entry.A, entry.B }).Distinct().ToDictionary(id => id, succession.Id);
        List<string> gone = [.. ids.Keys.Where(side => !sides.Contains(ids[side]))];
        if (gone.Count > 0)
            Lapsed.Add($"The correlations of {Names.List(gone)} are not kept, since the list no longer has them.");
        var entries = old.Select(entry => entry with { A = ids[entry.A], B = ids[entry.B] })
            .Where(entry => sides.Contains(entry.A) && sides.Contains(entry.B))
            .ToList();
        if (entries.Count > 0)
            Kept.Add($"{Pages.Common.Words.Count(entries.Count, "correlation")}.");
        return later.Correlations with { Entries = entries };
    }

    // A cell that chooses projects, in the new ids and without those that have gone.
    private string Remaining(string cell, string subject)
    {
        var parts = succession.PartsOf(cell);
        var gone = parts.FindAll(succession.HasGone);
        Lapsed.AddRange(gone.Select(id => $"{subject} no longer covers {succession.Fate(id)}."));
        return gone.Count == 0 ? succession.Cell(cell) : string.Join("; ", parts.Except(gone).Select(succession.Id));
    }
}
