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
    bool? SameFrontier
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
            RunPoint.Of(SavedPoint.Of(decision.Portfolio)),
            decision.Tolerance ?? decision.Choices.RiskTolerance,
            decision.Withdrawal?.At,
            decision.Withdrawal?.Reason,
            decision.RerunId,
            repetition?.SameFigures,
            repetition?.SameFrontier
        );
}

internal static class DecisionEndpoints
{
    private const string Kind = "decision";

    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost(
                "/runs/{id:guid}/decisions",
                async (
                    Guid id,
                    NewDecision body,
                    HttpRequest request,
                    RunStore runs,
                    StudyCache cache,
                    DecisionStore store,
                    Decisions decisions
                ) =>
                {
                    var view = await RunEndpoints.ViewAsync(id, body.Point, null, runs, cache);
                    var added = await decisions.RecordAsync(
                        view.Run,
                        view.Selected!.Portfolio.Plan(),
                        view.Tolerance,
                        body.Date,
                        body.Note
                    );
                    return TypedResults.Created(
                        $"{request.PathBase}/api/decisions/{added}",
                        await DetailAsync(added, store, decisions)
                    );
                }
            )
            .Needs(Role.Planner)
            .WithSummary("Records one of a finished run's portfolios as the decision.");
        api.MapGet("/decisions", async (Guid? study, DecisionStore store) =>
                (await store.ListAsync(study)).Select(decision => DecisionDetail.Of(decision))
            )
            .WithSummary("The recorded decisions, newest first.");
        api.MapGet("/decisions/{id:guid}", DetailAsync)
            .WithSummary("A decision, and whether running it again gave the same answer.");
        api.MapPost(
                "/decisions/{id:guid}/runs",
                async (
                    Guid id,
                    HttpRequest request,
                    DecisionStore store,
                    Decisions decisions,
                    RunStore runs,
                    StudyCache cache
                ) =>
                    await RunEndpoints.AcceptedAsync(
                        await decisions.RerunAsync(await store.FindAsync(id).OrMissing(Kind)),
                        request,
                        runs,
                        cache
                    )
            )
            .Needs(Role.Planner)
            .WithSummary("Runs a decision again from its frozen study version, settings and seed.");
        api.MapGet(
                "/decisions/{id:guid}/export.{format}",
                async (Guid id, string format, DecisionStore store, Decisions decisions, Uploads uploads) =>
                    await Downloads.ReportAsync(
                        uploads,
                        await decisions.ReportAsync(await store.FindAsync(id).OrMissing(Kind)),
                        format
                    )
            )
            .ProducesReports()
            .WithSummary("A decision as xlsx, csv or html.");
        api.MapPost(
                "/decisions/{id:guid}/withdrawal",
                async (Guid id, NewWithdrawal body, DecisionStore store, Decisions decisions) =>
                {
                    await store.WithdrawAsync((await store.FindAsync(id).OrMissing(Kind)).Id, body.Reason);
                    return await DetailAsync(id, store, decisions);
                }
            )
            .Needs(Role.Planner)
            .WithSummary("Withdraws a decision. It stays on record.");
        api.MapDelete("/decisions/{id:guid}", async (Guid id, DecisionStore store) =>
            {
                await store.DeleteAsync((await store.FindAsync(id).OrMissing(Kind)).Id);
                return TypedResults.NoContent();
            })
            .Needs(Role.Planner)
            .WithSummary("Deletes a decision that has been withdrawn.");
    }

    private static async Task<DecisionDetail> DetailAsync(Guid id, DecisionStore store, Decisions decisions)
    {
        var decision = await store.FindAsync(id).OrMissing(Kind);
        return DecisionDetail.Of(decision, await decisions.RepetitionAsync(decision));
    }
}
