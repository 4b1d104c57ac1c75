using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Import;

namespace PortfolioWeb.Library.Versions;

/// <summary>Compares two versions of a list, project by project.</summary>
internal sealed class VersionComparer
{
    // A column that comes or goes is told once, and not for each project, when it fills more cells than this.
    private const int MostCells = 10;

    private readonly Succession succession;
    private readonly Spending before;
    private readonly Spending after;
    private readonly ProjectCells oldCells;
    private readonly ProjectCells newCells;
    private readonly List<string> headers;
    private readonly List<string> others;

    // Amounts in different units cannot be called dearer or cheaper.
    private readonly bool comparesCosts;

    private VersionComparer(Succession succession)
    {
        this.succession = succession;
        (before, after, var dropped) = Spending.Of(Earlier, Later);
        comparesCosts = after.Resource is not null && AreAlike(before.Unit, after.Unit);
        oldCells = new(Earlier, before, succession.Id);
        newCells = new(Later, after, id => id);
        others = StudyFacts.Changes(succession);
        if (dropped.Count > 0)
        {
            others.Add(
                $"The list no longer has {Names.List(dropped)}, so costs are compared from {after.Periods[0]} on."
            );
        }
        if (after.Resource is not null && !comparesCosts)
            others.Add($"The unit of {after.Resource} has changed, so costs are not compared.");

        var come = newCells.Headers.Except(oldCells.Headers, Names.Comparer).Where(one => IsFull(one, newCells, Later));
        var gone = oldCells
            .Headers.Except(newCells.Headers, Names.Comparer)
            .Where(one => IsFull(one, oldCells, Earlier));
        others.AddRange(come.Select(header => $"The column \"{header}\" is new."));
        others.AddRange(gone.Select(header => $"The column \"{header}\" has gone."));
        headers = [.. newCells.Headers.Union(oldCells.Headers, Names.Comparer).Except(come.Concat(gone))];

        static bool IsFull(string header, ProjectCells cells, Study study) =>
            study.Projects.Count(project => cells[project, header].Length > 0) > MostCells;
    }

    private Study Earlier => succession.Earlier;

    private Study Later => succession.Later;

    /// <param name="hasValues">False leaves the NPVs out, for lists that were read without their discount rate.</param>
    public static VersionDifferences Compare(Succession succession, bool hasValues = true)
    {
        if (succession.Later.Analysis is not { } analysis)
            return new VersionComparer(succession).Differences(hasValues);

        var items = $"{Kinds.Kind.Of(analysis).Item}s";
        var size = new TotalChange(items, null, succession.Earlier.Size(), succession.Later.Size());
        return new(["The new files take the place of all of the study's tables."], [size], [], []);
    }

    private static bool AreAlike(string? unit, string? other) =>
        unit is null || other is null || Names.Same(unit, other);

    private static string Shown(string cell) => cell.Length == 0 ? "blank" : cell;

    private static double NpvOf(Study study)
    {
        var ahead = Sinking.Apply(study);
        return ahead.Projects.Sum(new Exposure(ahead).ExpectedNpv);
    }

    private VersionDifferences Differences(bool hasValues)
    {
        var heirs = Earlier.Projects.Select(project => succession.Heir(project.Id)?.Id).ToHashSet();
        var changes = Later
            .Projects.Where(project => !heirs.Contains(project.Id))
            .Select(project => new ProjectChange(
                project.Id,
                project.Name,
                [ChangeKind.New],
                null,
                Cost(after, project),
                []
            ))
            .Concat(Earlier.Projects.Select(ChangeOf))
            .Where(change => change.Kinds.Count > 0)
            .OrderBy(change => change.Kinds[0])
            .ThenByDescending(change => Math.Abs(change.Rise()))
            .ToList();
        return new([.. Summary(changes)], [.. Totals(hasValues)], changes, others)
        {
            Investment = comparesCosts ? after.Resource : null,
            Unit = after.Unit,
        };
    }

    private double? Cost(Spending spending, Project project) => comparesCosts ? spending.Total(project) : null;

    private ProjectChange ChangeOf(Project old)
    {
        if (succession.Heir(old.Id) is not { } now)
        {
            List<string> fate = succession.IsFinished(old.Id) ? ["finished"] : [];
            if (succession.IsCancelled(old.Id))
                fate.Add("cancelled");
            return new(old.Id, old.Name, [ChangeKind.Gone], Cost(before, old), null, fate);
        }

        List<(ChangeKind Kind, string? Detail)> found = [.. Identity(old, now), .. Costs(old, now), .. Cells(old, now)];
        List<ChangeKind> kinds = [.. found.Select(one => one.Kind).Distinct().Order()];
        List<string> details = [.. found.Select(one => one.Detail).OfType<string>()];
        return new(now.Id, now.Name, kinds, Cost(before, old), Cost(after, now), details)
        {
            FormerId = old.Id == now.Id ? null : old.Id,
            FormerName = Names.Same(old.Name, now.Name) ? null : old.Name,
        };
    }

    private static IEnumerable<(ChangeKind, string?)> Identity(Project old, Project now)
    {
        if (!Names.Same(old.Name, now.Name))
            yield return (ChangeKind.Renamed, old.Name is null ? "had no name" : $"was \"{old.Name}\"");
        if (old.Id != now.Id)
            yield return (ChangeKind.Renamed, $"its id was {old.Id}");
        if (old.IsStarted != now.IsStarted)
            yield return now.IsStarted == true ? (ChangeKind.Started, null) : (ChangeKind.Other, "no longer started");
    }

