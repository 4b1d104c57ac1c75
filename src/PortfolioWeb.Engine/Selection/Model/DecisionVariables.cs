using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>One way to fund a project: so many periods late, with these variables for its share.</summary>
/// <param name="Column">Its first variable, which is also its place among the starts.</param>
internal sealed record Start(int Column, int Project, int Delay, ShareVariables Share);

/// <summary>
/// A study's decisions as variables from 0 to 1, and the way between those and a plan. The columns are every project on
/// time, in the study's order; then the late starts; then one for each synergy; then the extras of the projects that
/// have both a switch and an extra (see <see cref="ShareVariables"/>).
/// </summary>
internal sealed class DecisionVariables
{
    private const int None = ShareVariables.None;

    private readonly Study study;
    private readonly ILookup<int, Start> byProject;
    private readonly List<(int Column, int[] Members, double Npv)> synergies = [];

    public DecisionVariables(Study study)
    {
        this.study = study;
        Timetable = new(study);
        Positions = study.Positions();
        var projects = study.Projects.Index().ToList();
        var onTime = projects.Select(one => (Project: one.Index, Delay: 0));
        var late = projects.SelectMany(one => Timetable.DelaysOf(one.Item).Skip(1), (one, delay) => (one.Index, delay));
        var timings = onTime.Concat(late).ToList();
        foreach (var rule in study.Rules.Where(rule => rule.Kind == RuleKind.Synergy))
        {
            int[] members = [.. rule.Projects.Select(id => Positions[id])];
            synergies.Add((timings.Count + synergies.Count, members, rule.Npv ?? 0));
        }

        Count = timings.Count + synergies.Count;
        var counted = CountedProjects();
        foreach (var (project, delay) in timings)
        {
            var share = NewShare(study.Projects[project], Starts.Count, counted);
            Starts.Add(new(Starts.Count, project, delay, share));
        }

        byProject = Starts.ToLookup(start => start.Project);
    }

    public Timetable Timetable { get; }

    /// <summary>Each project's place in the study, by id.</summary>
    public Dictionary<string, int> Positions { get; }

    public List<Start> Starts { get; } = [];

    public int Count { get; private set; }

    /// <summary>The columns that say whether a project is funded, at most so late.</summary>
    public IEnumerable<int> Of(int project, int latest = int.MaxValue) =>
        byProject[project].Where(start => start.Delay <= latest).Select(start => start.Column);

    public IEnumerable<int> DelaysOf(int project) => byProject[project].Select(start => start.Delay);

    /// <summary>By column: whether it must be 0 or 1.</summary>
    public bool[] Integrality()
    {
        var isWhole = new bool[Count];
        Array.Fill(isWhole, true);
        foreach (var start in Starts.Where(start => start.Share.Extra != None))
            isWhole[start.Share.Extra] = false;
        return isWhole;
    }

    /// <summary>
    /// What holds by definition: a project starts once, an extra needs its switch, and a synergy counts exactly when
    /// all its projects are funded.
    /// </summary>
    public IEnumerable<Row> Definitions()
    {
        foreach (var starts in byProject.Where(starts => starts.Count() > 1))
            yield return Row.Difference(Of(starts.Key), [], 1);
        foreach (var start in Starts.Where(start => start.Share.IsSemicontinuous))
            yield return Row.Difference([start.Share.Extra], [start.Share.Switch], 0);
        foreach (var (column, members, _) in synergies)
        {
            foreach (var member in members)
                yield return Row.Difference([column], Of(member), 0);
            yield return Row.Difference(members.SelectMany(member => Of(member)), [column], members.Length - 1);
        }
    }

    /// <summary>By column: the linear function that is so much for each start when it is fully funded.</summary>
    public double[] Linear(Func<Start, double> perShare)
    {
        var slopes = new double[Count];
        foreach (var start in Starts)
            start.Share.AddTo(slopes, perShare(start));
        return slopes;
    }

