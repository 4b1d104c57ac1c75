using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Support;

/// <summary>
/// A study of <see cref="RandomLimits"/> with uploaded trials, a weighted score and a rule, and a scenario that picks
/// its objective, its second axis and its measure. It judges plans with none of the product's code.
/// </summary>
internal sealed class RandomAxes
{
    private const int Trials = 8;

    private static readonly string[] Totals = ["npv", "score", "jobs", "cost"];

    private readonly RandomLimits limits;
    private readonly double[][] values;
    private readonly int[] jobs;
    private readonly Rule rule;
    private readonly RandomMeasure measure;

    public RandomAxes(int seed)
    {
        var random = new Random(~seed);
        limits = new(seed);
        var projects = limits.Study.Projects;
        values = [.. projects.Select(_ => DrawValues(random))];
        jobs = [.. projects.Select(_ => random.Next(-1, 8))];
        rule = DrawRule(random);
        Study = limits.Study with
        {
            Projects = [.. projects.Select(WithTrialsAndJobs)],
            Resources = [.. limits.Study.Resources, new("jobs")],
            Criteria = [new("jobs", 2, 0, 7), new("cost", 1, 30, 0)],
            Rules = [rule],
        };

        measure = RandomMeasure.Of(random, 1, "semivariance", "variance", "below", "lsad", "edr", "cvar", "var");
        var isAgainstRisk = random.Next(2) == 0;
        var objective = random.Next(isAgainstRisk ? 1 : 0, Totals.Length);
        var other = isAgainstRisk ? null : Totals[(objective + random.Next(1, Totals.Length)) % Totals.Length];
        var wantsMore = random.Next(3) == 0;
        Scenario = new()
        {
            Objective = Totals[objective],
            More = wantsMore ? other : null,
            Less = wantsMore ? null : other,
            Risk = measure.Name,
            Alpha = measure.Measure.TakesAlpha ? (double)measure.Alpha : null,
            Threshold = measure.Threshold,
            Confidence = limits.Confidence,
            Gap = IsDivisible ? 1e-4 : 0,
        };
        Allowed = [.. limits.Plans().Where(Allows).Select(Evaluate)];
    }

    public Study Study { get; }

    public Scenario Scenario { get; }

    public bool IsDivisible => limits.IsDivisible;

    /// <summary>Of every allowed plan, or with shares of those that fund in full or by half.</summary>
    public List<(double Value, double Other)> Allowed { get; }

    public override string ToString() =>
        $"{Scenario.Objective} against {Scenario.OtherAxis() ?? measure.Name}, {rule.Kind}";

    public bool Allows(Plan plan) => limits.Allows(plan) && KeepsRule(plan);

    /// <summary>The other axis has the sign that makes less of it better.</summary>
    public (double Value, double Other) Evaluate(Plan plan)
    {
        var synergy = rule.Projects.All(plan.Funds) ? rule.Npv ?? 0 : 0;
        var trials = Enumerable.Range(0, Trials).Select(j => synergy + Sum(i => Discount(i) * values[i][j]));
        var (npv, risk) = measure.Of([.. trials.Select(value => (decimal)value)], null);
        var other = Scenario.OtherAxis() is { } name ? Total(name) : risk;
        return (Total(Scenario.Objective), Scenario.More is null ? other : -other);

        double Total(string total) =>
            total switch
            {
                "npv" => npv,
                "jobs" => Sum(i => jobs[i]),
                "cost" => Sum(limits.CostOf),
                _ => Sum(i => ((200.0 * jobs[i] / 7) + (100 * (30 - limits.CostOf(i)) / 30)) / 3),
            };

        double Sum(Func<int, double> amount) =>
            Enumerable.Range(0, jobs.Length).Sum(i => plan.Shares.GetValueOrDefault($"P{i}") * amount(i));

        double Discount(int i) => Math.Pow(1 + RandomLimits.Rate, -plan.DelayOf($"P{i}"));
    }

    private static double[] DrawValues(Random random)
    {
        var mean = random.Next(-2, 20);
        var spread = random.Next(4) * 6;
        return [.. Enumerable.Range(0, Trials).Select(_ => (double)mean + random.Next(-spread, spread + 1))];
    }

    // A prerequisite also says when a project may start, so its members are among those that cannot be late.
    private static Rule DrawRule(Random random)
    {
        var kind = random.GetItems(Enum.GetValues<RuleKind>(), 1)[0];
        var first = kind is RuleKind.Requires or RuleKind.Together ? 2 : 0;
        var ids = Enumerable.Range(first, 6 - first).Select(i => $"P{i}").OrderBy(_ => random.Next()).ToList();
        return kind switch
        {
            RuleKind.Requires or RuleKind.Together => new(kind, ids[..2]),
            RuleKind.AtMost or RuleKind.AtLeast or RuleKind.Exactly => new(kind, ids[..4], random.Next(1, 3)),
            RuleKind.Synergy => new(kind, ids[..2], Npv: random.Next(-8, 12)),
            RuleKind.TotalShare => new(kind, ids[..3], Total: 1),
            RuleKind.MaxChanges or RuleKind.MinChanges => new(kind, ids[..3], random.Next(4)),
        };
    }

    private Project WithTrialsAndJobs(Project project, int place) =>
        project with
        {
            Value = UploadedValue.Of(values[place], null),
            Use = [.. project.Use, jobs[place]],
            UseSd = project.UseSd is { } sds ? [.. sds, 0] : null,
        };

    private bool KeepsRule(Plan plan)
    {
        var funded = rule.Projects.Count(plan.Funds);
        return rule.Kind switch
        {
            RuleKind.Requires => !plan.Funds(rule.Projects[0]) || funded == 2,
            RuleKind.Together => funded != 1,
            RuleKind.AtMost => funded <= rule.Count,
            RuleKind.AtLeast => funded >= rule.Count,
            RuleKind.Exactly => funded == rule.Count,
            RuleKind.Synergy => true,
            RuleKind.TotalShare => Math.Abs(rule.Projects.Sum(plan.Shares.GetValueOrDefault) - 1) < 1e-7,
            RuleKind.MaxChanges => rule.Projects.Count - funded + (plan.Shares.Count - funded) <= rule.Count,
            RuleKind.MinChanges => rule.Projects.Count - funded + (plan.Shares.Count - funded) >= rule.Count,
        };
    }
}
