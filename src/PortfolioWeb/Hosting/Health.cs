using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Jobs.Solvers;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Hosting;

/// <summary>Whether the server lives, and whether it can do its job.</summary>
internal sealed class Health(Database database, SolverPool solvers, Settings settings)
{
    private static readonly TimeSpan SolveEvery = TimeSpan.FromSeconds(30);

    // Of the pairs that fit, B and C are worth most: 16.
    private static readonly Study Known = new()
    {
        Projects =
        [
            .. new[] { ("A", 10, 6), ("B", 9, 5), ("C", 7, 5) }.Select(row => new Project
            {
                Id = row.Item1,
                Value = new NormalValue(row.Item2, 2),
                Use = [row.Item3],
            }),
        ],
        Resources = [new("cost")],
        Limits = [new("cost", null, null, 10)],
        Settings = new() { Trials = 16 },
    };

    private readonly Lock gate = new();
    private (DateTime At, Task<bool> Passed)? solve;

    public static void Map(RouteGroupBuilder health)
    {
        // Before any cookie is looked up, which would need the database.
        health.AllowAnonymous().ShortCircuit().WithTags("Health");
        health
            .MapGet("", async (Database database, CancellationToken cancel) =>
                Answer(await database.IsReachableAsync(cancel) ? null : "Unhealthy")
            )
            .WithSummary("200 while the server can reach its database, otherwise 503.");
        health.MapGet("/live", () => Answer(null)).WithSummary("200 while the process answers.");
        health
            .MapGet("/ready", async (Health checks, CancellationToken cancel) =>
                Answer(await checks.FaultAsync(cancel))
            )
            .WithSummary(
                "200 while the database answers and a small study is solved correctly, otherwise 503 with what failed."
            );
    }

    private static IResult Answer(string? fault) =>
        Results.Text(
            fault ?? "Healthy",
            statusCode: fault is null ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable
        );

    private async Task<string?> FaultAsync(CancellationToken cancel)
    {
        Task<bool> passed;
        lock (gate)
        {
            // Anyone may ask, so asking must not cost a solve each time.
            if (solve is not var (at, last) || (last.IsCompleted && DateTime.UtcNow - at > SolveEvery))
                solve = (DateTime.UtcNow, Task.Run(SolvesAsync, CancellationToken.None));
            passed = solve.Value.Passed;
        }

        return !await database.IsReachableAsync(cancel) ? "Unhealthy: the database does not answer."
            : !await passed ? "Unhealthy: the solver failed a small study."
            : null;
    }

    private async Task<bool> SolvesAsync()
    {
        try
        {
            using var patience = new CancellationTokenSource(SolveEvery);
            var choices = new Scenario { Points = 3 };
            var solution =
                settings.RunsAtOnce == 0
                    ? ScenarioSolver.Solve(Known, choices, new FrontierQuestion(choices.Points), null, patience.Token)
                    : await solvers.SolveAsync(Known, choices, _ => { }, patience.Token);
            return solution is { Status: SolutionStatus.Optimal, MaxExpectedNpv: 16 };
        }
        catch (SolverException)
        {
            return false;
        }
    }
}
