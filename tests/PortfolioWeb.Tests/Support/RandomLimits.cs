using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Support;

/// <summary>
/// A small study with limits on some projects, shares and carry-over. It is written as tables, and judges plans from
/// its own numbers, with none of the product's code.
/// </summary>
internal sealed class RandomLimits
{
    public const double Rate = 0.1;

    private const int Years = 3;

    private readonly List<Candidate> candidates;
    private readonly string[] areas;

    public RandomLimits(int seed)
    {
        var random = new Random(seed);
        Confidence = seed % 4 == 1 ? 0.8 : null;
        IsDivisible = seed % 3 == 2;
        candidates = [.. Enumerable.Range(0, 6).Select(i => CandidateOf(i, random))];
        areas = [.. candidates.SelectMany(one => one.Areas).Distinct()];
        var budgetsAreFor = random.Next(3) == 0 ? Selection() : "";
        for (var year = 1; year <= Years; year++)
        {
            if (random.Next(6) > 0)
                Rows.Add(new($"{year}", budgetsAreFor) { Max = random.Next(4, 24), Carries = random.Next(3) > 0 });
        }
        if (seed % 5 == 0)
        {
            Rows =
            [
                new("each", budgetsAreFor)
                {
                    Max = random.Next(4, 18),
                    Min = seed % 4 == 0 ? 1 : null,
                    Carries = true,
                },
            ];
        }
        Rows.Add(new("", Selection()) { Max = random.Next(15, 45), Min = random.Next(5) == 0 ? 5 : null });
        string[] periods = ["", "", "2", "each"];
        var share = new Row(periods[random.Next(4)], Selection());
        Rows.Add(
            random.Next(2) == 0
                ? share with
                {
                    MinShare = random.Next(1, 6) / 10.0,
                }
                : share with
                {
                    MaxShare = random.Next(4, 9) / 10.0,
                }
        );
        if (Confidence is not null)
            Rows[0] = Rows[0] with { Sd = 1.5 };
        Study = Given.Study(ProjectsTable(), LimitsTable());

        string Selection() =>
            random.Next(4) switch
            {
                0 => "area:each",
                1 => "P0;P3;P4",
                _ => $"area:{areas[random.Next(areas.Length)]}",
            };
    }

    public Study Study { get; }

    public List<Row> Rows { get; } = [];

    public double? Confidence { get; }

    public bool IsDivisible { get; }

    public Scenario Scenario =>
        new()
        {
            Gap = 0,
            Risk = "variance",
            Confidence = Confidence,
            Trials = 50,
        };

    /// <summary>Each project left out, or funded at each of its starts, in full or by half if it may be.</summary>
    public List<Plan> Plans()
    {
        List<Plan> plans = [Plan.Of([])];
        foreach (var one in candidates)
        {
            double[] shares = one.IsDivisible ? [0.5, 1] : [1];
            var funded =
                from plan in plans
                from share in shares
                from delay in Enumerable.Range(0, one.MayBeLate ? 2 : 1)
                select plan.WithShare(Study, one.Id, share).WithDelay(one.Id, delay);
            plans = [.. plans, .. funded];
        }

        return plans;
    }

    public double CostOf(int place) => candidates[place].Costs.Sum();

    public double Npv(Plan plan) => candidates.Sum(one => Weight(plan, one) * one.Npv);

    public double Variance(Plan plan) => candidates.Sum(one => Math.Pow(Weight(plan, one) * one.Sd, 2));

    public bool Allows(Plan plan, List<Row> rows = null)
    {
        var z = Confidence is { } confidence ? Normal.InvCDF(0, 1, confidence) : 0;

        // By selection and year: what was left unused, and its variance.
        var carried = new Dictionary<(string, int), (double Amount, double Variance)>();
        foreach (var (row, selection, year) in Singles(rows ?? Rows).OrderBy(single => single.Year))
        {
            var (used, variance) = Use(plan, year, one => IsIn(one, selection) ? 1 : 0);
            variance += row.Sd * row.Sd ?? 0;
            if (row.Min is { } min && !Holds(used - min, variance))
                return false;
            if (row.Max is { } max)
            {
                var before = carried.GetValueOrDefault((selection, year - 1));
                var left = (Amount: max + before.Amount - used, Variance: variance + before.Variance);
                if (!Holds(left.Amount, left.Variance))
                    return false;
                if (row.Carries)
                    carried[(selection, year)] = left;
            }
            if ((row.MinShare ?? row.MaxShare) is { } share)
            {
                var excess = Use(plan, year, one => (IsIn(one, selection) ? 1 : 0) - share);
                if (!Holds(row.MinShare is null ? -excess.Mean : excess.Mean, excess.Variance))
                    return false;
            }
        }

        return true;

        bool Holds(double room, double variance) => room - (z * Math.Sqrt(variance)) >= -1e-7;
    }

