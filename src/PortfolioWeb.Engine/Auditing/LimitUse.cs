using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Auditing;

/// <param name="Limit">In one period or in total, and on one set of projects.</param>
/// <param name="Used">By the limit's projects.</param>
/// <param name="Chance">
/// Of meeting the end that is harder to meet. Null where nothing about the limit is uncertain.
/// </param>
internal sealed record LimitUse(Limit Limit, double Used, bool IsMet, double? Chance = null)
{
    /// <summary>The row of the study's limits that <see cref="Limit"/> comes from.</summary>
    public required Limit Source { get; init; }

    /// <summary>What earlier periods left unused. Null where nothing carries over into this limit.</summary>
    public double? CarriedIn { get; init; }

    /// <summary>What all funded projects use. Null for a limit that has no share.</summary>
    public double? UsedByAll { get; init; }

    /// <summary>The limit's max, with what was carried into it.</summary>
    public double? Ceiling => Limit.Max + (CarriedIn ?? 0);

    /// <summary>Null for a limit that has no share, and where nothing is used.</summary>
    public double? Share => UsedByAll == 0 ? null : Used / UsedByAll;

    /// <summary>How far the use is inside the nearest end, in the resource's unit. Negative outside it.</summary>
    public double Slack()
    {
        double?[] rooms =
        [
            Ceiling - Used,
            Used - Limit.Min,
            (Limit.MaxShare * UsedByAll) - Used,
            Used - (Limit.MinShare * UsedByAll),
        ];
        return rooms.Min() ?? double.MaxValue;
    }

    /// <summary>
    /// 1 where the limit is just reached, and more where it is broken. Null for a limit of 0 or less.
    /// </summary>
    public double? Tightness()
    {
        var ofCeiling = Ceiling > 0 ? Used / Ceiling : null;
        var ofFloor = Limit.Min > 0 ? Limit.Min / Math.Max(Used, Tolerances.Tiny) : null;
        var ofMaxShare = Limit.MaxShare > 0 ? Share / Limit.MaxShare : null;
        var ofMinShare =
            Limit.MinShare > 0 && Share is { } share ? Limit.MinShare / Math.Max(share, Tolerances.Tiny) : null;
        return new[] { ofCeiling, ofFloor, ofMaxShare, ofMinShare }.Max();
    }
}
