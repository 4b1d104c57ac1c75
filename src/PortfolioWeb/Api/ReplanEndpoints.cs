using Microsoft.AspNetCore.Http.HttpResults;
using PortfolioWeb.Accounts;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Jobs;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Api;

/// <summary>The routes for revising a plan, and for testing it under stress.</summary>
internal static class ReplanEndpoints
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/decisions/{id:guid}/replan", ReplanAsync)
            .Needs(Role.Planner)
            .WithSummary(
                "Saves a scenario on the study's latest version with the decision as its baseline, and runs it."
            );
        api.MapGet("/runs/{id:guid}/changes", ChangesAsync)
            .WithSummary("For a run with a baseline: the best plan within each number of changes.");
        api.MapGet("/runs/{id:guid}/release", ReleaseAsync)
            .WithSummary("Which started projects are no longer worth finishing.");
        api.MapGet("/runs/{id:guid}/alternatives", AlternativesAsync)
            .WithSummary(
                "The next best plans that each differ in some projects from a portfolio, and from each other."
            );
        api.MapGet("/bridge", BridgeAsync)
            .WithSummary("From one run's or decision's value to another's, in steps that add up.");
        api.MapPost("/runs/{id:guid}/tornado", TornadoAsync)
            .Needs(Role.Planner)
            .WithSummary("Queues a run that ranks the drivers of one portfolio, and finds their switching values.");
        api.MapPost("/runs/{id:guid}/ranking", FollowAsync)
            .Needs(Role.Planner)
            .WithSummary(
                "Queues a run that funds down a ranking, and sets the best plan for the same money beside it."
            );
        api.MapPost("/runs/{id:guid}/sweep", SweepAsync)
            .Needs(Role.Planner)
            .WithSummary("Queues a run that finds the best value over one or two drivers, or the cap on risk.");
    }

    /// <exception cref="MissingException">The id names no run or decision with such a portfolio.</exception>
    public static async Task<BridgeStory> StoryAsync(
        Replanning replanning,
        Guid from,
        string? point,
        string name,
        BridgeEnd to
    )
    {
        var start = await EndAsync(replanning, from, point);
        return Bridge.WhyNot(start.End, to) is { } why
            ? throw new BadInputException(why, "from")
            : new(start.Name, start.End, name, to);
    }

    private static async Task<(string Name, BridgeEnd End)> EndAsync(Replanning replanning, Guid id, string? point) =>
        await replanning.EndAsync(id, point)
        ?? throw new MissingException($"{id} is no run or decision with such a portfolio.");

    private static async Task<BridgeEntry> BridgeAsync(
        Guid from,
        Guid to,
        string? fromPoint,
        string? toPoint,
        Replanning replanning
    )
    {
        var (name, end) = await EndAsync(replanning, to, toPoint);
        return (await StoryAsync(replanning, from, fromPoint, name, end)).Entry();
    }

    private static async Task<Accepted<RunDetail>> ReplanAsync(
        Guid id,
        HttpRequest request,
        DecisionStore decisions,
        Replanning replanning,
        RunDispatcher dispatcher,
        RunStore runs,
        StudyCache cache
    )
    {
        var decision = await decisions.FindAsync(id).OrMissing("decision");
        var (choices, problems) = await replanning.ChoicesFromAsync(decision);
        BadInputException.ThrowIfAny(problems);
        var scenario = await replanning.AddScenarioAsync(decision, choices);
        return await RunEndpoints.AcceptedAsync(await dispatcher.StartAsync(scenario), request, runs, cache);
    }

    private static async Task<ChangesAnswer> ChangesAsync(
        Guid id,
        RunStore runs,
        StudyCache cache,
        Replanning replanning,
        Advice advice,
        CancellationToken cancel
    )
    {
        var view = await RunEndpoints.EndedAsync(id, null, runs, cache);
        if (view.Run.Choices.Baseline is null)
            throw new StaleException("The run has no baseline. Re-plan from a decision, or give its scenario one.");

        var analyst = await cache.AnalystAsync(view.Run);
        var (approved, gone) = await replanning.ApprovedAsync(view.Run, view.Study);
        List<ChangeEntry> plans = [];
        await advice
            .About(view.Run, analyst)
            .AskEachAsync(
                adviser => ChangePoint.Curve(adviser, view.Tolerance, cancel),
                point => plans.Add(ChangeEntry.Of(point, approved)),
                cancel
            );
        return new(
            analyst.Score(approved).Value(),
            analyst.Audit.Breaches(approved),
            gone.Select(one => one.Id),
            plans
        );
    }

    private static async Task<AlternativesAnswer> AlternativesAsync(
        Guid id,
        string? point,
        RunStore runs,
        StudyCache cache,
        Advice advice,
        CancellationToken cancel,
        int count = 3,
        int differ = 1
    )
    {
        var view = await RunEndpoints.EndedAsync(id, point, runs, cache);
        if (Alternative.WhyNot(count, differ, "count", "differ") is { } wrong)
            throw new BadInputException([wrong]);

        var chosen = view.Selected!.Portfolio.Plan();
        List<Alternative> found = [];
        await advice
            .About(view.Run, await cache.AnalystAsync(view.Run))
            .AskEachAsync(
                adviser => Alternative.To(chosen, count, differ, adviser, view.HeldRisk, cancel),
                found.Add,
                cancel
            );
        var plans = found.Select(one => one.Portfolio).OfType<Engine.Risk.Portfolio>();
        return new(plans.Select(plan => RunEndpoints.Unbounded(plan, view.Run)), found.TrueForAll(one => one.IsProven));
    }

    private static async Task<ReleaseAnswer> ReleaseAsync(
        Guid id,
        RunStore runs,
        StudyCache cache,
        Advice advice,
        CancellationToken cancel
    )
    {
        var view = await RunEndpoints.EndedAsync(id, null, runs, cache);
        var consultation = advice.About(view.Run, await cache.AnalystAsync(view.Run));
        var release = await consultation.AskAsync(adviser => Release.Of(adviser, view.HeldRisk, cancel), cancel)
            ?? throw new StaleException("No portfolio is within the risk tolerance.");
        return new(release.Stopped, release.Best.Value() - release.Kept?.Value(), release.IsProven);
    }

    private static async Task<Accepted<RunDetail>> TornadoAsync(
        Guid id,
        TornadoRequest body,
        HttpRequest request,
        RunDispatcher dispatcher,
        RunStore runs,
        StudyCache cache
    )
    {
        var view = await RunEndpoints.EndedAsync(id, body.Point, runs, cache);
        var queued = await dispatcher.InquireAsync(
            view.Run,
            view.Study,
            view.TornadoOf(Limit.Selection(body.Projects))
        );
        return await RunEndpoints.AcceptedAsync(queued, request, runs, cache);
    }

    private static async Task<Accepted<RunDetail>> FollowAsync(
        Guid id,
        FollowRequest body,
        HttpRequest request,
        RunDispatcher dispatcher,
        RunStore runs,
        StudyCache cache
    )
    {
        var view = await RunEndpoints.EndedAsync(id, null, runs, cache);
        var follow = new Follow(new(body.Column, body.HighestFirst, body.WhenShort), body.KeepTop);
        var queued = await dispatcher.InquireAsync(view.Run, view.Study, follow);
        return await RunEndpoints.AcceptedAsync(queued, request, runs, cache);
    }

    private static async Task<Accepted<RunDetail>> SweepAsync(
        Guid id,
        SweepRequest body,
        HttpRequest request,
        RunDispatcher dispatcher,
        RunStore runs,
        StudyCache cache
    )
    {
        var view = await RunEndpoints.EndedAsync(id, body.Point, runs, cache);
        var axes = ScenarioChoices
            .Whole(body.Axes, "axes")
            .Select(axis => new SweepAxis(axis.Driver, axis.From, axis.To, axis.Steps, Limit.Selection(axis.Projects)));
        var sweep = new Sweep([.. axes], view.Selected!.Portfolio.Plan(), view.HeldRisk);
        var queued = await dispatcher.InquireAsync(view.Run, view.Study, sweep);
        return await RunEndpoints.AcceptedAsync(queued, request, runs, cache);
    }
}
