using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

/// <summary>
/// The right to write a run's results. It lapses when the run is claimed again, so a worker that was given up for dead
/// can do no harm.
/// </summary>
internal sealed record Claim(Guid RunId, Guid Id);

/// <summary>
/// The life of a run. Each step is one transaction, so a server that dies leaves a state that it can resume from.
/// </summary>
internal sealed class RunQueue(Database database)
{
    /// <summary>Puts runs that were cut off back in the queue: those of one holder, or all of them.</summary>
    public async Task RequeueInterruptedAsync(string? holder = null)
    {
        await using var context = database.Open();
        await context
            .Runs.Where(run => run.State == RunState.Running && (holder == null || run.Holder == holder))
            .ExecuteUpdateAsync(set => set.SetProperty(run => run.State, RunState.Queued));
    }

    /// <summary>How many runs wait, and who holds each of those that are being solved.</summary>
    public async Task<(int Queued, List<string?> Holders)> StandingAsync()
    {
        await using var context = database.Open();
        return (
            await context.Runs.CountAsync(run => run.State == RunState.Queued),
            await context.Runs.Where(run => run.State == RunState.Running).Select(run => run.Holder).ToListAsync()
        );
    }

    /// <summary>
    /// Takes the next run: one that was cut off, or else the oldest of whoever has fewest being solved and has waited
    /// longest for a turn. So one person's twenty runs do not keep another's one waiting.
    /// </summary>
    public async Task<Claim?> ClaimAsync(string? holder = null)
    {
        await using var context = database.Open();
        var queued = context.Runs.Where(run => run.State == RunState.Queued);

        // Another worker may claim the same run first, and then this one tries the next.
        while (await NextInTurnAsync(context) is { } runId)
        {
            var claim = new Claim(runId, Guid.NewGuid());
            var claimed = await queued
                .Where(run => run.Id == claim.RunId)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(run => run.State, RunState.Running)
                        .SetProperty(run => run.StartedAt, DateTime.UtcNow)
                        .SetProperty(run => run.Attempts, run => run.Attempts + 1)
                        .SetProperty(run => run.ClaimId, claim.Id)
                        .SetProperty(run => run.Holder, holder)
                );
            if (claimed == 1)
                return claim;
        }

        return null;
    }

    /// <summary>At a clean shutdown, which is no fault of the run's.</summary>
    public async Task PutBackAsync(Claim claim)
    {
        await using var context = database.Open();
        await Held(context, claim)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(run => run.State, RunState.Queued)
                    .SetProperty(run => run.Attempts, run => run.Attempts - 1)
            );
    }

    /// <summary>False once the run has been cancelled, deleted or claimed by another.</summary>
    public async Task<bool> IsWantedAsync(Claim claim)
    {
        await using var context = database.Open();
        return await Held(context, claim).AnyAsync(run => !run.CancelRequested);
    }

    /// <summary>
    /// Makes the stored points equal the given ones, and with an ending, ends the run. False, with nothing done, once
    /// the claim has lapsed.
    /// </summary>
    /// <param name="points">Null leaves them as they are.</param>
    public async Task<bool> SaveAsync(
        Claim claim,
        IReadOnlyList<SavedPoint>? points,
        (RunState State, RunOutcome Outcome)? ending = null,
        AnalysisProgress? progress = null
    )
    {
        await using var context = database.Open();
        await using var transaction = await context.Database.BeginTransactionAsync();

        // The row is updated even when nothing ends, since that locks it against another claim.
        var state = ending?.State ?? RunState.Running;
        var outcome = ending is { } end ? Documents.Write(end.Outcome) : null;
        DateTime? finishedAt = ending is null ? null : DateTime.UtcNow;
        var updated = await Held(context, claim)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(run => run.State, state)
                    .SetProperty(run => run.Outcome, outcome)
                    .SetProperty(run => run.FinishedAt, finishedAt)
            );
        if (updated == 0)
            return false;

        if (progress is not null)
        {
            var document = Documents.Write(progress);
            await context
                .Runs.Where(run => run.Id == claim.RunId)
                .ExecuteUpdateAsync(set => set.SetProperty(run => run.Progress, document));
        }

        if (points is not null)
            await ReplacePointsAsync(context, claim.RunId, points);
        await transaction.CommitAsync();
        return true;
    }

    private static async Task<Guid?> NextInTurnAsync(PortfolioContext context)
    {
        var waiting = await context
            .Runs.Where(run => run.State == RunState.Queued)
            .Select(run => new
            {
                run.Id,
                run.CreatedAt,
                IsNew = run.StartedAt == null,
                Running = context.Runs.Count(other => other.OwnerId == run.OwnerId && other.State == RunState.Running),
                LastTurn = context.Runs.Where(other => other.OwnerId == run.OwnerId).Max(other => other.StartedAt),
            })
            .ToListAsync();
        return waiting.MinBy(run => (run.IsNew, run.Running, run.LastTurn, run.CreatedAt))?.Id;
    }

    private static async Task ReplacePointsAsync(PortfolioContext context, Guid runId, IReadOnlyList<SavedPoint> points)
    {
        var unmatched = await context
            .FrontierPoints.Where(point => point.RunId == runId)
            .ToDictionaryAsync(point => point.Key);
        foreach (var (key, portfolio) in points)
        {
            if (!unmatched.Remove(key, out var row))
            {
                row = new PointRow
                {
                    RunId = runId,
                    Key = key,
                    Shares = Documents.Write(portfolio.Shares),
                    Delays = portfolio.Delays.Count == 0 ? null : Documents.Write(portfolio.Delays),
                    ExpectedNpv = portfolio.ExpectedNpv,
                    Risk = portfolio.Risk,
                    Objective = portfolio.Objective,
                    Other = portfolio.Other,
                };
                context.Add(row);
            }

            row.Bound = portfolio.Bound;
            row.Gap = portfolio.Gap;
        }

        context.RemoveRange(unmatched.Values);
        await context.SaveChangesAsync();
    }

    private static IQueryable<RunRow> Held(PortfolioContext context, Claim claim) =>
        context.Runs.Where(run => run.Id == claim.RunId && run.ClaimId == claim.Id && run.State == RunState.Running);
}
