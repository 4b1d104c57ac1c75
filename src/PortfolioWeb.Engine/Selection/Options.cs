using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>One way to fund a project.</summary>
/// <param name="Option">Its place among the solver's choices.</param>
internal readonly record struct Start(int Option, int Project, int Delay);

/// <summary>The values of a column: 0, or from the least to the upper.</summary>
/// <param name="Switch">For a share: the whole column that says whether it is funded, or -1 if nothing asks.</param>
internal readonly record struct ColumnRange(double Least, double Upper, int Switch, bool IsWhole = false)
{
    public static ColumnRange Whole { get; } = new(1, 1, -1, IsWhole: true);
}

/// <summary>
/// A study as choices: every project on time, in the study's order, then the late starts, then one for
/// each synergy. The solver takes them all for projects. A divisible project's choice is its share, unless a rule or a
/// minimum asks whether it is funded at all: then its share is one more column at the end.
/// </summary>
internal sealed class Options
{
    private readonly Study study;
    private readonly ILookup<int, Start> byProject;
    private readonly List<Start> switched;
    private readonly Dictionary<int, int> shareColumns;
    private readonly List<(int[] Members, double Npv)> synergies;

    public Options(Study study)
    {
        this.study = study;
        Timetable = new(study);
        Positions = study.Positions();
        Starts = [.. study.Projects.Select((_, i) => new Start(i, i, 0))];
        foreach (var (i, project) in study.Projects.Index())
        {
            foreach (var delay in Timetable.DelaysOf(project).Skip(1))
                Starts.Add(new(Starts.Count, i, delay));
        }

        byProject = Starts.ToLookup(start => start.Project);
        synergies =
        [
            .. study
                .Rules.Where(rule => rule.Kind == RuleKind.Synergy)
                .Select(rule => (rule.Projects.Select(id => Positions[id]).ToArray(), rule.Npv ?? 0)),
        ];
        var ruled = study
            .Rules.Where(rule =>
                rule.Kind != RuleKind.TotalShare && !(rule.Kind == RuleKind.AtMost && rule.Count >= rule.Projects.Count)
            )
            .SelectMany(rule => rule.Projects)
            .Concat(study.Projects.SelectMany(project => project.Requires))
            .ToHashSet();
        switched = Starts.FindAll(start =>
            study.Projects[start.Project] is { Share: { } share } project
            && (
                share.Min > 0
                || project.Mandatory
                || project.Requires.Count > 0
                || project.ExclusiveGroup is not null
                || project.Delay is not null
                || ruled.Contains(project.Id)
            )
        );
        shareColumns = switched.Index().ToDictionary(pair => pair.Item.Option, pair => Choices + pair.Index);
    }

    public Timetable Timetable { get; }

    public Dictionary<string, int> Positions { get; }

    public List<Start> Starts { get; }

    public int Count => Choices + switched.Count;

    private int Choices => Starts.Count + synergies.Count;

    /// <summary>Σ plus − Σ minus ≤ limit.</summary>
    public static Row Difference(IEnumerable<int> plus, IEnumerable<int> minus, int limit)
    {
        int[] added = [.. plus];
        int[] taken = [.. minus];
        return new([.. added, .. taken], [.. added.Select(_ => 1.0), .. taken.Select(_ => -1.0)], limit);
    }

    /// <summary>The options that fund a project, at most so late.</summary>
    public IEnumerable<int> Of(int project, int latest = int.MaxValue) =>
        byProject[project].Where(start => start.Delay <= latest).Select(start => start.Option);

    public IEnumerable<int> DelaysOf(int project) => byProject[project].Select(start => start.Delay);

    /// <summary>The column that value and use scale with.</summary>
    public int AmountOf(Start start) => shareColumns.GetValueOrDefault(start.Option, start.Option);

    public ColumnRange[] Ranges() =>
        ByColumn(
            start =>
                RangeOf(start) is not { } range ? ColumnRange.Whole
                : shareColumns.ContainsKey(start.Option) ? new(range.Least(), range.Max, start.Option)
                : new(0, range.Max, -1),
            ColumnRange.Whole
        );

