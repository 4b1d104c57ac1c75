using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Support;

internal sealed record Enumerated(int Mask, double Npv, double Risk);

/// <summary>
/// A small seeded study, rich in what trips solvers up (ties, twins, perfect hedges, certain projects, floors, huge
/// and tiny units), with every feasible portfolio worked out in decimal arithmetic by code of its own.
/// </summary>
internal sealed class RandomStudy
{
    private readonly List<Func<int, bool>> tests = [];
    private readonly double[][] values;
    private readonly double[] weights;

    public RandomStudy(int seed, int mostProjects = 11, params string[] measures)
    {
        var random = new Random(seed);
        var n = random.Next(Math.Max(1, mostProjects - 9), mostProjects + 1);
        var m = random.GetItems([2, 3, 8, 40], 1)[0];
        var whole = random.Next(3) == 0;
        var unit = random.GetItems([1, 1, 1, 1e-3, 1e9], 1)[0];
        var market = Enumerable.Range(0, m).Select(_ => random.NextDouble() - 0.5).ToArray();
        values = new double[n][];
        for (var i = 0; i < n; i++)
        {
            var mean = (random.NextDouble() * 12) - 2;
            var size = Math.Exp(random.NextDouble() * 3);
            var beta = (random.NextDouble() * 6) - 2;
            var kind = random.Next(12);
            var other = values[random.Next(Math.Max(1, i))];
            values[i] = new double[m];
            for (var j = 0; j < m; j++)
            {
                values[i][j] = kind switch
                {
                    0 or 1 => Rounded(mean),
                    2 when i > 0 => other[j],
                    3 when i > 0 => Rounded(mean) - other[j],
                    4 => Rounded(random.Next(6) == 0 ? 20 * size : -1),
                    _ => Rounded(mean + (size * ((beta * market[j]) + random.NextDouble() - 0.5))),
                };
            }
        }

        weights =
            random.Next(4) == 0
                ? [.. Enumerable.Range(0, m).Select(j => (double)random.Next(j == 0 ? 1 : 0, 5))]
                : null;
        var step = random.GetItems([1m, 0.1m, 1_000_000_001m], 1)[0];
        var uses = Enumerable
            .Range(0, n)
            .Select(_ =>
                Enumerable.Range(0, 3).Select(_ => random.Next(4) == 0 ? 0 : step * random.Next(-1, 10)).ToArray()
            )
            .ToArray();
        var projects = Enumerable
            .Range(0, n)
            .Select(i => new Project
            {
                Id = $"P{i}",
                Value = UploadedValue.Of(values[i], weights),
                Use = [.. uses[i].Select(use => (double)use)],
                Mandatory = random.Next(25) == 0,
                Requires = random.Next(5) == 0 ? [$"P{random.Next(n)}"] : [],
                ExclusiveGroup = random.Next(4) == 0 ? $"G{random.Next(2)}" : null,
            })
            .ToList();
        Study = new()
        {
            Projects = projects,
            TrialWeights = weights,
            Resources = [new("capex", "1"), new("capex", "2"), new("output")],
            Limits = [.. Enumerable.Range(0, random.Next(4)).Select(_ => RandomLimit(random, uses, step))],
            Rules = [.. Enumerable.Range(0, random.Next(3)).Select(_ => RandomRule(random, n))],
        };
        foreach (var (i, project) in projects.Index())
        {
            tests.Add(mask => Has(mask, i) || !project.Mandatory);
            tests.Add(mask => !Has(mask, i) || project.Requires.All(id => Has(mask, int.Parse(id[1..]))));
            tests.Add(mask =>
                !Has(mask, i)
                || project.ExclusiveGroup is null
                || !Enumerable
                    .Range(0, i)
                    .Any(k => Has(mask, k) && projects[k].ExclusiveGroup == project.ExclusiveGroup)
            );
        }

        Measure = measures.Length == 0 ? RandomMeasure.Usual : RandomMeasure.Of(random, unit, measures);
        Trials = Simulator.Run(Study).Trials;
        NpvTolerance = 1e-11 * values.Sum(column => column.Max(Math.Abs));
        Feasible =
        [
            .. Enumerable.Range(0, 1 << n).Where(mask => tests.TrueForAll(test => test(mask))).Select(Evaluate),
        ];

        double Rounded(double value) => unit * Math.Round(value, whole ? 0 : 4);
    }

