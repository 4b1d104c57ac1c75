using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>
/// Checks a limit's projects, shares and carry-over, for the limits table and for scenarios alike. Each method says
/// what is wrong and how to mend it, or returns null.
/// </summary>
internal static class LimitCheck
{
    public static string OnlyShares(string resource) =>
        $"The limits on {resource} are all shares, and a share is not scaled. Change the shares themselves.";

    public static string? OfProjects(Limit limit, Lazy<ProjectSelector> selector) =>
        limit.Projects is null ? null : selector.Value.Problem(limit.Projects, allowsEach: true);

    public static string? OfShares(Limit limit)
    {
        if (!limit.HasShare())
            return null;
        if (limit.MinShare is not (null or (>= 0 and <= 1)) || limit.MaxShare is not (null or (>= 0 and <= 1)))
            return "A share is from 0% to 100%. Write 40% as 40% or 0.4.";
        if (limit.MinShare > limit.MaxShare)
            return "The min share is above the max share. Swap or correct them.";
        if (limit.Projects is null)
            return "A share is some projects' part of what all use. Name them under projects, such as department:IT.";
        return limit.Sd > 0 && !limit.HasAmount()
            ? "An sd is that of a min or a max, and this limit has only a share. Clear the sd."
            : null;
    }

    public static string? OfCarryOver(Limit limit) =>
        limit switch
        {
            { CarryOver: true, Max: null } => "Only what a max leaves unused can carry over. Give a max, or say no.",
            { CarryOver: true, Period: null } =>
                "A limit on the total has no next period to carry over to. Give it a period or \"each\", or say no.",
            _ => null,
        };

    /// <summary>Of a limit among the others, once each is right by itself.</summary>
    public static string? OfRivals(LimitScope scope) =>
        scope.HasRival
            ? $"{scope.Limit.Subject()} carries over, but that period or the next has two ceilings on the same "
                + "projects, so it is not clear which is meant. Keep one max for each period."
            : null;
}
