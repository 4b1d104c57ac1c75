namespace PortfolioWeb.Engine.Studies;

/// <summary>A floor, a ceiling or both on a resource. Both ends are allowed values.</summary>
/// <param name="Period">One period, <see cref="EachPeriod"/>, or null for the total over all periods.</param>
internal sealed record Limit(string Resource, string? Period, double? Min, double? Max)
{
    public const string EachPeriod = "each";

    public string Subject() => Period switch
    {
        null => Resource,
        EachPeriod => $"{Resource} in each period",
        _ => $"{Resource} {Period}",
    };
}
