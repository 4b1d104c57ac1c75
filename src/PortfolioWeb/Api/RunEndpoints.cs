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
        api.MapPost("/scenarios/{id:guid}/runs", StartAsync)
            .Needs(Role.Planner)
            .WithSummary("Queues a run. Poll its address, or watch it on the hub.");
        api.MapGet("/scenarios/{id:guid}/runs", ListAsync).WithSummary("A scenario's runs, newest first.");
        api.MapGet("/runs/{id:guid}", DetailAsync).WithSummary("A run's state and its frontier so far.");
        api.MapPost("/runs/{id:guid}/cancel", CancelAsync)
            .Needs(Role.Planner)
            .WithSummary("Stops a run, keeping what it has found. Does nothing to one that has ended.");
        api.MapDelete("/runs/{id:guid}", DeleteAsync)
            .Needs(Role.Planner)
            .WithSummary("Deletes a run, unless a decision rests on it.");
        api.MapGet("/runs/{id:guid}/points/{key}", PointAsync)
            .WithSummary(
                "One portfolio explained: ranges, parts of the risk, use of limits, and the chance of reaching a goal."
            );
        api.MapPost("/runs/{id:guid}/what-if", WhatIfAsync)
            .WithSummary("Solves a variation of a finished run, within seconds, and stores nothing.");
        api.MapGet("/runs/{id:guid}/weights", WeightsAsync)
            .WithSummary(
                "How a portfolio of the greatest score depends on the weights, within their ranges and beyond."
            );
        api.MapPost("/runs/{id:guid}/plan", PlanAsync)
            .Accepts<PlanUpload>("multipart/form-data")
            .WithSummary("Holds an uploaded plan against a run's frontier, and stores nothing.");
        api.MapPost("/runs/{id:guid}/upgrades", UpgradesAsync)
            .Needs(Role.Planner)
            .WithSummary(
                "Makes a study of projects from a run on sensors, with a project for each upgrade, "
                    + "and queues its frontier."
            );
        api.MapGet("/runs/{id:guid}/export.{format}", ExportAsync)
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
                "This run is not of a selection of projects, so it has no portfolios. "
                    + "Its answer is the run's \"result\"."
            );
        }

        if (tolerance is not (null or FrontierView.NoTolerance) && run.Choices.OtherAxis() is { } other)
            throw new BadInputException($"This run has {other} in place of risk. Leave this out.", "tolerance");

        // Text that cannot be read falls back on the run's own tolerance, so it is tried on a run that has none.
        var withoutOwn = run with { Choices = run.Choices with { RiskTolerance = null } };
        if (
            tolerance is not (null or FrontierView.NoTolerance)
            && FrontierView.ToleranceOf(tolerance, withoutOwn) is null
        )
        {
            throw new BadInputException(
                $"Give an amount of 0 or more, or \"{FrontierView.NoTolerance}\".",
                "tolerance"
            );
        }

        var study = await cache.StudyAsync(run.Study.VersionId);
        var view = new FrontierView(run, study, point, FrontierView.ToleranceOf(tolerance, run));
        if (view.Selected is null)
            throw new StaleException($"The run has no portfolios{(run.IsActive ? " yet" : "")}.");
        if (view.PointIsGone)
            throw new MissingException("The run has no point with that key. A better portfolio may have replaced it.");
        return view;
    }

    private static async Task<Accepted<RunDetail>> StartAsync(
        Guid id,
        HttpRequest request,
        ScenarioStore scenarios,
        RunDispatcher dispatcher,
        RunStore runs,
        StudyCache cache
    )
    {
        var scenario = await scenarios.FindAsync(id).OrMissing("scenario");
        var runId = await dispatcher.StartAsync(scenario);
        return await AcceptedAsync(runId, request, runs, cache);
    }

    private static async Task<IEnumerable<RunEntry>> ListAsync(Guid id, ScenarioStore scenarios, RunStore runs)
    {
        var scenario = await scenarios.FindAsync(id).OrMissing("scenario");
        var ofStudy = await runs.ListAsync(scenario.Study.Id);
        return ofStudy
            .Where(run => run.ScenarioId == id)
            .Select(run => new RunEntry(run.Id, run.Name, run.State, run.Outcome?.Status, run.Points, run.CreatedAt));
    }

    private static async Task<Accepted<RunDetail>> CancelAsync(
        Guid id,
        HttpRequest request,
        RunDispatcher dispatcher,
        RunStore runs,
        StudyCache cache
    )
    {
        await dispatcher.CancelAsync(id);
        return await AcceptedAsync(id, request, runs, cache);
    }

    private static async Task<NoContent> DeleteAsync(Guid id, RunStore runs)
    {
        var run = await runs.FindAsync(id).OrMissing("run");
        await runs.DeleteAsync(run.Id);
        return TypedResults.NoContent();
    }

    private static async Task<PointDetail> PointAsync(
        Guid id,
        string key,
        double? goal,
        RunStore runs,
        StudyCache cache
    )
    {
        var view = await ViewAsync(id, key, null, runs, cache);
        var analyst = await cache.AnalystAsync(view.Run);
        if (goal is { } level && !double.IsFinite(level))
            throw new BadInputException("Give a number.", "goal");
        return PointDetail.Of(view.Selected!, analyst, goal);
    }

    private static async Task<Accepted<RunDetail>> UpgradesAsync(
        Guid id,
        UpgradeRequest asked,
        HttpRequest request,
        UpgradeStudies upgrades,
        RunStore runs,
        StudyCache cache
    )
    {
        var sensorRun = await runs.FindAsync(id).OrMissing("run");
        var runId = await upgrades.StartAsync(sensorRun, asked);
        return await AcceptedAsync(runId, request, runs, cache);
    }

    private static async Task<IResult> ExportAsync(
        Guid id,
        string format,
        string? point,
        string? tolerance,
        string? show,
        Guid? from,
        RunStore runs,
        StudyCache cache,
        Replanning replanning,
        Uploads uploads
    )
    {
        if (await runs.FindAsync(id) is ({ Study.Kind: not null } or { Choices.Inquiry: not null }) and { } other)
        {
            var analysisReport = await AnalysisReportAsync(
                other,
                show,
                asksForPortfolio: (point ?? tolerance) is not null || from is not null,
                cache
            );
            return await Downloads.ReportAsync(uploads, analysisReport, format);
        }

        var view = await ViewAsync(id, point, tolerance, runs, cache);
        var analyst = await cache.AnalystAsync(view.Run);
        const string Name = "This portfolio";
        var chosen = view.Selected!.Portfolio;
        var bridge = from is { } earlier
            ? await ReplanEndpoints.StoryAsync(
                replanning,
                earlier,
                null,
                Name,
                new(view.Study, view.Run.Solved, chosen.Plan())
            )
            : await replanning.FromApprovedAsync(view.Run, chosen, Name);
        var report = ResultReport.Of(view.Run, analyst, chosen, view.Tolerance) with { Bridge = bridge };
        return await Downloads.ReportAsync(uploads, report, format);
    }

    private static async Task<Kinds.FindingsReport> AnalysisReportAsync(
        SavedRun run,
        string? show,
        bool asksForPortfolio,
        StudyCache cache
    )
    {
        var study = await cache.StudyAsync(run.Study.VersionId);
        Kinds.FindingsReport? report = study.Analysis is { } analysis
            ? Kinds.AnalysisReport.Of(run, analysis, show)
            : Kinds.Inquiries.InquiryReport.Of(run, study);
        if (report is null)
            throw new StaleException($"The run has no result{(run.IsActive ? " yet" : "")}.");
        if (study.Analysis is null && (asksForPortfolio || show is not null))
            throw new BadInputException("This run has one result. Leave out the query.");
        if (asksForPortfolio || (show is not null && show != report.Findings.Focus))
        {
            var choices = string.Join(", ", report.Findings.Focuses.Select(focus => focus.Value));
            throw new BadInputException($"This kind of study takes only \"show\", with one of: {choices}.");
        }

        return report;
    }

    private static async Task<RunDetail> DetailAsync(Guid id, RunStore runs, StudyCache cache)
    {
        var run = await runs.FindAsync(id).OrMissing("run");
        return RunDetail.Of(run, await cache.StudyAsync(run.Study.VersionId));
    }

    public static RunPoint Unbounded(Portfolio portfolio, SavedRun run) =>
        RunPoint.Of(SavedPoint.Of(portfolio with { Bound = null, Gap = null }), run.Choices);

    public static async Task<FrontierView> EndedAsync(Guid id, string? point, RunStore runs, StudyCache cache)
    {
        var view = await ViewAsync(id, point, null, runs, cache);
        return view.Run.IsActive
            ? throw new StaleException(
                "The run is still under way. Wait for it, or cancel it to use what it has found."
            )
            : view;
    }

    private static async Task<WeightReport> WeightsAsync(
        Guid id,
        string? point,
        RunStore runs,
        StudyCache cache,
        Advice advice,
        CancellationToken cancel
    )
    {
        var view = await EndedAsync(id, point, runs, cache);
        if (!Reweighing.AppliesTo(view.Run.Choices, view.Study))
            throw new StaleException(Reweighing.Needs);

        var consultation = advice.About(view.Run, await cache.AnalystAsync(view.Run));
        var report = await consultation.AskAsync(
            adviser => WeightReport.Of(adviser, view.HeldRisk, WeightReport.Patience, cancel),
            cancel
        );
        return report ?? throw new StaleException("No portfolio is within the risk tolerance.");
    }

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
        if (staged.Files is not [var file])
            throw new BadInputException("A plan is one file. Send only that.");

        var (plan, notes) = PlanFile.Read(file, analyst.Study);
        var ranked = RankedPlan.Of(
            analyst.Study,
            RankedPlan.Costs(analyst.Study).FirstOrDefault(),
            run.Choices.Objective
        );
        return new(
            Unbounded(analyst.Score(plan), run),
            analyst.Audit.Breaches(plan),
            RunPoint.Of(SavedPoint.Of(Frontiers.Nearest(run.Frontier(), plan)), run.Choices),
            Unbounded(analyst.Score(ranked), run),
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
        var view = await EndedAsync(id, body.Point, runs, cache);
        var change = new WhatIf
        {
            ForceIn = ScenarioChoices.Whole(body.ForceIn ?? [], "forceIn"),
            ForceOut = ScenarioChoices.Whole(body.ForceOut ?? [], "forceOut"),
            ScaleLimits = body.ScaleLimits ?? new Dictionary<string, double>(),
            Stresses = StressEntry.Read(body.Stresses),
        };
        var held = body.RiskTolerance ?? view.HeldRisk;
        var start = view.Run.Solved with { RiskTolerance = view.Axes.IsAgainstRisk ? held : body.RiskTolerance };
        var changed = change.ApplyTo(start, view.Study);
        var consultation = advice.About(view.Run, await cache.AnalystAsync(view.Run));
        var from = view.Selected!.Portfolio;
        var effect = await consultation.AskAsync(
            adviser => adviser.EffectOf(changed, from, view.HeldRisk, held, cancel),
            cancel
        );
        var frontier = effect.To is null
            ? new(effect.IsProven ? SolutionStatus.Infeasible : SolutionStatus.Unknown, [])
            : await consultation.AskAsync(adviser => adviser.Frontier(changed, effect, held, null, cancel), cancel);
        var swaps = from.Plan().To((effect.To ?? from).Plan());
        return new(
            RunPoint.Of(view.Selected, changed),
            Unbounded(effect.Baseline, view.Run),
            effect.To is null ? null : Unbounded(effect.To, view.Run),
            effect.IsProven,
            effect.IsOverTolerance,
            swaps.Added,
            swaps.Dropped,
            swaps.Moved,
            frontier.Status,
            frontier.Points.Select(point => RunPoint.Of(SavedPoint.Of(point), changed)),
            effect.Conflict,
            ScenarioChoices.Of(changed),
            Unbounded(effect.Kept, view.Run),
            effect.Breaches,
            effect.Remarks
        );
    }
}
