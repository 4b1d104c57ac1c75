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
        Projects = [ProjectOf("A", npv: 10, cost: 6), ProjectOf("B", npv: 9, cost: 5), ProjectOf("C", npv: 7, cost: 5)],
        Resources = [new("cost")],
        Limits = [new("cost", null, null, 10)],
        Settings = new() { Trials = 16 },
    };

    private readonly Lock gate = new();
    private (DateTime At, Task<bool> Passed)? solve;

    public static void Map(RouteGroupBuilder health)
    {
        // These routes answer before any cookie is looked up, because that would need the database.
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

    private static Project ProjectOf(string id, double npv, double cost) =>
        new()
        {
            Id = id,
            Value = new NormalValue(npv, 2),
            Use = [cost],
        };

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

        if (!await database.IsReachableAsync(cancel))
            return "Unhealthy: the database does not answer.";
        return await passed ? null : "Unhealthy: the solver failed a small study.";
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
