using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

/// <summary>The life of a run. Each step is one transaction, so a server that dies leaves a state that it can resume from.</summary>
internal sealed class RunQueue(Database database)
{
    /// <summary>At start-up: whatever was running has been cut off.</summary>
    public async Task RequeueInterruptedAsync()
    {
        await using var context = database.Open();
        await context.Runs.Where(run => run.State == RunState.Running).ExecuteUpdateAsync(set => set.SetProperty(run => run.State, RunState.Queued));
    }

    /// <summary>Takes the oldest queued run.</summary>
    public async Task<Guid?> ClaimAsync()
    {
        await using var context = database.Open();
        var queued = context.Runs.Where(run => run.State == RunState.Queued);
        while (await queued.OrderBy(run => run.CreatedAt).Select(run => (Guid?)run.Id).FirstOrDefaultAsync() is { } id)
        {
            var claimed = await queued.Where(run => run.Id == id).ExecuteUpdateAsync(set => set
                .SetProperty(run => run.State, RunState.Running).SetProperty(run => run.StartedAt, DateTime.UtcNow).SetProperty(run => run.Attempts, run => run.Attempts + 1));
            if (claimed == 1)
                return id;
        }

        return null;
    }

    /// <summary>At a clean shutdown, which is no fault of the run's.</summary>
    public async Task PutBackAsync(Guid id)
    {
        await using var context = database.Open();
        await context.Runs.Where(run => run.Id == id && run.State == RunState.Running)
            .ExecuteUpdateAsync(set => set.SetProperty(run => run.State, RunState.Queued).SetProperty(run => run.Attempts, run => run.Attempts - 1));
    }

    /// <summary>A queued run ends at once. A running one ends when its solver sees the request.</summary>
    public async Task RequestCancelAsync(Guid id)
    {
        await using var context = database.Open();
        var active = context.Runs.Where(run => run.Id == id && run.FinishedAt == null);
        await active.ExecuteUpdateAsync(set => set.SetProperty(run => run.CancelRequested, true));
        await active.Where(run => run.State == RunState.Queued)
            .ExecuteUpdateAsync(set => set.SetProperty(run => run.State, RunState.Cancelled).SetProperty(run => run.FinishedAt, DateTime.UtcNow));
    }

    /// <summary>False once the run has been cancelled or deleted.</summary>
    public async Task<bool> IsWantedAsync(Guid id)
    {
        await using var context = database.Open();
        return await context.Runs.AnyAsync(run => run.Id == id && !run.CancelRequested);
    }

    /// <summary>Makes the stored points equal the given ones, and with an ending, ends the run. Does nothing to a deleted run.</summary>
    public async Task SaveAsync(Guid id, IReadOnlyList<SavedPoint> points, (RunState State, RunOutcome Outcome)? ending = null)
    {
        await using var context = database.Open();
        await using var transaction = await context.Database.BeginTransactionAsync();
        if (await context.Runs.FirstOrDefaultAsync(run => run.Id == id && run.State == RunState.Running) is not { } run)
            return;
        var stored = await context.FrontierPoints.Where(point => point.RunId == id).ToDictionaryAsync(point => point.Key);
        foreach (var (key, portfolio) in points)
        {
            if (!stored.Remove(key, out var row))
            {
                var delays = portfolio.Delays.Count == 0 ? null : Documents.Write(portfolio.Delays);
                context.Add(row = new PointRow { RunId = id, Key = key, Shares = Documents.Write(portfolio.Shares), Delays = delays, ExpectedNpv = portfolio.ExpectedNpv, Risk = portfolio.Risk });
            }

            (row.Bound, row.Gap) = (portfolio.Bound, portfolio.Gap);
        }

        context.RemoveRange(stored.Values);
        if (ending is var (state, outcome))
            (run.State, run.Outcome, run.FinishedAt) = (state, Documents.Write(outcome), DateTime.UtcNow);
        await context.SaveChangesAsync();
        await transaction.CommitAsync();
    }
}