    /// <summary>What holds by definition: a project starts once, a share follows its choice, and a synergy counts exactly when all its projects are funded.</summary>
    public IEnumerable<Row> Definitions() =>
        [
            .. byProject.Where(starts => starts.Count() > 1).Select(starts => Difference(Of(starts.Key), [], 1)),
            .. switched.SelectMany(
                IEnumerable<Row> (start) =>
                    [
                        new([AmountOf(start), start.Option], [1, -RangeOf(start)!.Max], 0),
                        new([AmountOf(start), start.Option], [-1, RangeOf(start)!.Least()], 0),
                    ]
            ),
            .. synergies.SelectMany(
                (synergy, k) =>
                    synergy
                        .Members.Select(i => Difference([Starts.Count + k], Of(i), 0))
                        .Append(
                            Difference(
                                synergy.Members.SelectMany(i => Of(i)),
                                [Starts.Count + k],
                                synergy.Members.Length - 1
                            )
                        )
            ),
        ];

    /// <exception cref="BadInputException">Late starts make the study too large.</exception>
    public Trials Expand(Trials trials)
    {
        if (Count == study.Projects.Count)
            return trials;
        if (Choices > SizeLimits.Options || (long)Starts.Count * trials.Count > 2 * SizeLimits.TrialCells)
        {
            throw new BadInputException(
                $"Late starts and synergies make {Choices:N0} choices over {trials.Count:N0} trials. The limits are {SizeLimits.Options:N0} choices and {2 * SizeLimits.TrialCells:N0} values. Allow shorter delays, or use fewer trials.",
                "max delay"
            );
        }

        var means = ByColumn(start => Discount(start) * trials.Means[start.Project], 0.0);
        synergies.Select(synergy => synergy.Npv).ToArray().CopyTo(means, Starts.Count);
        return new(
            means,
            ByColumn(start => Scaled(trials.Deviations[start.Project], Discount(start)), new double[trials.Count]),
            trials.Weights
        );

        double Discount(Start start) => study.Projects[start.Project].Discount(start.Delay);

        static double[] Scaled(double[] column, double factor) =>
            factor == 1 ? column : Array.ConvertAll(column, value => factor * value);
    }

    public Plan PlanOf(double[] values)
    {
        var starts = Starts.Where(start => values[AmountOf(start)] > 0).OrderBy(start => start.Project).ToList();
        return new(
            starts.ToDictionary(start => study.Projects[start.Project].Id, start => values[AmountOf(start)]),
            starts
                .Where(start => start.Delay > 0)
                .ToDictionary(start => study.Projects[start.Project].Id, start => start.Delay)
        );
    }

    public double[] ValuesOf(Plan plan)
    {
        var starts = Starts.FindAll(start =>
            study.Projects[start.Project].Id is var id && plan.Funds(id) && plan.DelayOf(id) == start.Delay
        );
        var shares = starts.ToDictionary(AmountOf, start => plan.Shares[study.Projects[start.Project].Id]);
        return ValuesOf(starts.ConvertAll(start => start.Option), column => shares[column]);
    }

    /// <param name="amount">The value of a funded start's <see cref="AmountOf"/> column.</param>
    public double[] ValuesOf(IReadOnlyCollection<int> starts, Func<int, double> amount)
    {
        var values = new double[Count];
        foreach (var start in starts)
            (values[start], values[AmountOf(Starts[start])]) = (1, amount(AmountOf(Starts[start])));
        foreach (var (k, synergy) in synergies.Index())
            values[Starts.Count + k] = synergy.Members.All(i => Of(i).Any(option => values[option] == 1)) ? 1 : 0;
        return values;
    }

    /// <summary>Something of each start in its amount's column, and the same filler in the others.</summary>
    public T[] ByColumn<T>(Func<Start, T> of, T filler)
    {
        var all = Enumerable.Repeat(filler, Count).ToArray();
        Starts.ForEach(start => all[AmountOf(start)] = of(start));
        return all;
    }

    private ShareRange? RangeOf(Start start) => study.Projects[start.Project].Share;
}