    public Study Study { get; }

    public RandomMeasure Measure { get; }

    public Trials Trials { get; }

    public List<Enumerated> Feasible { get; }

    public double NpvTolerance { get; }

    public static int MaskOf(IReadOnlyDictionary<string, double> shares) =>
        shares.Keys.Sum(id => 1 << int.Parse(id[1..]));

    public double RiskTolerance(double risk) =>
        (2e-9 * Math.Abs(risk)) + (Measure.Measure.IsSquared ? NpvTolerance * NpvTolerance : NpvTolerance);

    public List<Enumerated> Efficient()
    {
        var efficient = new List<Enumerated>();
        foreach (var one in Feasible.OrderByDescending(one => one.Npv))
        {
            if (efficient.Count > 0 && one.Risk >= efficient[^1].Risk - RiskTolerance(one.Risk))
                continue;
            efficient.RemoveAll(other => other.Npv <= one.Npv + NpvTolerance);
            efficient.Add(one);
        }

        efficient.Reverse();
        return efficient;
    }

    private static bool Has(int mask, int project) => (mask >> project & 1) == 1;

    private Enumerated Evaluate(int mask)
    {
        var totals = new decimal[values[0].Length];
        for (var i = 0; i < values.Length; i++)
        {
            if (!Has(mask, i))
                continue;
            for (var j = 0; j < totals.Length; j++)
                totals[j] += (decimal)values[i][j];
        }

        var (npv, risk) = Measure.Of(totals, weights);
        return new(mask, npv, risk);
    }

    private Limit RandomLimit(Random random, decimal[][] uses, decimal step)
    {
        // Each of the sums lists the columns of use that the limit adds up.
        (string Resource, string Period, int[][] Sums)[] kinds =
        [
            ("capex", "1", [Columns(0)]),
            ("capex", null, [Columns(0, 1)]),
            ("capex", Limit.EachPeriod, [Columns(0), Columns(1)]),
            ("output", null, [Columns(2)]),
        ];
        var (resource, period, sums) = kinds[random.Next(kinds.Length)];
        var demand = uses.Sum(use => sums[0].Sum(column => use[column]));
        decimal? max = null;
        if (resource == "capex" || random.Next(3) == 0)
            max = PercentOfDemand(random.Next(35, 90)) - (step > 1 ? random.Next(2) : 0);
        decimal? min = null;
        if (max is null || random.Next(6) == 0)
            min = PercentOfDemand(random.Next(5, 36));

        tests.Add(mask =>
            sums.Select(columns => uses.Where((_, i) => Has(mask, i)).Sum(use => columns.Sum(column => use[column])))
                .All(used => !(used > max) && !(used < min))
        );
        return new(resource, period, (double?)min, (double?)max);

        decimal PercentOfDemand(int percent) => step * Math.Round(demand / step * percent / 100);

        static int[] Columns(params int[] columns) => columns;
    }

    private Rule RandomRule(Random random, int n)
    {
        var members = Enumerable.Range(0, n).OrderBy(_ => random.Next()).Take(random.Next(2, n + 2)).ToList();
        var kind = (RuleKind)random.Next(5);
        if (kind is RuleKind.Requires or RuleKind.Together)
            members = [.. members.Take(3)];
        var count = random.Next(1, (members.Count / 2) + 2);
        tests.Add(mask =>
            (kind, members.Count(i => Has(mask, i))) switch
            {
                (RuleKind.Requires, var funded) => !Has(mask, members[0]) || funded == members.Count,
                (RuleKind.Together, var funded) => funded % members.Count == 0,
                (RuleKind.AtMost, var funded) => funded <= count,
                (RuleKind.AtLeast, var funded) => funded >= count,
                (_, var funded) => funded == count,
            }
        );
        return new(kind, [.. members.Select(i => $"P{i}")], count);
    }
}
