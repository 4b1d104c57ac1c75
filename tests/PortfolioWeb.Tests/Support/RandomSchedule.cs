using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Support;

/// <param name="Delays">For each project, its delay, or -1 when it is left out.</param>
internal sealed record Schedule(int[] Delays, double Npv, double Risk, bool IsFeasible)
{
    public Plan Plan =>
        new(
            Delays.Index().Where(one => one.Item >= 0).ToDictionary(one => $"P{one.Index}", _ => 1.0),
            Delays.Index().Where(one => one.Item > 0).ToDictionary(one => $"P{one.Index}", one => one.Item)
        );
}

/// <summary>A small seeded study with late starts and synergies, read from tables, and every schedule worked out by code of its own.</summary>
internal sealed class RandomSchedule
{
    private const int Periods = 4;
    private const int Trials = 6;

    public RandomSchedule(int seed)
    {
        var random = new Random(seed);
        var n = random.Next(2, 7);
        var rate = random.GetItems([0, 0.1, 0.1, 0.25], 1)[0];
        var all = Enumerable.Range(0, n).ToList();
        var values = all.ConvertAll(_ =>
            random.Next(-3, 15) is var mean && random.Next(5) == 0
                ? Enumerable.Repeat(mean, Trials).ToArray()
                : [.. Enumerable.Range(0, Trials).Select(_ => mean + random.Next(-9, 10))]
        );
        var starts = all.ConvertAll(_ => random.Next(3));
        var uses = all.ConvertAll(i =>
            Enumerable
                .Range(0, Periods)
                .Select(t =>
                    t == starts[i] ? random.Next(1, 8)
                    : t == starts[i] + 1 ? random.Next(2) * random.Next(5)
                    : 0
                )
                .ToArray()
        );
        var most = all.ConvertAll(_ => random.Next(3));
        var needs = all.ConvertAll(i => random.Next(3) == 0 ? (i + random.Next(1, n)) % n : -1);
        var mandatory = all.ConvertAll(_ => random.Next(10) == 0);
        var cap = random.Next(5, 13);
        var floor = random.Next(4) == 0 ? random.Next(1, 5) : 0;
        var synergies = Enumerable
            .Range(0, random.Next(3))
            .Select(_ => (Members: Some(), Npv: random.Next(-9, 10)))
            .ToList();
        var together = random.Next(5) == 0 ? Some() : null;
        var counted = random.Next(3) == 0 ? Some() : null;

        Study = Given.Study(
            "projects.csv\nid,max delay,requires,mandatory,capex 2027,capex 2028,capex 2029,capex 2030\n"
                + string.Join(
                    '\n',
                    all.Select(i =>
                        $"P{i},{most[i]},{(needs[i] < 0 ? "" : $"P{needs[i]}")},{(mandatory[i] ? "yes" : "")},{string.Join(',', uses[i])}"
                    )
                ),
            $"trials.csv\n{Ids(all, ',')}\n"
                + string.Join(
                    '\n',
                    Enumerable.Range(0, Trials).Select(j => string.Join(',', values.Select(column => column[j])))
                ),
            $"limits.csv\nresource,period,min,max\ncapex,each,,{cap}\ncapex,2029,{floor},",
            "rules.csv\nrule,projects,value\n"
                + string.Join('\n', synergies.Select(synergy => $"synergy,{Ids(synergy.Members)},{synergy.Npv}"))
                + (together is null ? "" : $"\ntogether,{Ids(together)},")
                + (counted is null ? "" : $"\nexactly,{Ids(counted)},1"),
            $"settings.csv\nsetting,value\ndiscount rate,{rate}"
        );

        IEnumerable<int[]> schedules =
        [
            [],
        ];
        foreach (var i in all)
        {
            schedules =
            [
                .. schedules.SelectMany(
                    _ => Enumerable.Range(-1, most[i] + 2),
                    (before, delay) => (int[])[.. before, delay]
                ),
            ];
        }
        All = [.. schedules.Select(Evaluate)];
        Feasible = All.FindAll(schedule => schedule.IsFeasible);

        int[] Some() => [.. all.OrderBy(_ => random.Next()).Take(random.Next(2, 4))];

        static string Ids(IEnumerable<int> projects, char separator = ';') =>
            string.Join(separator, projects.Select(i => $"P{i}"));

        Schedule Evaluate(int[] delays)
        {
            var funded = all.FindAll(i => delays[i] >= 0);
            var used = Enumerable
                .Range(0, Periods + 2)
                .Select(t => funded.Sum(i => uses[i].ElementAtOrDefault(t - delays[i])))
                .ToList();
            var feasible =
                used.Take(Periods).All(use => use <= cap)
                && used.Skip(Periods).Sum() == 0
                && used[2] >= floor
                && all.TrueForAll(i => !mandatory[i] || delays[i] >= 0)
                && funded.TrueForAll(i =>
                    needs[i] < 0
                    || (
                        delays[needs[i]] >= 0
                        && starts[needs[i]] + delays[needs[i]] <= Math.Max(starts[i], starts[needs[i]]) + delays[i]
                    )
                )
                && (together is null || together.Count(funded.Contains) % together.Length == 0)
                && (counted is null || counted.Count(funded.Contains) == 1);
            var bonus = synergies.Where(synergy => synergy.Members.All(funded.Contains)).Sum(synergy => synergy.Npv);
            var totals = Enumerable
                .Range(0, Trials)
                .Select(j => bonus + funded.Sum(i => values[i][j] / Math.Pow(1 + rate, delays[i])))
                .ToList();
            return new(
                delays,
                totals.Average(),
                totals.Average(total => Math.Pow(Math.Min(0, total - totals.Average()), 2)),
                feasible
            );
        }
    }

    public Study Study { get; }

    public List<Schedule> All { get; }

    public List<Schedule> Feasible { get; }
}
