namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// A row of the budgets table: with this probability, every ceiling on the resource times the factor.
/// </summary>
internal sealed record BudgetLevel(string Resource, double Factor, double Probability);

/// <summary>One budget that might be granted.</summary>
/// <param name="Levels">One for each resource that moves. They all have the same probability.</param>
internal sealed record PossibleBudget(IReadOnlyList<BudgetLevel> Levels)
{
    public double Factor => Levels[0].Factor;

    public double Probability => Levels[0].Probability;

    /// <summary>"90%", or "capex 90%, staff 95%" where the resources differ.</summary>
    public string Name =>
        Levels.All(level => level.Factor == Factor)
            ? Figures.Percent(Factor)
            : string.Join(", ", Levels.Select(level => $"{level.Resource} {Figures.Percent(level.Factor)}"));

    /// <summary>
    /// From the smallest to the largest, of rows that <see cref="BudgetCheck"/> has passed. Rows with one factor are
    /// one budget. Several resources move together: the lowest level of each, then the next, and so on.
    /// </summary>
    public static List<PossibleBudget> AllOf(IReadOnlyList<BudgetLevel> rows)
    {
        var ladders = LaddersOf(rows);
        return [.. ladders[0].Select((_, step) => new PossibleBudget(ladders.ConvertAll(ladder => ladder[step])))];
    }

    /// <summary>For each resource, its distinct levels from the lowest.</summary>
    public static List<List<BudgetLevel>> LaddersOf(IReadOnlyList<BudgetLevel> rows)
    {
        return [.. rows.GroupBy(row => row.Resource, Names.Comparer).Select(LadderOf)];

        static List<BudgetLevel> LadderOf(IGrouping<string, BudgetLevel> own) =>
            [
                .. own.GroupBy(row => row.Factor, row => row.Probability)
                    .Select(same => new BudgetLevel(own.Key, same.Key, Figures.Tidy(same.Sum())))
                    .OrderBy(level => level.Factor),
            ];
    }

    /// <summary>The study with its ceilings at this budget. Floors and shares stay as they are.</summary>
    public Study ApplyTo(Study study) => study with { Limits = [.. study.Limits.SelectMany(Moved)] };

    private IEnumerable<Limit> Moved(Limit limit)
    {
        var factor = Levels.FirstOrDefault(level => Names.Same(level.Resource, limit.Resource))?.Factor ?? 1;
        if (factor == 1 || limit.Max is null)
            return [limit];

        // The floor is set apart, since it keeps its own sd.
        var ceiling = (limit with { Min = null }).Scaled(factor);
        if (limit.Min is null)
            return [ceiling];
        return [ceiling, new(limit.Resource, limit.Period, limit.Min, null, limit.Sd) { Projects = limit.Projects }];
    }
}
