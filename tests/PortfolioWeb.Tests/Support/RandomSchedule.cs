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

/// <summary>
/// A small seeded study with late starts and synergies, read from tables, and every schedule worked out by code of its
/// own.
/// </summary>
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
        var values = all.ConvertAll(_ => DrawValues(random));
        var starts = all.ConvertAll(_ => random.Next(3));
        var uses = starts.ConvertAll(start => DrawUse(random, start));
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

        var projectRows = Given.Lines(n, ProjectRow);
        var trialRows = Given.Lines(Trials, j => string.Join(',', values.Select(column => column[j])));
        var ruleRows = string.Join('\n', synergies.Select(synergy => $"synergy,{Ids(synergy.Members)},{synergy.Npv}"));
        if (together is not null)
            ruleRows += $"\ntogether,{Ids(together)},";
        if (counted is not null)
            ruleRows += $"\nexactly,{Ids(counted)},1";
        Study = Given.Study(
            $"projects.csv\nid,max delay,requires,mandatory,capex 2027,capex 2028,capex 2029,capex 2030\n{projectRows}",
            $"trials.csv\n{Ids(all, ',')}\n{trialRows}",
            $"limits.csv\nresource,period,min,max\ncapex,each,,{cap}\ncapex,2029,{floor},",
            $"rules.csv\nrule,projects,value\n{ruleRows}",
            $"settings.csv\nsetting,value\ndiscount rate,{rate}"
        );

        var schedules = Combinations.Of(most.Select(longest => Enumerable.Range(-1, longest + 2)));
        All = [.. schedules.Select(Evaluate)];
        Feasible = All.FindAll(schedule => schedule.IsFeasible);

        int[] Some() => [.. all.OrderBy(_ => random.Next()).Take(random.Next(2, 4))];

        static string Ids(IEnumerable<int> projects, char separator = ';') =>
            string.Join(separator, projects.Select(i => $"P{i}"));

        string ProjectRow(int i)
        {
            var requires = needs[i] < 0 ? "" : $"P{needs[i]}";
            return $"P{i},{most[i]},{requires},{(mandatory[i] ? "yes" : "")},{string.Join(',', uses[i])}";
        }

        // A prerequisite starts no later than what needs it, or if it was planned later, falls no further behind.
        bool HasPrerequisite(int i, int[] delays)
        {
            var needed = needs[i];
            if (needed < 0)
                return true;
            var latest = Math.Max(starts[i], starts[needed]) + delays[i];
            return delays[needed] >= 0 && starts[needed] + delays[needed] <= latest;
        }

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
                && funded.TrueForAll(i => HasPrerequisite(i, delays))
                && (together is null || together.Count(funded.Contains) % together.Length == 0)
                && (counted is null || counted.Count(funded.Contains) == 1);
            var bonus = synergies.Where(synergy => synergy.Members.All(funded.Contains)).Sum(synergy => synergy.Npv);
            var totals = Enumerable
                .Range(0, Trials)
                .Select(j => bonus + funded.Sum(i => values[i][j] / Math.Pow(1 + rate, delays[i])))
                .ToList();
            var mean = totals.Average();
            var semivariance = totals.Average(total => Math.Pow(Math.Min(0, total - mean), 2));
            return new(delays, mean, semivariance, feasible);
        }
    }

    public Study Study { get; }

    public List<Schedule> All { get; }

    public List<Schedule> Feasible { get; }

    private static int[] DrawValues(Random random)
    {
        var mean = random.Next(-3, 15);
        var isCertain = random.Next(5) == 0;
        return [.. Enumerable.Range(0, Trials).Select(_ => isCertain ? mean : mean + random.Next(-9, 10))];
    }

    private static int[] DrawUse(Random random, int start)
    {
        var use = new int[Periods];
        use[start] = random.Next(1, 8);
        use[start + 1] = random.Next(2) * random.Next(5);
        return use;
    }
}
