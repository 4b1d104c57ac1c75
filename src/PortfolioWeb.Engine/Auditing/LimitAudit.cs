using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Auditing;

/// <summary>The part of <see cref="PortfolioAudit"/> that holds one plan against limits.</summary>
internal sealed class LimitAudit(Study study, Timetable timetable, Dictionary<string, Project> projects, Plan plan)
{
    // An impossible delay is a breach of its own, and its use is counted where it was planned.
    private readonly List<(string Id, double Share, IReadOnlyList<double> Use)> funded =
    [
        .. plan.Shares.Select(one =>
            (one.Key, one.Value, timetable.UseOf(projects[one.Key], plan.DelayOf(one.Key)) ?? projects[one.Key].Use)
        ),
    ];

    // A share is the solution of a linear program, and has fewer good digits than a typed amount.
    private readonly double rounding = plan.Shares.Values.All(share => share == 1)
        ? Tolerances.Sum
        : Tolerances.Feasibility;

    private readonly Dictionary<LimitScope, Room> leftUnder = [];

    /// <summary>A limit that is not met, in words.</summary>
    public static string Describe(LimitUse use)
    {
        var limit = use.Limit;
        var subject = limit.Subject();
        if (use.Chance >= 0.5)
            return $"{subject} keeps its limit with a chance of only {use.Chance:0.0#%}";

        var comesTo = $"{subject} comes to {Written(use.Used)}";
        var carried = use.CarriedIn > 0 ? $" and the {Written(use.CarriedIn.Value)} carried over" : "";
        if (use.Used > use.Ceiling)
            return $"{comesTo}, over its limit of {Figures.Exact(limit.Max ?? 0)}{carried}";
        if (use.Used < limit.Min || use.UsedByAll is not { } all)
            return $"{comesTo}, under its floor of {Figures.Exact(limit.Min ?? 0)}";
        return use.Used > limit.MaxShare * all
            ? $"{comesTo} of {Written(all)}, over its max share of {Figures.Percent(limit.MaxShare ?? 0)}"
            : $"{comesTo} of {Written(all)}, under its min share of {Figures.Percent(limit.MinShare ?? 0)}";

        static string Written(double amount) => Figures.Exact(Figures.Tidy(amount));
    }

    /// <summary>What all funded projects use of one of <see cref="Study.Resources"/>.</summary>
    public double Total(int column) => Tally([column], _ => true).Sum.Value;

    public LimitUse UseOf(LimitScope scope)
    {
        var limit = scope.Limit;
        var (own, ownVariance) = Tally(scope.Columns, scope.Covers);
        var rooms = new List<Room>();
        if (limit.Max is not null)
            rooms.Add(LeftUnder(scope));
        if (limit.Min is { } min)
            rooms.Add(new(own.Value - min, own.Size, VarianceOf(limit) + ownVariance));

        double? usedByAll = null;
        if (limit.HasShare())
        {
            var (others, othersVariance) = Tally(scope.Columns, id => !scope.Covers(id));
            usedByAll = own.Value + others.Value;
            if (limit.MaxShare is { } most)
                rooms.Add(AtShare(most, sign: 1));
            if (limit.MinShare is { } least)
                rooms.Add(AtShare(least, sign: -1));

            Room AtShare(double share, int sign) =>
                new(
                    sign * ((share * (own.Value + others.Value)) - own.Value),
                    own.Size + (share * (own.Size + others.Size)),
                    (Math.Pow(1 - share, 2) * ownVariance) + (share * share * othersVariance)
                );
        }

        var chance = rooms.Min(ChanceOf);
        var isTooUnlikely = chance < study.Confidence - Tolerances.SameFigure;
        var holdsOnAverage = rooms.TrueForAll(room => Forgiven(room) >= 0);
        return new(limit, own.Value, holdsOnAverage && !isTooUnlikely, chance)
        {
            Source = scope.Source,
            CarriedIn = scope.Previous is null ? null : CarriedInto(scope).Amount,
            UsedByAll = usedByAll,
        };
    }

    private static double VarianceOf(Limit limit) => Math.Pow(limit.Sd ?? 0, 2);

    private double Forgiven(Room room) => room.Amount + (rounding * room.Size);

    private double? ChanceOf(Room room) =>
        room.Variance > 0 ? Normal.CDF(0, Math.Sqrt(room.Variance), Forgiven(room)) : null;

    private Room LeftUnder(LimitScope scope)
    {
        if (leftUnder.TryGetValue(scope, out var known))
            return known;
        var (used, variance) = Tally(scope.Columns, scope.Covers);
        var carried = CarriedInto(scope);
        leftUnder[scope] = new(
            scope.Limit.Max!.Value + carried.Amount - used.Value,
            used.Size + carried.Size,
            VarianceOf(scope.Limit) + variance + carried.Variance
        );
        return leftUnder[scope];
    }

    // A period that is overspent is a breach of its own, and takes nothing from the next.
    private Room CarriedInto(LimitScope scope)
    {
        if (scope.Previous is null)
            return default;
        var left = LeftUnder(scope.Previous);
        return left with { Amount = Math.Max(0, left.Amount) };
    }

    private (ExactSum Sum, double Variance) Tally(int[] columns, Func<string, bool> counts)
    {
        ExactSum sum = default;
        var variance = 0.0;
        foreach (var (id, share, use) in funded.Where(one => counts(one.Id)))
        {
            foreach (var column in columns)
                sum.Add(share * use[column]);
            variance += share * share * timetable.VarianceOf(projects[id], plan.DelayOf(id), columns);
        }

        return (sum, variance);
    }

    /// <summary>How far a plan is inside one end of a limit.</summary>
    /// <param name="Size">Of the terms that went into it, which its rounding error scales with.</param>
    private readonly record struct Room(double Amount, double Size, double Variance);
}
