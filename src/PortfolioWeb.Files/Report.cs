using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files;

/// <summary>Collects what reading finds, so that the user hears of every problem at once.</summary>
internal sealed class Report
{
    private const int MostProblems = 200;

    private readonly List<Problem> problems = [];

    /// <summary>What was skipped or assumed. Nothing is, without a note here.</summary>
    public List<string> Notes { get; } = [];

    public int ProblemCount { get; private set; }

    public void Add(Problem problem)
    {
        if (++ProblemCount <= MostProblems)
            problems.Add(problem);
    }

    public void Note(string source, string note) => Notes.Add($"{source}: {note}");

    public List<Problem> Problems()
    {
        var sorted = problems
            .GroupBy(problem => problem.Source)
            .SelectMany(source => source.OrderBy(problem => problem.Row))
            .ToList();
        if (ProblemCount > MostProblems)
            sorted.Add(new($"There are {ProblemCount - MostProblems:N0} more problems. Mend these first."));
        return sorted;
    }
}