    /// <summary>By column: expected NPV, with late starts discounted and synergies counted.</summary>
    /// <param name="means">By project.</param>
    public double[] ExpectedNpvs(IReadOnlyList<double> means)
    {
        var npvs = Linear(start => DiscountOf(start) * means[start.Project]);
        foreach (var synergy in synergies)
            npvs[synergy.Column] = synergy.Npv;
        return npvs;
    }

    /// <exception cref="BadInputException">Late starts make the study too large to search.</exception>
    public void CheckSize()
    {
        var choices = Starts.Count + synergies.Count;
        if (choices > SizeLimits.Options)
        {
            throw new BadInputException(
                $"Late starts and synergies make {choices:N0} choices. "
                    + $"The limit is {SizeLimits.Options:N0}. Allow shorter delays.",
                "max delay"
            );
        }
    }

    public Payoffs PayoffsOn(Trials trials)
    {
        var sources = new int[Count];
        Array.Fill(sources, Payoffs.Certain);
        foreach (var start in Starts)
        {
            sources[start.Column] = start.Project;
            if (start.Share.Extra != None)
                sources[start.Share.Extra] = start.Project;
        }

        return new(ExpectedNpvs(trials.Means), trials.Deviations, trials.Weights, sources, Linear(DiscountOf));
    }

    public double DiscountOf(Start start) => study.Projects[start.Project].Discount(start.Delay);

    public Plan PlanOf(double[] x)
    {
        var funded = Starts.Where(start => start.Share.At(x) > 0).OrderBy(start => start.Project).ToList();
        var shares = funded.ToDictionary(IdOf, start => ShareIn(x, start));
        return new(shares, funded.Where(start => start.Delay > 0).ToDictionary(IdOf, start => start.Delay));
    }

    public double[] PointOf(Plan plan)
    {
        var funded = Starts.Where(start => plan.Funds(IdOf(start)) && plan.DelayOf(IdOf(start)) == start.Delay);
        return PointOf(funded, start => plan.Shares[IdOf(start)]);
    }

    /// <summary>
    /// Funds these starts, each as near to its share as its range allows, and counts their synergies.
    /// </summary>
    public double[] PointOf(IEnumerable<Start> funded, Func<Start, double> share)
    {
        var x = new double[Count];
        foreach (var start in funded)
            start.Share.Set(x, share(start));
        foreach (var (column, members, _) in synergies)
            x[column] = members.All(member => Of(member).Any(start => x[start] == 1)) ? 1 : 0;
        return x;
    }

    private string IdOf(Start start) => study.Projects[start.Project].Id;

    // The least plus the width can miss the greatest share by a rounding, and that must not show.
    private double ShareIn(double[] x, Start start)
    {
        var most = study.Projects[start.Project].Share?.Max ?? 1;
        return start.Share.Extra != None && x[start.Share.Extra] == 1 ? most : Math.Min(start.Share.At(x), most);
    }

    // The projects of which a rule or a prerequisite asks whether they are funded at all.
    private HashSet<string> CountedProjects()
    {
        if (study.Rules.Any(rule => rule.Kind is RuleKind.MaxChanges or RuleKind.MinChanges))
            return [.. study.Projects.Select(project => project.Id)];

        var ruled = study.Rules.Where(rule => rule.AsksWhatIsFunded()).SelectMany(rule => rule.Projects);
        return [.. ruled, .. study.Projects.SelectMany(project => project.Requires)];
    }

    private ShareVariables NewShare(Project project, int column, HashSet<string> counted)
    {
        if (project.Share is not { } range)
            return new(column, 1, None, 0);
        var needsSwitch =
            range.Min > 0
            || project.Mandatory
            || project.Requires.Count > 0
            || project.ExclusiveGroup is not null
            || project.Delay is not null
            || counted.Contains(project.Id);
        if (!needsSwitch)
            return new(None, 0, column, range.Max);
        if (range.Least() == range.Max)
            return new(column, range.Max, None, 0);
        Count++;
        return new(column, range.Least(), Count - 1, range.Max - range.Least());
    }
}
