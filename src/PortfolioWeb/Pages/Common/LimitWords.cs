using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Common;

/// <summary>
/// What follows the amount that a portfolio uses of a limit. Each is empty where it has nothing to say.
/// </summary>
internal static class LimitWords
{
    /// <summary>Which period and which projects it is, of a limit on each.</summary>
    public static string Which(LimitUse use, string space = " ")
    {
        var period = use.Limit.Period == use.Source.Period ? "" : $"{space}in{space}{use.Limit.Period}";
        var projects = use.Limit.Projects == use.Source.Projects ? "" : $" for {use.Limit.Projects}";
        return period + projects;
    }

    public static string Share(LimitUse use) => use.Share is { } share ? $" ({Figures.Share(share)})" : "";

    public static string Carried(LimitUse use, Money money) =>
        use.CarriedIn is { } carried ? $", with {money.Number(carried)} carried in" : "";
}
