using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Auditing;

/// <param name="Chance">
/// Of meeting the end that is harder to meet. Null where nothing about the limit is uncertain.
/// </param>
internal sealed record LimitUse(Limit Limit, double Used, bool IsMet, double? Chance = null)
{
    /// <summary>
    /// 1 where the limit is just reached, and more where it is broken. Null for a limit of 0 or less.
    /// </summary>
    public double? Tightness()
    {
        var ofCeiling = Limit.Max > 0 ? Used / Limit.Max : null;
        var ofFloor = Limit.Min > 0 ? Limit.Min / Math.Max(Used, Tolerances.Tiny) : null;
        return new[] { ofCeiling, ofFloor }.Max();
    }
}
