using Microsoft.AspNetCore.Http.HttpResults;
using PortfolioWeb.Accounts;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Jobs;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Runs;
using PortfolioWeb.Reports;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Api;

internal static class RunEndpoints
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost(
                "/scenarios/{id:guid}/runs",
                async (
                    Guid id,
                    HttpRequest request,
                    ScenarioStore scenarios,
                    RunDispatcher dispatcher,
                    RunStore runs,
                    StudyCache cache
                ) =>
                    await AcceptedAsync(
                        await dispatcher.StartAsync(await scenarios.FindAsync(id).OrMissing("scenario")),
                        request,
                        runs,
                        cache
                    )
            )
            .Needs(Role.Planner)
            .WithSummary("Queues a run. Poll its address, or watch it on the hub.");
        api.MapGet("/scenarios/{id:guid}/runs", async (Guid id, ScenarioStore scenarios, RunStore runs) =>
                (await runs.ListAsync((await scenarios.FindAsync(id).OrMissing("scenario")).Study.Id))
                    .Where(run => run.ScenarioId == id)
                    .Select(run => new RunEntry(
                        run.Id,
                        run.Name,
                        run.State,
                        run.Outcome?.Status,
                        run.Points,
                        run.CreatedAt
                    ))
            )
            .WithSummary("A scenario's runs, newest first.");
        api.MapGet("/runs/{id:guid}", DetailAsync).WithSummary("A run's state and its frontier so far.");
        api.MapPost(
                "/runs/{id:guid}/cancel",
                async (Guid id, HttpRequest request, RunDispatcher dispatcher, RunStore runs, StudyCache cache) =>
                {
                    await dispatcher.CancelAsync(id);
                    return await AcceptedAsync(id, request, runs, cache);
                }
            )
            .Needs(Role.Planner)
            .WithSummary("Stops a run, keeping what it has found. Does nothing to one that has ended.");
        api.MapDelete("/runs/{id:guid}", async (Guid id, RunStore runs) =>
            {
                await runs.DeleteAsync((await runs.FindAsync(id).OrMissing("run")).Id);
                return TypedResults.NoContent();
            })
            .Needs(Role.Planner)
            .WithSummary("Deletes a run, unless a decision rests on it.");
        api.MapGet(
                "/runs/{id:guid}/points/{key}",
                async (Guid id, string key, double? goal, RunStore runs, StudyCache cache) =>
                {
                    var view = await ViewAsync(id, key, null, runs, cache);
                    return PointDetail.Of(
                        view.Selected!,
                        await cache.AnalystAsync(view.Run),
                        goal is null || double.IsFinite(goal.Value)
                            ? goal
                            : throw new BadInputException("Give a number.", "goal")
                    );
                }
            )
            .WithSummary(
                "One portfolio explained: ranges, parts of the risk, use of limits, and the chance of reaching a goal."
            );
        api.MapPost("/runs/{id:guid}/what-if", WhatIfAsync)
            .WithSummary("Solves a variation of a finished run, within seconds, and stores nothing.");
        api.MapPost("/runs/{id:guid}/plan", PlanAsync)
            .Accepts<PlanUpload>("multipart/form-data")
            .WithSummary("Holds an uploaded plan against a run's frontier, and stores nothing.");
        api.MapPost(
                "/runs/{id:guid}/upgrades",
                async (
                    Guid id,
                    UpgradeRequest asked,
                    HttpRequest request,
                    UpgradeStudies upgrades,
                    RunStore runs,
                    StudyCache cache
                ) =>
                    await AcceptedAsync(
                        await upgrades.StartAsync(await runs.FindAsync(id).OrMissing("run"), asked),
                        request,
                        runs,
                        cache
                    )
            )
            .Needs(Role.Planner)
            .WithSummary(
                "Makes a study of projects from a run on sensors, with a project for each upgrade, and queues its frontier."
            );
        api.MapGet(
                "/runs/{id:guid}/export.{format}",
                async (
                    Guid id,
                    string format,
                    string? point,
                    string? tolerance,
                    string? show,
                    RunStore runs,
                    StudyCache cache,
                    Uploads uploads
                ) =>
                {
                    if (await runs.FindAsync(id) is { Study.Kind: not null } other)
                    {
                        var report = Kinds.AnalysisReport.Of(
                            other,
                            (await cache.StudyAsync(other.Study.VersionId)).Analysis!,
                            show
                        ) ?? throw new StaleException($"The run has no result{(other.IsActive ? " yet" : "")}.");
                        return
                            (point ?? tolerance) is not null || (show ?? report.Findings.Focus) != report.Findings.Focus
                            ? throw new BadInputException(
                                $"This kind of study takes only \"show\", with one of: {string.Join(", ", report.Findings.Focuses.Select(focus => focus.Value))}."
                            )
                            : await Downloads.ReportAsync(uploads, report, format);
                    }

                    var view = await ViewAsync(id, point, tolerance, runs, cache);
                    return await Downloads.ReportAsync(
                        uploads,
                        ResultReport.Of(
                            view.Run,
                            await cache.AnalystAsync(view.Run),
                            view.Selected!.Portfolio,
                            view.Tolerance
                        ),
                        format
                    );
                }
            )
            .ProducesReports()
            .WithSummary(
                "The result as xlsx, csv or html, with one point in detail: by default the best within the tolerance."
            );
    }

    public static async Task<Accepted<RunDetail>> AcceptedAsync(
        Guid id,
        HttpRequest request,
        RunStore runs,
        StudyCache cache
    ) => TypedResults.Accepted($"{request.PathBase}/api/runs/{id}", await DetailAsync(id, runs, cache));

    /// <summary>A run with a portfolio selected, as its page would have it.</summary>
    public static async Task<FrontierView> ViewAsync(
        Guid id,
        string? point,
        string? tolerance,
        RunStore runs,
        StudyCache cache
    )
    {
        var run = await runs.FindAsync(id).OrMissing("run");
        if (run.Study.Kind is not null)
        {
            throw new StaleException(
                "This run is not of a selection of projects, so it has no portfolios. Its answer is the run's \"result\"."
            );
        }
        if (
            tolerance is not (null or FrontierView.NoTolerance)
            && FrontierView.ToleranceOf(tolerance, run with { Choices = run.Choices with { RiskTolerance = null } })
                is null
        )
        {
            throw new BadInputException(
                $"Give an amount of 0 or more, or \"{FrontierView.NoTolerance}\".",
                "tolerance"
            );
        }

        var view = new FrontierView(
            run,
            await cache.StudyAsync(run.Study.VersionId),
            point,
            FrontierView.ToleranceOf(tolerance, run)
        );
        return view.Selected is null
                ? throw new StaleException($"The run has no portfolios{(run.IsActive ? " yet" : "")}.")
            : view.PointIsGone
                ? throw new MissingException(
                    "The run has no point with that key. A better portfolio may have replaced it."
                )
            : view;
    }

    private static async Task<RunDetail> DetailAsync(Guid id, RunStore runs, StudyCache cache)
    {
        var run = await runs.FindAsync(id).OrMissing("run");
        return RunDetail.Of(run, await cache.StudyAsync(run.Study.VersionId));
    }

    private static RunPoint Unbounded(Portfolio portfolio) =>
        RunPoint.Of(SavedPoint.Of(portfolio with { Bound = null, Gap = null }));

    private static async Task<PlanVerdict> PlanAsync(
        Guid id,
        HttpContext http,
        RunStore runs,
        StudyCache cache,
        Uploads uploads
    )
    {
        var run = (await ViewAsync(id, null, null, runs, cache)).Run;
        var analyst = await cache.AnalystAsync(run);
        using var staged = await new UploadForm(http).StageAsync(uploads);
        var (plan, notes) = PlanFile.Read(
            staged.Files is [var only] ? only : throw new BadInputException("A plan is one file. Send only that."),
            analyst.Study
        );
        var ranked = RankedPlan.Of(analyst.Study, RankedPlan.Costs(analyst.Study).FirstOrDefault());
        return new(
            Unbounded(analyst.Score(plan)),
            analyst.Audit.Breaches(plan),
            RunPoint.Of(SavedPoint.Of(Frontiers.Nearest(run.Frontier(), plan))),
            Unbounded(analyst.Score(ranked)),
            notes
        );
    }

    private static async Task<WhatIfAnswer> WhatIfAsync(
        Guid id,
        WhatIfRequest body,
        RunStore runs,
        StudyCache cache,
        Advice advice,
        CancellationToken cancel
    )
    {
        var view = await ViewAsync(id, body.Point, null, runs, cache);
        if (view.Run.IsActive)
            throw new StaleException("The run is still under way. Wait for it, or cancel it to use what it has found.");

        var change = new WhatIf
        {
            ForceIn = ScenarioChoices.Whole(body.ForceIn ?? [], "forceIn"),
            ForceOut = ScenarioChoices.Whole(body.ForceOut ?? [], "forceOut"),
            ScaleLimits = body.ScaleLimits ?? new Dictionary<string, double>(),
        };
        var changed = change.ApplyTo(
            view.Run.Solved with
            {
                RiskTolerance = body.RiskTolerance ?? view.HeldRisk,
            },
            view.Study
        );
        var consultation = advice.About(view.Run, await cache.AnalystAsync(view.Run));
        var from = view.Selected!.Portfolio;
        var effect = await consultation.AskAsync(
            adviser => adviser.EffectOf(changed, from, view.HeldRisk, changed.RiskTolerance, cancel),
            cancel
        );
        var frontier = effect.To is null
            ? new(effect.IsProven ? SolutionStatus.Infeasible : SolutionStatus.Unknown, [])
            : await consultation.AskAsync(
                adviser => adviser.Frontier(changed, effect, changed.RiskTolerance, null, cancel),
                cancel
            );
        var swaps = from.Plan().To((effect.To ?? from).Plan());
        return new(
            RunPoint.Of(view.Selected),
            Unbounded(effect.Baseline),
            effect.To is null ? null : Unbounded(effect.To),
            effect.IsProven,
            effect.IsOverTolerance,
            swaps.Added,
            swaps.Dropped,
            swaps.Moved,
            frontier.Status,
            frontier.Points.Select(point => RunPoint.Of(SavedPoint.Of(point))),
            effect.Conflict,
            ScenarioChoices.Of(changed)
        );
    }
}
