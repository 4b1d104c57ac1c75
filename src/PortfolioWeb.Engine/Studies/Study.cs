namespace PortfolioWeb.Engine.Studies;

/// <summary>The candidate projects and everything that restricts a choice among them. Immutable.</summary>
internal sealed record Study
{
    public required IReadOnlyList<Project> Projects { get; init; }

    /// <summary>For a study of another kind, which has no projects here: all of its data.</summary>
    public Analysis? Analysis { get; init; }

    /// <summary>The columns that each <see cref="Project.Use"/> is aligned with.</summary>
    public IReadOnlyList<ResourceColumn> Resources { get; init; } = [];

    public IReadOnlyList<Limit> Limits { get; init; } = [];

    public IReadOnlyList<Rule> Rules { get; init; } = [];

    public Correlations Correlations { get; init; } = Correlations.None;

    public StudySettings Settings { get; init; } = new();

    /// <summary>The relative weight of each uploaded trial; null when all are equally likely.</summary>
    public IReadOnlyList<double>? TrialWeights { get; init; }

    /// <summary>
    /// The chance with which each end of each limit must hold. Only a scenario sets it; null goes by the means.
    /// </summary>
    public double? Confidence { get; init; }

    /// <summary>What a project's score is made of. Null when the study has no scores.</summary>
    public IReadOnlyList<Criterion>? Criteria { get; init; }

    /// <summary>True for a list that gives no NPV at all, whose projects' values are all 0. Otherwise null.</summary>
    public bool? LacksNpv { get; init; }

    /// <summary>The table that the projects' rated values were made from. Null when there is none.</summary>
    public IReadOnlyList<Rating>? Ratings { get; init; }

    /// <summary>Null when there are none. A project's own value leaves them out: see <see cref="Exposure"/>.</summary>
    public IReadOnlyList<SharedRisk>? Risks { get; init; }

    /// <summary>
    /// By id: what a stress takes off an NPV for certain, beside its own value. Only a scenario sets it.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Overruns { get; init; }

    /// <summary>The budgets that might be granted, for a priority list. Null when there are none.</summary>
    public IReadOnlyList<BudgetLevel>? Budgets { get; init; }

    /// <summary>The shared risks that may or may not happen.</summary>
    public List<SharedRisk> UncertainRisks() => [.. (Risks ?? []).Where(risk => risk.Varies())];

    /// <summary>Some project's NPV is not the same in every trial.</summary>
    public bool HasUncertainValues() => Projects.Any(project => project.Value.Varies()) || UncertainRisks().Count > 0;

    /// <summary>How many projects, assets or sensors it has.</summary>
    public int Size() => Analysis?.Size() ?? Projects.Count;

    /// <summary>Some limit has an sd, or covers a use that has one, whether on time or after a late start.</summary>
    public bool HasUncertainLimits()
    {
        if (LimitsByPeriod().Any(limit => limit.Sd > 0))
            return true;
        var uncertain = Projects.Where(project => project.UseSd is not null).ToList();
        if (uncertain.Count == 0)
            return false;

        var scopes = LimitScope.AllOf(this);
        var timetable = new Timetable(this);
        return uncertain.Exists(project =>
        {
            // Every project is part of the whole that a share is of.
            var counting = scopes.Where(scope => scope.Covers(project.Id) || scope.Limit.HasShare());
            int[] limited = [.. counting.SelectMany(scope => scope.Columns).Distinct()];
            return timetable.DelaysOf(project).Any(delay => timetable.VarianceOf(project, delay, limited) > 0);
        });
    }

    /// <summary>Every project that cannot be funded without another.</summary>
    public IEnumerable<(string Project, string Needed)> Needs()
    {
        var ofProjects = Projects.SelectMany(project => project.Requires, (project, id) => (project.Id, id));
        var ofRules = Rules.OrderBy(rule => rule.Kind).SelectMany(rule => rule.Needs());
        return ofProjects.Concat(ofRules);
    }

    /// <summary>The projects that are mandatory, or that a rule asks for by itself.</summary>
    public IEnumerable<string> Preselected()
    {
        var mandatory = Projects.Where(project => project.Mandatory).Select(project => project.Id);
        return mandatory.Concat(Rules.SelectMany(rule => rule.Preselected()));
    }

    /// <summary>Each project's position, by id.</summary>
    public Dictionary<string, int> Positions()
    {
        var positions = new Dictionary<string, int>(Projects.Count, Names.Comparer);
        for (var i = 0; i < Projects.Count; i++)
            positions.Add(Projects[i].Id, i);
        return positions;
    }

    /// <summary>
    /// The limits, with each "every period" limit written out as one per period. Some may hold only a few projects, or
    /// be raised by a carry-over: <see cref="LimitScope"/> says which.
    /// </summary>
    public IEnumerable<Limit> LimitsByPeriod() => Limits.SelectMany(ByPeriod);

    public IEnumerable<Limit> ByPeriod(Limit limit) =>
        limit.Period == Limit.EachPeriod
            ? PeriodsOf(limit.Resource).Select(period => limit with { Period = period })
            : [limit];

    /// <summary>The resource that a project's benefits are set against. Null when the study has none.</summary>
    public string? Investment() => Settings.InvestmentAmong(Resources);

    public IEnumerable<string> PeriodsOf(string resource) =>
        Resources
            .Where(column => Names.Same(column.Resource, resource))
            .Select(column => column.Period)
            .OfType<string>();

    /// <summary>
    /// The positions in <see cref="Resources"/> that a limit on one period, or on the total, adds up.
    /// </summary>
    public int[] ColumnsOf(Limit limit)
    {
        return [.. Enumerable.Range(0, Resources.Count).Where(c => IsCovered(Resources[c]))];

        bool IsCovered(ResourceColumn column) =>
            Names.Same(column.Resource, limit.Resource)
            && (limit.Period is null || Names.Same(column.Period, limit.Period));
    }
}

/// <summary>One resource in one period, or with no period when the study does not split it.</summary>
internal sealed record ResourceColumn(string Resource, string? Period = null, string? Unit = null);

internal sealed record StudySettings
{
    public const int DefaultTrials = 5_000;
    public const int DefaultSeed = 1;

    /// <summary>How many trials to generate; null for the default.</summary>
    public int? Trials { get; init; }

    public int Seed { get; init; } = DefaultSeed;

    /// <summary>The unit of NPV as the user wrote it, such as "$M".</summary>
    public string? Currency { get; init; }

    /// <summary>
    /// This and the settings below are defaults for projects whose own rows leave them blank. Each project's value
    /// keeps a copy of the ones that it took.
    /// </summary>
    public double? DiscountRate { get; init; }

    public double? CashFlowUncertainty { get; init; }

    public double? RateUncertainty { get; init; }

    public PriceModel? Price { get; init; }

    /// <summary>The name of the resource that is the investment. Null for the usual names.</summary>
    public string? Investment { get; init; }

    /// <summary>The period that is now. What lies before it is sunk. Null for the study's first.</summary>
    public string? FirstPeriod { get; init; }

    /// <summary>The investment as the resources spell it. Null when it is not among them.</summary>
    public string? InvestmentAmong(IEnumerable<ResourceColumn> resources)
    {
        string[] wanted = Investment is null ? ["capex", "cost", "initial cost"] : [Investment];
        var names = resources.Select(column => column.Resource).ToList();
        return wanted
            .Select(name => names.Find(other => Names.Same(name, other)))
            .FirstOrDefault(name => name is not null);
    }
}
