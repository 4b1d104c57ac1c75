using Microsoft.AspNetCore.Http.HttpResults;
using PortfolioWeb.Accounts;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Api;

/// <param name="Point">The key of one of the run's portfolios.</param>
internal sealed record NewDecision(string Point, DateOnly Date, string Note);

internal sealed record NewWithdrawal(string Reason);

/// <param name="SameFigures">Null until a run that repeats it has ended, and in lists.</param>
internal sealed record DecisionDetail(
    Guid Id,
    DateOnly Date,
    string Note,
    DateTime RecordedAt,
    string? RecordedBy,
    Guid StudyId,
    Guid RunId,
    string Scenario,
    ScenarioChoices Choices,
    RunPoint Portfolio,
    double? RiskTolerance,
    DateTime? WithdrawnAt,
    string? WithdrawnBecause,
    Guid? RerunId,
    bool? SameFigures,
    bool? SameFrontier,
    FrontierAgreement? FrontierAgreement
)
{
    public static DecisionDetail Of(SavedDecision decision, Repetition? repetition = null) =>
        new(
            decision.Id,
            decision.Date,
            decision.Note,
            decision.RecordedAt,
            decision.RecordedBy,
            decision.StudyId,
            decision.RunId,
            decision.Scenario,
            ScenarioChoices.Of(decision.Choices),
            RunPoint.Of(SavedPoint.Of(decision.Portfolio), decision.Choices),
            decision.Tolerance ?? decision.Choices.RiskTolerance,
            decision.Withdrawal?.At,
            decision.Withdrawal?.Reason,
            decision.RerunId,
            repetition?.SameFigures,
            repetition?.SameFrontier,
            repetition?.Frontier
        );
}

internal static class DecisionEndpoints
{
    private const string Kind = "decision";

    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/runs/{id:guid}/decisions", RecordAsync)
            .Needs(Role.Planner)
            .WithSummary("Records one of a finished run's portfolios as the decision.");
        api.MapGet("/decisions", ListAsync).WithSummary("The recorded decisions, newest first.");
        api.MapGet("/decisions/{id:guid}", DetailAsync)
            .WithSummary("A decision, and whether running it again gave the same answer.");
        api.MapPost("/decisions/{id:guid}/runs", RerunAsync)
            .Needs(Role.Planner)
            .WithSummary("Runs a decision again from its frozen study version, settings and seed.");
        api.MapGet("/decisions/{id:guid}/export.{format}", ExportAsync)
            .ProducesReports()
            .WithSummary("A decision as xlsx, csv or html.");
        api.MapPost("/decisions/{id:guid}/withdrawal", WithdrawAsync)
            .Needs(Role.Planner)
            .WithSummary("Withdraws a decision. It stays on record.");
        api.MapDelete("/decisions/{id:guid}", DeleteAsync)
            .Needs(Role.Planner)
            .WithSummary("Deletes a decision that has been withdrawn.");
    }

    private static async Task<Created<DecisionDetail>> RecordAsync(
        Guid id,
        NewDecision body,
        HttpRequest request,
        RunStore runs,
        StudyCache cache,
        DecisionStore store,
        Decisions decisions
    )
    {
        var view = await RunEndpoints.ViewAsync(id, body.Point, null, runs, cache);
        var plan = view.Selected!.Portfolio.Plan();
        var added = await decisions.RecordAsync(view.Run, plan, view.Tolerance, body.Date, body.Note);
        var detail = await DetailAsync(added, store, decisions);
        return TypedResults.Created($"{request.PathBase}/api/decisions/{added}", detail);
    }

    private static async Task<IEnumerable<DecisionDetail>> ListAsync(Guid? study, DecisionStore store)
    {
        var decisions = await store.ListAsync(study);
        return decisions.Select(decision => DecisionDetail.Of(decision));
    }

    private static async Task<Accepted<RunDetail>> RerunAsync(
        Guid id,
        HttpRequest request,
        DecisionStore store,
        Decisions decisions,
        RunStore runs,
        StudyCache cache
    )
    {
        var decision = await store.FindAsync(id).OrMissing(Kind);
        var runId = await decisions.RerunAsync(decision);
        return await RunEndpoints.AcceptedAsync(runId, request, runs, cache);
    }

    private static async Task<IResult> ExportAsync(
        Guid id,
        string format,
        DecisionStore store,
        Decisions decisions,
        Uploads uploads
    )
    {
        var decision = await store.FindAsync(id).OrMissing(Kind);
        var report = await decisions.ReportAsync(decision);
        return await Downloads.ReportAsync(uploads, report, format);
    }

    private static async Task<DecisionDetail> WithdrawAsync(
        Guid id,
        NewWithdrawal body,
        DecisionStore store,
        Decisions decisions
    )
    {
        var decision = await store.FindAsync(id).OrMissing(Kind);
        await store.WithdrawAsync(decision.Id, body.Reason);
        return await DetailAsync(id, store, decisions);
    }

    private static async Task<NoContent> DeleteAsync(Guid id, DecisionStore store)
    {
        var decision = await store.FindAsync(id).OrMissing(Kind);
        await store.DeleteAsync(decision.Id);
        return TypedResults.NoContent();
    }

    private static async Task<DecisionDetail> DetailAsync(Guid id, DecisionStore store, Decisions decisions)
    {
        var decision = await store.FindAsync(id).OrMissing(Kind);
        return DecisionDetail.Of(decision, await decisions.RepetitionAsync(decision));
    }
}
