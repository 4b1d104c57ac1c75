using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Library.Versions;

/// <summary>
/// Makes the mapping for a new version's files: the study's own corrections, with the set-up's answers as the study has
/// them now, since they may have been edited in the grid.
/// </summary>
internal sealed class CarriedMapping(Predecessor predecessor, IReadOnlyList<InputFile> files)
{
    private readonly Study earlier = predecessor.Study;

    /// <summary>A sentence for each answer that does not fit these files.</summary>
    public List<string> Lapsed { get; } = [];

    /// <summary>The earlier limits that the mapping has taken over as budgets, or has reported as lapsed.</summary>
    public HashSet<Limit> Settled { get; } = [];

    /// <param name="stored">The study's own mapping, or else the one remembered for this layout.</param>
    /// <param name="given">What came with the files.</param>
    public ImportMapping From(ImportMapping stored, ImportMapping given)
    {
        var sheets = SheetFinder.In(files, new Report());
        given = given with { Sheets = SheetLayouts.Renamed(given.Sheets, sheets, keepsStrays: true) };
        var layout = stored with
        {
            Kind = predecessor.Saved.Kind ?? stored.Kind,
            Sheets = SheetLayouts.Overlaid(SheetLayouts.Renamed(stored.Sheets, sheets), given.Sheets),
            Mandatory = null,
            Distributions = [],
        };
        (layout, var first) = SheetLayouts.Fitted(layout, files);
        (layout, var gone) = SheetLayouts.WithoutGoneColumns(layout, first, given);
        if (gone.Count > 0)
        {
            var headers = Names.List([.. gone.Select(header => $"\"{header}\"")]);
            Lapsed.Add($"These files lack {headers}. If a column has been renamed, say again how to read it.");
            first = StudyReader.Inspect(files, layout);
        }
        if (first.Study is not { Analysis: null } later || earlier.Analysis is not null)
            return Overlaid(layout, given);

        var succession = new Succession(earlier, later, first.Projects);
        var carried = layout with
        {
            Settings = Settings(layout.Settings, later),
            Budgets = Budgets(first, later),
            Ratings = first.Has(TableKind.Ratings) ? null : earlier.Ratings?.ToDictionary(one => one.Name, Typed),
            Criteria = first.Has(TableKind.Criteria) ? null : Criteria(first, later),
            Mandatory = Mandatory(first, succession),
            Distributions = stored
                .Distributions.Where(shape => succession.Heir(shape.Key) is not null)
                .ToDictionary(shape => succession.Id(shape.Key), shape => shape.Value),
        };
        return Overlaid(carried, given);
    }

    /// <summary>The set-up answers that were given go on top of the rest, entry by entry.</summary>
    private static ImportMapping Overlaid(ImportMapping mapping, ImportMapping given) =>
        mapping with
        {
            Kind = given.Kind ?? mapping.Kind,
            Settings = Merged(mapping.Settings, given.Settings),
            Budgets = Merged(mapping.Budgets, given.Budgets),
            Distributions = Merged(mapping.Distributions, given.Distributions),
            Ratings = given.Ratings ?? mapping.Ratings,
            Criteria = given.Criteria ?? mapping.Criteria,
            Mandatory = given.Mandatory ?? mapping.Mandatory,
        };

    public static Dictionary<string, string> Merged(Dictionary<string, string> own, Dictionary<string, string> more) =>
        own.ExceptBy(more.Keys, entry => entry.Key, Names.Comparer).Concat(more).ToDictionary();

    private static TypedRating Typed(Rating rating) =>
        new(
            Figures.Percent(rating.CostLow),
            Figures.Percent(rating.CostHigh),
            Figures.Percent(rating.BenefitLow),
            Figures.Percent(rating.BenefitHigh)
        );

    private static TypedCriterion Typed(Criterion criterion) =>
        new(
            MemoryTable.TextOf(criterion.Weight),
            criterion.Worst?.ToString("R"),
            criterion.Best?.ToString("R"),
            criterion.WeightMin?.ToString("R"),
            criterion.WeightMax?.ToString("R")
        );

    private Dictionary<string, string> Settings(Dictionary<string, string> typed, Study later)
    {
        var before = StudyFacts.SettingsOf(earlier);
        var read = StudyFacts.SettingsOf(later);
        var settings = new Dictionary<string, string>(typed, Names.Comparer);
        foreach (var cleared in read.Keys.Except(before.Keys))
            settings.Remove(cleared);

        // A setting that the files give is theirs, unless it was typed over theirs before.
        foreach (var (name, value) in before)
        {
            if (settings.ContainsKey(name) ? read.GetValueOrDefault(name) != value : !read.ContainsKey(name))
                settings[name] = value;
        }

        var investment = settings.GetValueOrDefault(InvestmentReader.Setting);
        if (investment is not null && !later.Resources.Any(column => Names.Same(column.Resource, investment)))
        {
            Lapsed.Add($"The investment is no longer {investment}, since this list has no such column.");
            settings.Remove(InvestmentReader.Setting);
        }
        var now = settings.GetValueOrDefault(SettingsReader.FirstPeriod);
        if (now is not null && new Calendar(later, now).WhyNot() is not null)
        {
            Lapsed.Add($"The first period is no longer {now}, since that does not fit this list's periods.");
            settings.Remove(SettingsReader.FirstPeriod);
        }

        return settings.ToDictionary();
    }

    private Dictionary<string, string> Budgets(Inspection first, Study later)
    {
        var budgets = new Dictionary<string, string>();
        var limited = BudgetLine.LimitedByFiles(first).ToHashSet(Names.Comparer);
        foreach (var limit in earlier.Limits.Where(limit => IsPlain(limit) && !limited.Contains(limit.Resource)))
        {
            if (!predecessor.Keeps(VersionSource.KeyOf(limit), first.Has(TableKind.Limits)))
                continue;
            if (CarriedRules.WhyNot(limit, earlier, later) is { } lapse)
                Lapsed.Add(lapse);
            else if (!budgets.TryAdd(limit.Subject(), Figures.Exact(limit.Max!.Value)))
                continue;
            Settled.Add(limit);
        }

        return budgets;

        static bool IsPlain(Limit limit) =>
            limit is { Max: not null, Period: not Limit.EachPeriod }
            && limit == new Limit(limit.Resource, limit.Period, null, limit.Max);
    }

    private Dictionary<string, TypedCriterion>? Criteria(Inspection first, Study later)
    {
        var known = Totals
            .In(later with { Criteria = null })
            .Concat(first.Projects?.HeaderTexts ?? [])
            .Append(Totals.Npv);
        var criteria = (earlier.Criteria ?? []).ToLookup(one => known.Contains(one.Name, Names.Comparer));
        Lapsed.AddRange(
            criteria[false].Select(one => $"The criterion {one.Name} is not kept, since this list lacks it.")
        );
        return criteria[true].Any() ? criteria[true].ToDictionary(one => one.Name, Typed) : null;
    }

    private List<string>? Mandatory(Inspection first, Succession succession)
    {
        var hasColumn = first.Projects?["mandatory"] is not null;
        var ticked = earlier
            .Projects.Where(project => project.Mandatory)
            .Where(project => predecessor.Keeps(VersionSource.MandatoryKey(project), hasColumn))
            .Select(project => project.Id)
            .ToList();
        Lapsed.AddRange(ticked.Where(succession.HasGone).Select(id => $"A must-do was {succession.Fate(id)}."));
        List<string> kept = [.. ticked.Select(id => succession.Heir(id)?.Id).OfType<string>()];
        return kept.Count > 0 ? kept : null;
    }
}
