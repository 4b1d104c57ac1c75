using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

/// <summary>The right to write a run's results. It lapses when the run is claimed again, so a worker that was given up for dead can do no harm.</summary>
internal sealed record Claim(Guid RunId, Guid Id);

/// <summary>The life of a run. Each step is one transaction, so a server that dies leaves a state that it can resume from.</summary>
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
        while (
            await queued
                .Select(run => new
                {
                    run.Id,
                    run.CreatedAt,
                    IsNew = run.StartedAt == null,
                    Running = context.Runs.Count(other =>
                        other.OwnerId == run.OwnerId && other.State == RunState.Running
                    ),
                    LastTurn = context.Runs.Where(other => other.OwnerId == run.OwnerId).Max(other => other.StartedAt),
                })
                .ToListAsync()
                is { Count: > 0 } waiting
        )
        {
            var claim = new Claim(
                waiting.MinBy(run => (run.IsNew, run.Running, run.LastTurn, run.CreatedAt))!.Id,
                Guid.NewGuid()
            );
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

    /// <summary>Makes the stored points equal the given ones, and with an ending, ends the run. False, with nothing done, once the claim has lapsed.</summary>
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

        // An update even when nothing ends, since that locks the row against another claim.
        var (state, outcome, at) = ending is { } end
            ? (end.State, Documents.Write(end.Outcome), DateTime.UtcNow)
            : (RunState.Running, default(string), default(DateTime?));
        if (
            await Held(context, claim)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(run => run.State, state)
                        .SetProperty(run => run.Outcome, outcome)
                        .SetProperty(run => run.FinishedAt, at)
                ) == 0
        )
        {
            return false;
        }

        if (progress is not null && Documents.Write(progress) is var document)
        {
            await context
                .Runs.Where(run => run.Id == claim.RunId)
                .ExecuteUpdateAsync(set => set.SetProperty(run => run.Progress, document));
        }
        var stored = points is null
            ? []
            : await context
                .FrontierPoints.Where(point => point.RunId == claim.RunId)
                .ToDictionaryAsync(point => point.Key);
        foreach (var (key, portfolio) in points ?? [])
        {
            if (!stored.Remove(key, out var row))
            {
                var delays = portfolio.Delays.Count == 0 ? null : Documents.Write(portfolio.Delays);
                context.Add(
                    row = new PointRow
                    {
                        RunId = claim.RunId,
                        Key = key,
                        Shares = Documents.Write(portfolio.Shares),
                        Delays = delays,
                        ExpectedNpv = portfolio.ExpectedNpv,
                        Risk = portfolio.Risk,
                    }
                );
            }

            row.Bound = portfolio.Bound;
            row.Gap = portfolio.Gap;
        }

        context.RemoveRange(stored.Values);
        await context.SaveChangesAsync();
        await transaction.CommitAsync();
        return true;
    }

    private static IQueryable<RunRow> Held(PortfolioContext context, Claim claim) =>
        context.Runs.Where(run => run.Id == claim.RunId && run.ClaimId == claim.Id && run.State == RunState.Running);
}
