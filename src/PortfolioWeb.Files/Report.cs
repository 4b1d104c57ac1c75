using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files;

/// <summary>Collects what reading finds, so that the user hears of every problem at once.</summary>
internal sealed class Report
{
    private const int MostProblems = 200;

    private readonly List<Problem> problems = [];

    /// <summary>Everything that was skipped or assumed, so that neither happens silently.</summary>
    public List<string> Notes { get; } = [];

    public int ProblemCount { get; private set; }

    public void Add(Problem problem)
    {
        ProblemCount++;
        if (ProblemCount <= MostProblems)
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
