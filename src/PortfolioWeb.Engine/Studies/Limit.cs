namespace PortfolioWeb.Engine.Studies;

/// <summary>A floor, a ceiling or both on a resource. Both ends are allowed values.</summary>
/// <param name="Period">One period, <see cref="EachPeriod"/>, or null for the total over all periods.</param>
/// <param name="Sd">Of each end, for a limit that is itself uncertain.</param>
internal sealed record Limit(string Resource, string? Period, double? Min, double? Max, double? Sd = null)
{
    public const string EachPeriod = "each";

    /// <summary>
    /// The projects whose use counts, as <see cref="ProjectSelector"/> reads them; null for all. It stays text, so that
    /// a scenario's limit takes in the projects of a later version of its study.
    /// </summary>
    public string? Projects { get; init; }

    /// <summary>The least part that those projects may have of all funded projects' use, from 0 to 1.</summary>
    public double? MinShare { get; init; }

    public double? MaxShare { get; init; }

    /// <summary>True when what its ceiling leaves unused adds to the next period's, and otherwise null.</summary>
    public bool? CarryOver { get; init; }

    /// <summary>What <see cref="Projects"/> is for a typed cell. A blank and "*" both mean all.</summary>
    public static string? Selection(string? typed) =>
        typed?.Trim() is not (null or "" or ProjectSelector.All) ? typed.Trim() : null;

    public bool HasAmount() => Min is not null || Max is not null;

    public bool HasShare() => MinShare is not null || MaxShare is not null;

    /// <summary>It is on this resource, and has an amount for a factor to move. A share is never scaled.</summary>
    public bool ScalesWith(string resource) => HasAmount() && Names.Same(Resource, resource);

    public string Subject()
    {
        var what = Period switch
        {
            null => Resource,
            EachPeriod => $"{Resource} in each period",
            _ => $"{Resource} {Period}",
        };
        return Projects is null ? what : $"{what} for {Whom()}";
    }

    /// <summary>Its projects in words, where "department:each" would be cryptic.</summary>
    private string Whom() =>
        Projects!.Split(':') is [var label, var value] && Names.Same(value, EachPeriod) ? $"each {label}" : Projects;

    public string Range()
    {
        if (!HasShare())
            return RangeOfAmounts();
        return HasAmount() ? $"{RangeOfAmounts()}, and {RangeOfShares()}" : RangeOfShares();
    }

    public string RangeOfShares() => $"{Ends(MinShare, MaxShare, Figures.Percent)} of all {Resource}";

    /// <summary>Both ends times a factor of 0 or more. Shares stay as they are.</summary>
    public Limit Scaled(double factor) =>
        factor == 1 ? this : Moved(end => end * factor, end => end * factor) with { Sd = Sd * factor };

    /// <summary>The ceiling raised and the floor lowered, each by a share of itself.</summary>
    public Limit Eased(double share) =>
        Moved(min => min - (share * Math.Abs(min)), max => max + (share * Math.Abs(max))) with
        {
            MinShare = MinShare is { } least ? Figures.Tidy(least * (1 - share)) : null,
            MaxShare = MaxShare is { } most ? Math.Min(1, Figures.Tidy(most * (1 + share))) : null,
        };

    /// <summary>
    /// Whether whatever keeps this limit also keeps the other, so long as neither is raised by what another limit
    /// carries over. <see cref="LimitScope.Implies"/> takes that in too.
    /// </summary>
    public bool Implies(Limit other) =>
        Resource == other.Resource
        && Period == other.Period
        && Projects == other.Projects
        && CarryOver == other.CarryOver
        && Sd == other.Sd
        && (other.Min is null || Min >= other.Min)
        && (other.Max is null || Max <= other.Max)
        && (other.MinShare is null || MinShare >= other.MinShare)
        && (other.MaxShare is null || MaxShare <= other.MaxShare);

    private static string Ends(double? least, double? most, Func<double, string> write) =>
        (least, most) switch
        {
            ({ } min, { } max) => $"from {write(min)} to {write(max)}",
            ({ } min, _) => $"at least {write(min)}",
            (_, var max) => $"at most {write(max ?? 0)}",
        };

    private string RangeOfAmounts()
    {
        var spread = Sd is { } sd ? $", with an sd of {Figures.Exact(sd)}" : "";
        var carried = CarryOver == true ? ", carrying over what is unused" : "";
        return Ends(Min, Max, Figures.Exact) + spread + carried;
    }

    private Limit Moved(Func<double, double> floor, Func<double, double> ceiling) =>
        this with
        {
            Min = Min is { } min ? Figures.Tidy(floor(min)) : null,
            Max = Max is { } max ? Figures.Tidy(ceiling(max)) : null,
        };
}
