using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine;

/// <summary>
/// Compiling the solver takes longer than most solves, so it is done on a spare core while the input is read.
/// </summary>
internal static class WarmUp
{
    public static void Start() => new Thread(Solve) { IsBackground = true }.Start();

    private static void Solve()
    {
        var projects = Enumerable
            .Range(1, 9)
            .Select(i => new Project
            {
                Id = $"{i}",
                Value = new NormalValue(5 + (i * 7 % 11), 2 + (i * 3 % 7)),
                Use = [3 + (i * 5 % 8)],
            });
        var study = new Study
        {
            Projects = [.. projects],
            Resources = [new("cost")],
            Limits = [new("cost", null, null, 30)],
            Settings = new() { Trials = 16 },
        };
        Solver.Solve(study, Simulation.Simulator.Run(study).Trials, new FrontierQuestion(5), new() { Threads = 1 });
    }
}
