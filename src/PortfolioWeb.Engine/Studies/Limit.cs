namespace PortfolioWeb.Engine.Studies;

/// <summary>A floor, a ceiling or both on a resource. Both ends are allowed values.</summary>
/// <param name="Period">One period, <see cref="EachPeriod"/>, or null for the total over all periods.</param>
/// <param name="Sd">Of each end, for a limit that is itself uncertain.</param>
internal sealed record Limit(string Resource, string? Period, double? Min, double? Max, double? Sd = null)
{
    public const string EachPeriod = "each";

    public string Subject() =>
        Period switch
        {
            null => Resource,
            EachPeriod => $"{Resource} in each period",
            _ => $"{Resource} {Period}",
        };

    public string Range()
    {
        var ends = (Min, Max) switch
        {
            ({ } min, { } max) => $"from {Figures.Exact(min)} to {Figures.Exact(max)}",
            ({ } min, _) => $"at least {Figures.Exact(min)}",
            (_, var max) => $"at most {Figures.Exact(max ?? 0)}",
        };
        return Sd is { } sd ? $"{ends}, with an sd of {Figures.Exact(sd)}" : ends;
    }

    /// <summary>Both ends times a factor of 0 or more.</summary>
    public Limit Scaled(double factor) =>
        factor == 1 ? this : Moved(end => end * factor, end => end * factor) with { Sd = Sd * factor };

    /// <summary>The ceiling raised and the floor lowered, each by a share of itself.</summary>
    public Limit Eased(double share) =>
        Moved(min => min - (share * Math.Abs(min)), max => max + (share * Math.Abs(max)));

    /// <summary>Whether whatever keeps this limit also keeps the other.</summary>
    public bool Implies(Limit other) =>
        Resource == other.Resource
        && Period == other.Period
        && Sd == other.Sd
        && (other.Min is null || Min >= other.Min)
        && (other.Max is null || Max <= other.Max);

    private Limit Moved(Func<double, double> floor, Func<double, double> ceiling) =>
        this with
        {
            Min = Min is { } min ? Figures.Tidy(floor(min)) : null,
            Max = Max is { } max ? Figures.Tidy(ceiling(max)) : null,
        };
}