    public string LimitsTable() =>
        "limits.csv\nresource,period,projects,min,max,sd,min share,max share,carry over\n"
        + string.Join('\n', Rows.Select(row => row.Text()));

    private static double Weight(Plan plan, Candidate one) =>
        plan.Shares.GetValueOrDefault(one.Id) / Math.Pow(1 + Rate, plan.DelayOf(one.Id));

    private static bool IsIn(Candidate one, string selection) =>
        selection == "" || selection.Split(';').Contains(one.Id) || one.Areas.Any(area => selection == $"area:{area}");

    // A year of 0 is the total.
    private IEnumerable<(Row Row, string Selection, int Year)> Singles(List<Row> rows) =>
        from row in rows
        from selection in row.Projects == "area:each" ? areas.Select(area => $"area:{area}") : [row.Projects]
        from year in row.Period == "each" ? Enumerable.Range(1, Years) : [int.Parse($"0{row.Period}")]
        select (row, selection, year);

    private (double Mean, double Variance) Use(Plan plan, int year, Func<Candidate, double> weight)
    {
        var mean = 0.0;
        var variance = 0.0;
        foreach (var one in candidates)
        {
            var part = weight(one) * plan.Shares.GetValueOrDefault(one.Id);
            foreach (var t in Enumerable.Range(0, Years).Where(t => year == 0 || year == t + 1 + plan.DelayOf(one.Id)))
            {
                mean += part * one.Costs[t];
                variance += t == 0 ? Math.Pow(part * one.FirstCostSd, 2) : 0;
            }
        }

        return (mean, variance);
    }

    private Candidate CandidateOf(int i, Random random)
    {
        var mayBeLate = i < 2;
        int[] costs = [random.Next(10), random.Next(10), mayBeLate ? 0 : random.Next(10)];
        int[] within = [1 + (i % 3), random.Next(3) == 0 ? random.Next(1, 4) : 1 + (i % 3)];
        return new($"P{i}", random.Next(-2, 30), random.Next(1, 9), costs, [.. within.Select(area => $"{area}")])
        {
            MayBeLate = mayBeLate,
            IsDivisible = IsDivisible && i % 3 == 1,
            FirstCostSd = Confidence is null ? 0 : random.Next(3),
        };
    }

    private string ProjectsTable() =>
        "projects.csv\nid,npv,sd,cost 1,cost 2,cost 3,cost 1 sd,area,max delay,discount rate,max share\n"
        + string.Join('\n', candidates.Select(one => one.Text()));

    internal sealed record Row(string Period, string Projects)
    {
        public double? Min { get; init; }

        public double? Max { get; init; }

        public double? Sd { get; init; }

        public double? MinShare { get; init; }

        public double? MaxShare { get; init; }

        public bool Carries { get; init; }

        public string Text() => $"cost,{Period},{Projects},{Min},{Max},{Sd},{MinShare},{MaxShare},{Carries}";
    }

    private sealed record Candidate(string Id, int Npv, int Sd, int[] Costs, string[] Areas)
    {
        public bool MayBeLate { get; init; }

        public bool IsDivisible { get; init; }

        public int FirstCostSd { get; init; }

        public string Text() =>
            $"{Id},{Npv},{Sd},{string.Join(',', Costs)},{FirstCostSd},{string.Join(';', Areas.Distinct())},"
            + $"{(MayBeLate ? 1 : 0)},{Rate},{(IsDivisible ? "1" : "")}";
    }
}
