namespace PortfolioWeb.Engine.Studies;

/// <summary>What can be wrong with the budgets that might be granted, whether they come from a file or not.</summary>
internal static class BudgetCheck
{
    public const int MostBudgets = 20;

    private const double MostFactor = 1_000;

    // Thirds that are written with six decimals still add up.
    private const double Rounding = 2e-6;

    /// <summary>Each with the place of its row, from 0, and its column.</summary>
    public static List<(int Place, string Column, string Message)> Problems(IReadOnlyList<BudgetLevel> rows)
    {
        List<(int, string, string)> problems = [];
        foreach (var (place, row) in rows.Index())
        {
            if (row.Factor is not (>= 0 and <= MostFactor))
                problems.Add((place, "factor", "A factor is from 0 to 1,000. For a fifth less, write 80%."));
            if (row.Probability is not (>= 0 and <= 1))
                problems.Add((place, "probability", "A probability is from 0% to 100%. For one in four, write 25%."));
        }

        if (problems.Count > 0)
            return problems;

        var ladders = PossibleBudget.LaddersOf(rows);
        foreach (var ladder in ladders)
        {
            var resource = ladder[0].Resource;
            var last = rows.Index().Last(row => Names.Same(row.Item.Resource, resource)).Index;
            if (WhyNot(ladder, problems.Count == 0 ? ladders[0] : ladder) is var (column, message))
                problems.Add((last, column, message));
        }

        return problems;
    }

    private static (string Column, string Message)? WhyNot(List<BudgetLevel> ladder, List<BudgetLevel> first)
    {
        var resource = ladder[0].Resource;
        var sum = ladder.Sum(level => level.Probability);
        if (Math.Abs(sum - 1) > Rounding)
        {
            var message =
                $"The probabilities of the budgets for {resource} sum to {Figures.Percent(sum)}. "
                + "Change them so that they sum to 1, which is 100%.";
            return ("probability", message);
        }
        if (ladder.Count > MostBudgets)
            return ("factor", $"A list can have {MostBudgets} budgets, and {resource} has more. Merge some.");

        var isInStep =
            ladder.Count == first.Count
            && ladder.Zip(first).All(pair => Math.Abs(pair.First.Probability - pair.Second.Probability) <= Rounding);
        if (isInStep)
            return null;
        var unlike =
            $"One list needs {first[0].Resource} and {resource} to rise and fall together. Give both the same "
            + "number of factors, with the same probabilities from the lowest up, or keep only one of the two.";
        return ("resource", unlike);
    }
}
