using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Support;

/// <summary>
/// A small seeded study with shares, and often a limit held at a confidence, under any measure. Shares cannot be
/// enumerated, but every portfolio on a grid of them is one that no bound may exclude.
/// </summary>
internal sealed class RandomFunding
{
    private readonly double[][] values;
    private readonly double[] weights;

    public RandomFunding(int seed)
    {
        var random = new Random(seed);
        var n = random.Next(2, 6);
        var m = random.GetItems([4, 12, 30], 1)[0];
        var unit = random.GetItems([1, 1, 1e-3, 1e7], 1)[0];
        var whole = seed % 6 == 0;
        var market = Enumerable.Range(0, m).Select(_ => random.NextDouble() - 0.5).ToArray();
        values = [.. Enumerable.Range(0, n).Select(_ => DrawValues(random, market, unit))];
        weights = random.Next(4) == 0 ? [.. market.Select((_, j) => (double)random.Next(j == 0 ? 1 : 0, 5))] : null;
        Measure = RandomMeasure.Of(random, unit / 2, "semivariance", "variance", "below", "lsad", "edr", "cvar", "var");
        var projects = Enumerable.Range(0, n).Select(i => DrawProject(random, i, unit, whole)).ToList();

        var ids = projects.ConvertAll(project => project.Id);
        var demand = projects.Sum(project => project.Use[0]);
        Rule[] rules =
        [
            new(RuleKind.TotalShare, ids, Total: random.Next(1, 3)),
            new(RuleKind.AtMost, ids, random.Next(1, n)),
            new(RuleKind.AtLeast, ids, 2),
            new(RuleKind.Synergy, ids[..2], Npv: unit * random.Next(-4, 6)),
        ];
        var floor = random.Next(4) == 0 ? 0.1003 * demand : (double?)null;
        var ceiling = (0.4003 + (0.1 * random.Next(6))) * demand;
        Study = new()
        {
            Projects = projects,
            TrialWeights = weights,
            Resources = [new("cost")],
            Limits = [new("cost", null, floor, ceiling, unit * 0.5)],
            Rules = [.. rules.Where(_ => random.Next(4) == 0)],
        };
        Scenario = new()
        {
            Risk = Measure.Name,
            Alpha = Measure.Measure.TakesAlpha ? (double)Measure.Alpha : null,
            Threshold = Measure.Threshold,
            Confidence = whole || random.Next(2) == 0 ? random.GetItems([0.6, 0.9], 1)[0] : null,
        };
        Size = values.Sum(column => column.Max(Math.Abs)) + unit;

        var portfolios = Combinations.Of(projects.Select(SharesOnGrid));
        Grid = [.. portfolios.Where(x => Allows(x, 0)).Select(Evaluate)];
    }

    public Study Study { get; }

    public Scenario Scenario { get; }

    public RandomMeasure Measure { get; }

    public double Size { get; }

    public List<(double Npv, double Risk)> Grid { get; }

    public bool Allows(double[] x, double rounding) =>
        KeepsLimit(x, rounding)
        && Enumerable.Range(0, x.Length).All(i => SuitsProject(x, i))
        && Study.Rules.All(rule => KeepsRule(x, rule, rounding));

    public (double Npv, double Risk) Evaluate(double[] x)
    {
        var synergy = x[0] > 0 && x[1] > 0 ? (decimal)Study.Rules.Sum(rule => rule.Npv ?? 0) : 0;
        return Measure.Of([.. Enumerable.Range(0, values[0].Length).Select(Total)], weights);

        decimal Total(int trial) => synergy + x.Select((share, i) => (decimal)share * (decimal)values[i][trial]).Sum();
    }

    private static double[] DrawValues(Random random, double[] market, double unit)
    {
        var mean = random.Next(-2, 12);
        var size = random.Next(5) * 8;
        var beta = random.Next(-2, 4);
        return Array.ConvertAll(market, shock =>
            unit * Math.Round(mean + (size * ((beta * shock) + random.NextDouble() - 0.5)), 2)
        );
    }

    private static ShareRange DrawShare(Random random) =>
        new(random.GetItems([0, 0, 0.25, 0.5], 1)[0], random.GetItems([0.5, 0.75, 1, 1], 1)[0]);

    private static double[] SharesOnGrid(Project project)
    {
        if (project.Share is not { } range)
            return [0, 1];
        double[] quarters = [0.25, 0.5, 0.75, 1];
        return [0, .. quarters.Where(share => share >= range.Min && share <= range.Max)];
    }

    private static bool KeepsRule(double[] x, Rule rule, double rounding)
    {
        var funded = x.Count(share => share > 0);
        return rule.Kind switch
        {
            RuleKind.TotalShare => Math.Abs(x.Sum() - rule.Total.Value) <= rounding,
            RuleKind.AtMost => funded <= rule.Count,
            RuleKind.AtLeast => funded >= rule.Count,
            RuleKind.Synergy => true,
            _ => throw new InvalidOperationException($"These studies have no rule of the kind {rule.Kind}."),
        };
    }

    private Project DrawProject(Random random, int i, double unit, bool whole) =>
        new()
        {
            Id = $"P{i}",
            Value = UploadedValue.Of(values[i], weights),
            Use = [unit * random.Next(1, 10)],
            UseSd = [unit * random.Next(3)],
            Share = whole || (i > 0 && random.Next(4) == 0) ? null : DrawShare(random),
            Mandatory = random.Next(10) == 0,
            Requires = i > 0 && random.Next(6) == 0 ? ["P0"] : [],
        };

    private bool KeepsLimit(double[] x, double rounding)
    {
        var limit = Study.Limits[0];
        var projects = Study.Projects;
        var used = x.Select((share, i) => share * projects[i].Use[0]).Sum();
        var useVariance = x.Select((share, i) => Math.Pow(share * projects[i].UseSd[0], 2)).Sum();
        var z = Normal.InvCDF(0, 1, Scenario.Confidence ?? 0.5);
        var margin = (z * Math.Sqrt(Math.Pow(limit.Sd.Value, 2) + useVariance)) - (rounding * used);
        return used + margin <= limit.Max && !(used - margin < limit.Min);
    }

    private bool SuitsProject(double[] x, int i)
    {
        var project = Study.Projects[i];
        if (x[i] == 0)
            return !project.Mandatory;
        var isInRange = x[i] >= (project.Share?.Min ?? 1) && x[i] <= (project.Share?.Max ?? 1);
        return isInRange && (project.Requires.Count == 0 || x[0] > 0);
    }
}
