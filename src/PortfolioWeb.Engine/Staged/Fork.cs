namespace PortfolioWeb.Engine.Staged;

/// <summary>A decision among a program's yes-or-no variables.</summary>
/// <param name="Choices">
/// For each action: its variable, or -1 for the one that is implied; and the decisions that follow it.
/// </param>
internal sealed record Fork((int Variable, Fork[] Next)[] Choices)
{
    public IEnumerable<int> Variables() =>
        Choices
            .SelectMany(choice => choice.Next.SelectMany(next => next.Variables()).Append(choice.Variable))
            .Where(variable => variable >= 0);

    /// <summary>The most that can be gained from here, when each variable has a gain of its own.</summary>
    public double Best(double[] gains)
    {
        var best = double.NegativeInfinity;
        for (var k = 0; k < Choices.Length; k++)
            best = Math.Max(best, Worth(k, gains));
        return best;
    }

    /// <summary>Adds the variables of the best way on.</summary>
    public void Follow(double[] gains, List<int> taken)
    {
        var best = 0;
        var most = double.NegativeInfinity;
        for (var k = 0; k < Choices.Length; k++)
        {
            var worth = Worth(k, gains);
            if (worth > most)
            {
                best = k;
                most = worth;
            }
        }

        if (Choices[best].Variable >= 0)
            taken.Add(Choices[best].Variable);
        foreach (var next in Choices[best].Next)
            next.Follow(gains, taken);
    }

    /// <summary>For each variable from here on: the least that is lost by taking it, and by not taking it.</summary>
    /// <param name="toReach">What it costs to get here.</param>
    /// <param name="toAvoid">What it costs not to.</param>
    public void Regret(double[] gains, double toReach, double toAvoid, (double In, double Out)[] regrets)
    {
        double[] worths = [.. Choices.Select((_, k) => Worth(k, gains))];
        foreach (var (k, (variable, next)) in Choices.Index())
        {
            var taking = toReach + worths.Max() - worths[k];
            var bestOther = worths.Where((_, other) => other != k).DefaultIfEmpty(double.NegativeInfinity).Max();
            var leaving = Math.Min(toAvoid, toReach + worths.Max() - bestOther);
            if (variable >= 0)
                regrets[variable] = (taking, leaving);
            Array.ForEach(next, fork => fork.Regret(gains, taking, leaving, regrets));
        }
    }

    private double Worth(int choice, double[] gains)
    {
        var (variable, next) = Choices[choice];
        var worth = variable < 0 ? 0 : gains[variable];
        foreach (var fork in next)
            worth += fork.Best(gains);
        return worth;
    }
}