    private IEnumerable<(ChangeKind, string?)> Costs(Project old, Project now)
    {
        var (was, costs) = (before.Total(old), after.Total(now));
        if (comparesCosts && was != costs)
            yield return (costs > was ? ChangeKind.Dearer : ChangeKind.Cheaper, null);
        if (before.Span(old) is not { } from || after.Span(now) is not { } to)
            yield break;

        if (from != to)
        {
            yield return (to.CompareTo(from) > 0 ? ChangeKind.Later : ChangeKind.Earlier, $"{When(from)} → {When(to)}");
        }
        else if (
            comparesCosts
            && was == costs
            && after.Periods.Exists(one => before.In(old, one) != after.In(now, one))
        )
        {
            yield return (ChangeKind.Other, $"{after.Resource} has moved between periods");
        }

        string When((int First, int Last) span) =>
            span.First == span.Last
                ? after.Periods[span.First]
                : $"{after.Periods[span.First]} to {after.Periods[span.Last]}";
    }

    private IEnumerable<(ChangeKind, string?)> Cells(Project old, Project now)
    {
        var hasStarted = old.IsStarted is null && now.IsStarted == true;
        foreach (var header in headers)
        {
            var (was, cell) = (oldCells[old, header], newCells[now, header]);

            // An export writes some zeros and leaves others blank.
            if (Names.Same(was, cell) || (was, cell) is ("", "0") or ("0", ""))
                continue;
            if (!(hasStarted && StatusWords.IsOfTheRequest(header)))
                yield return (ChangeKind.Other, $"{header}: {Shown(was)} → {Shown(cell)}");
        }

        if (old.Value is UploadedValue a && now.Value is UploadedValue b && !a.Trials.Span.SequenceEqual(b.Trials.Span))
            yield return (ChangeKind.Other, $"trials: mean {Figures.Rounded(a.Npv)} → {Figures.Rounded(b.Npv)}");
    }

    private IEnumerable<string> Summary(List<ProjectChange> changes)
    {
        if (changes.Count == 0)
        {
            yield return "No project has changed.";
            yield break;
        }

        var counts = changes.SelectMany(change => change.Kinds).CountBy(kind => kind).OrderBy(count => count.Key);
        var told = counts.Select(count => $"{count.Value:N0} {ChangeWords.Of(count.Key)}");
        var same = Later.Projects.Count - changes.Count(change => change.Kinds[0] != ChangeKind.Gone);
        yield return $"Projects: {Names.List([.. told], 10)}. Unchanged: {same:N0}.";

        ChangeKind[] causes = [ChangeKind.Dearer, ChangeKind.Cheaper, ChangeKind.New, ChangeKind.Gone];
        var parts = causes
            .Select(kind => (Kind: kind, Rise: changes.Where(one => one.Kinds.Contains(kind)).Sum(one => one.Rise())))
            .Where(part => part.Rise != 0)
            .Select(part => $"{ChangeWords.Signed(part.Rise, after.Unit)} from {ChangeWords.Cause(part.Kind)}")
            .ToList();
        if (parts.Count > 0)
        {
            var was = ShortAmount.Of(Earlier.Projects.Sum(before.Total), after.Unit);
            var now = ShortAmount.Of(Later.Projects.Sum(after.Total), after.Unit);
            var resource = Words.Capitalised(after.Resource!);
            yield return $"{resource} requested goes from {was} to {now}: {Names.List(parts)}.";
        }
    }

    private IEnumerable<TotalChange> Totals(bool hasValues)
    {
        yield return new("projects", null, Earlier.Projects.Count, Later.Projects.Count);
        if (comparesCosts)
        {
            var (was, now) = (Earlier.Projects, Later.Projects);
            yield return new(after.Resource!, after.Unit, was.Sum(before.Total), now.Sum(after.Total));
            foreach (var period in after.Periods)
            {
                var (from, to) = (was.Sum(one => before.In(one, period)), now.Sum(one => after.In(one, period)));
                yield return new($"{after.Resource} {period}", after.Unit, from, to);
            }
        }

        foreach (var column in Later.Resources.DistinctBy(column => column.Resource))
        {
            var old = Earlier.Resources.FirstOrDefault(one => Names.Same(one.Resource, column.Resource));
            var isShown = !after.Covers(column.Resource) && BudgetLine.IsSpent(column.Resource, Later);
            if (isShown && old is not null && AreAlike(old.Unit, column.Unit))
                yield return new(column.Resource, column.Unit, UseOf(Earlier, column), UseOf(Later, column));
        }

        // Both are valued from the same period, or sinking a year would pass for a gain.
        var (currency, first) = (Later.Settings.Currency, Later.Settings.FirstPeriod);
        var hasNpvs = hasValues && Earlier.LacksNpv is null && Later.LacksNpv is null;
        var fitsBoth = first is null || new Calendar(Earlier, first).WhyNot() is null;
        if (hasNpvs && fitsBoth && AreAlike(Earlier.Settings.Currency, currency))
        {
            var earlier = Earlier with { Settings = Earlier.Settings with { FirstPeriod = first } };
            var name = first is null ? "expected NPV" : $"expected NPV, from {first} on";
            yield return new(name, currency, NpvOf(earlier), NpvOf(Later));
        }

        static double UseOf(Study study, ResourceColumn column) =>
            study.ColumnsOf(new(column.Resource, null, null, null)).Sum(c => study.Projects.Sum(one => one.Use[c]));
    }
}
