using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>One way to fund a project.</summary>
/// <param name="Option">Its place among the solver's choices.</param>
internal readonly record struct Start(int Option, int Project, int Delay);

/// <summary>
/// A study as yes-or-no choices: every project on time, in the study's order, then the late starts, then one for
/// each synergy. The solver takes them all for projects.
/// </summary>
internal sealed class Options
{
    private readonly Study study;
    private readonly ILookup<int, Start> byProject;
    private readonly List<(int[] Members, double Npv)> synergies;

    public Options(Study study)
    {
        (this.study, Timetable, Positions) = (study, new(study), study.Positions());
        Starts = [.. study.Projects.Select((_, i) => new Start(i, i, 0))];
        foreach (var (i, project) in study.Projects.Index())
        {
            foreach (var delay in Timetable.DelaysOf(project).Skip(1))
                Starts.Add(new(Starts.Count, i, delay));
        }

        byProject = Starts.ToLookup(start => start.Project);
        synergies = [.. study.Rules.Where(rule => rule.Kind == RuleKind.Synergy).Select(rule => (rule.Projects.Select(id => Positions[id]).ToArray(), rule.Npv ?? 0))];
    }

    public Timetable Timetable { get; }

    public Dictionary<string, int> Positions { get; }

    public List<Start> Starts { get; }

    public int Count => Starts.Count + synergies.Count;

    /// <summary>Σ plus − Σ minus ≤ limit.</summary>
    public static Row Difference(IEnumerable<int> plus, IEnumerable<int> minus, int limit)
    {
        int[] added = [.. plus], taken = [.. minus];
        return new([.. added, .. taken], [.. added.Select(_ => 1.0), .. taken.Select(_ => -1.0)], limit);
    }

    /// <summary>The options that fund a project, at most so late.</summary>
    public IEnumerable<int> Of(int project, int latest = int.MaxValue) => byProject[project].Where(start => start.Delay <= latest).Select(start => start.Option);

    public IEnumerable<int> DelaysOf(int project) => byProject[project].Select(start => start.Delay);

    /// <summary>What holds by definition: a project starts once, and a synergy counts exactly when all its projects are funded.</summary>
    public IEnumerable<Row> Definitions() =>
    [
        .. byProject.Where(starts => starts.Count() > 1).Select(starts => Difference(Of(starts.Key), [], 1)),
        .. synergies.SelectMany((synergy, k) => synergy.Members.Select(i => Difference([Starts.Count + k], Of(i), 0))
            .Append(Difference(synergy.Members.SelectMany(i => Of(i)), [Starts.Count + k], synergy.Members.Length - 1))),
    ];

    /// <exception cref="BadInputException">Late starts make the study too large.</exception>
    public Trials Expand(Trials trials)
    {
        if (Count == study.Projects.Count)
            return trials;
        if (Count > SizeLimits.Options || (long)Starts.Count * trials.Count > 2 * SizeLimits.TrialCells)
        {
            throw new BadInputException(
                $"Late starts and synergies make {Count:N0} choices over {trials.Count:N0} trials. The limits are {SizeLimits.Options:N0} choices and {2 * SizeLimits.TrialCells:N0} values. Allow shorter delays, or use fewer trials.",
                "max delay");
        }

        var certain = new double[trials.Count];
        return new(
            [.. Starts.Select(start => Discount(start) * trials.Means[start.Project]), .. synergies.Select(synergy => synergy.Npv)],
            [.. Starts.Select(start => Scaled(trials.Deviations[start.Project], Discount(start))), .. synergies.Select(_ => certain)],
            trials.Weights);

        double Discount(Start start) => study.Projects[start.Project].Discount(start.Delay);

        static double[] Scaled(double[] column, double factor) => factor == 1 ? column : Array.ConvertAll(column, value => factor * value);
    }

    public Plan PlanOf(bool[] chosen)
    {
        var starts = Starts.Where(start => chosen[start.Option]).OrderBy(start => start.Project).ToList();
        return new(
            starts.ToDictionary(start => study.Projects[start.Project].Id, _ => 1.0),
            starts.Where(start => start.Delay > 0).ToDictionary(start => study.Projects[start.Project].Id, start => start.Delay));
    }

    public bool[] ChoicesOf(Plan plan) =>
    [
        .. Starts.Select(start => study.Projects[start.Project].Id is var id && plan.Funds(id) && plan.DelayOf(id) == start.Delay),
        .. synergies.Select(synergy => synergy.Members.All(i => plan.Funds(study.Projects[i].Id))),
    ];
}
