using System.Globalization;
using Microsoft.AspNetCore.Http.HttpResults;
using PortfolioWeb.Accounts;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Jobs;
using PortfolioWeb.Kinds.Inquiries;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Api;

/// <summary>With this probability, every ceiling on the resource is multiplied by the factor.</summary>
internal sealed record BudgetEntry(string Resource, double Factor, double Probability)
{
    public static BudgetEntry Of(BudgetLevel level) => new(level.Resource, level.Factor, level.Probability);
}

/// <param name="Budgets">By default the study's own, or else 80%, 90%, 100% and 110%, equally likely.</param>
internal sealed record RankRequest(IReadOnlyList<BudgetEntry>? Budgets = null);

/// <summary>The routes for a priority list.</summary>
internal static class PriorityEndpoints
{
    // As on the page, what takes longer than this belongs in the queue.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/runs/{id:guid}/rank", QueueAsync)
            .Needs(Role.Planner)
            .WithSummary("Queues a run that finds one priority list for all the budgets that might be granted.");
        api.MapGet("/runs/{id:guid}/priority-list.{format}", ExportAsync)
            .ProducesReports()
            .WithSummary(
                "Works out a quick priority list, and exports it. Each budget is RESOURCE:FACTOR:PROBABILITY."
            );
    }

    /// <param name="budgets">Null for the study's own.</param>
    public static string ExportAddress(Guid run, string ending, IEnumerable<BudgetLevel>? budgets)
    {
        var query = (budgets ?? []).Select(level =>
            KeyValuePair.Create("budget", (string?)$"{level.Resource}:{level.Factor:R}:{level.Probability:R}")
        );
        return $"api/runs/{run}/priority-list.{ending}{QueryString.Create(query)}";
    }

    private static async Task<Accepted<RunDetail>> QueueAsync(
        Guid id,
        RankRequest body,
        HttpRequest request,
        RunDispatcher dispatcher,
        RunStore runs,
        StudyCache cache
    )
    {
        var view = await RunEndpoints.EndedAsync(id, null, runs, cache);
        var levels = ScenarioChoices
            .Whole(body.Budgets ?? [], "budgets")
            .Select(entry => new BudgetLevel(entry.Resource, entry.Factor, entry.Probability));
        var list = body.Budgets is null ? PriorityList.For(view.Run.Solved.ApplyTo(view.Study)) : new([.. levels]);
        var queued = await dispatcher.InquireAsync(view.Run, view.Study, list);
        return await RunEndpoints.AcceptedAsync(queued, request, runs, cache);
    }

    private static async Task<IResult> ExportAsync(
        Guid id,
        string format,
        string[]? budget,
        RunStore runs,
        StudyCache cache,
        Advice advice,
        Uploads uploads,
        CancellationToken cancel
    )
    {
        var view = await RunEndpoints.EndedAsync(id, null, runs, cache);
        var analyst = await cache.AnalystAsync(view.Run);
        var simulated = analyst.Scenario;
        var list = budget is [_, ..] ? new([.. budget.Select(LevelOf)]) : PriorityList.For(simulated.Seen);
        var solution = await advice.About(view.Run, analyst).AskAsync(_ => Solve(), cancel);
        if (solution.Stopped)
            throw new StaleException("This list takes long to work out. Queue it as a run, and export that.");
        if (solution.Result is not { } result)
            throw new BadInputException(solution.Explanation!, "budget");

        var report = InquiryReport.About(view.Run, view.Study, list, result, solution.Warnings);
        return await Downloads.ReportAsync(uploads, report, format);

        Solution Solve()
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            stop.CancelAfter(Patience);
            return ScenarioSolver.Inquire(list, simulated, _ => { }, stop.Token);
        }
    }

    private static BudgetLevel LevelOf(string text)
    {
        if (
            text.Split(':') is [_, .., var factorText, var probabilityText] parts
            && double.TryParse(factorText, CultureInfo.InvariantCulture, out var factor)
            && double.TryParse(probabilityText, CultureInfo.InvariantCulture, out var probability)
        )
        {
            return new(string.Join(':', parts[..^2]), factor, probability);
        }

        var message = $"\"{text}\" is not RESOURCE:FACTOR:PROBABILITY. Write it like capex:0.8:0.25.";
        throw new BadInputException(message, "budget");
    }
}
