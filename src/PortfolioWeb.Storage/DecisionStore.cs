using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

/// <param name="Scenario">Its name at the time.</param>
/// <param name="Choices">
/// With the seed and the number of trials written out, so that no default can change them.
/// </param>
/// <param name="RerunId">The latest run that repeated it, if that is still there.</param>
internal sealed record SavedDecision(
    Guid Id,
    DateOnly Date,
    string Note,
    Portfolio Portfolio,
    string Scenario,
    Scenario Choices,
    Guid RunId,
    Guid StudyId,
    string Study,
    DateTime RecordedAt,
    Withdrawal? Withdrawal,
    Guid? RerunId,
    string? RecordedBy,
    double? Tolerance
);

internal sealed record Withdrawal(DateTime At, string Reason);

/// <summary>
/// Decisions never change. One is withdrawn before it can be deleted, and until then it keeps its run, scenario and
/// study.
/// </summary>
internal sealed class DecisionStore(Access access)
{
    public const int LongestNote = 4_000;

    public async Task<Guid> AddAsync(
        SavedRun run,
        Scenario frozen,
        Portfolio portfolio,
        double? tolerance,
        DateOnly date,
        string note
    )
    {
        await using var change = await access.BeginAsync();
        var context = change.Context;
        var (title, studyId) = await RunStore.TitleAsync(context, run.Id) ?? throw RunStore.Gone();
        var row = new DecisionRow
        {
            RunId = run.Id,
            Date = date,
            Note = Clean(note, "note"),
            Portfolio = Documents.Write(portfolio),
            Scenario = run.Scenario.Name,
            Choices = Documents.Write(frozen),
            Tolerance = tolerance,
            RecordedBy = access.Actor.Id is null ? null : access.Actor.Name,
        };
        context.Add(row);
        await change.CommitAsync(
            "recorded a decision",
            $"{date:d MMM yyyy}, on {title}: funds {Names.List([.. portfolio.Shares.Keys], 100)}. {row.Note}",
            studyId
        );
        return row.Id;
    }

    /// <summary>Newest first.</summary>
    public Task<List<SavedDecision>> ListAsync(Guid? studyId = null) =>
        ReadAsync(row => studyId == null || row.Run.Scenario.Version.StudyId == studyId);

    public async Task<SavedDecision?> FindAsync(Guid id) => (await ReadAsync(row => row.Id == id)).SingleOrDefault();

    public async Task NoteRerunAsync(Guid id, Guid runId)
    {
        access.Demand(Role.Planner);
        await using var context = access.Open();
        await context
            .Decisions.Where(row => row.Id == id)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.RerunId, runId));
    }

    public async Task WithdrawAsync(Guid id, string reason)
    {
        await using var change = await access.BeginAsync();
        var row = await change.Context.Decisions.FirstOrDefaultAsync(row => row.Id == id && row.WithdrawnAt == null)
            ?? throw new StaleException("The decision has already been withdrawn.");
        row.WithdrawnBecause = Clean(reason, "reason");
        row.WithdrawnAt = DateTime.UtcNow;
        await CommitAsync(change, "withdrew a decision", row);
    }

    public async Task DeleteAsync(Guid id)
    {
        await using var change = await access.BeginAsync();
        if (await change.Context.Decisions.FirstOrDefaultAsync(row => row.Id == id) is not { } row)
            return;

        if (row.WithdrawnAt is null)
            throw new StaleException("The decision still stands. Withdraw it before deleting it.");

        change.Context.Remove(row);
        await CommitAsync(change, "deleted a decision", row);
    }

    /// <summary>The database would refuse too, but could not say why.</summary>
    internal static async Task RefuseIfDecidedAsync(
        PortfolioContext context,
        string kind,
        Expression<Func<DecisionRow, bool>> restsOnIt
    )
    {
        var date = await context.Decisions.Where(restsOnIt).Select(row => (DateOnly?)row.Date).FirstOrDefaultAsync();
        if (date is not null)
        {
            throw new StaleException(
                $"The decision of {date:d MMM yyyy} rests on this {kind}, so it is kept. "
                    + "To delete it, first withdraw and delete that decision."
            );
        }
    }

    private static async Task CommitAsync(Change change, string action, DecisionRow row)
    {
        var (title, studyId) = await RunStore.TitleAsync(change.Context, row.RunId) ?? throw RunStore.Gone();
        await change.CommitAsync(action, $"{row.Date:d MMM yyyy}, on {title}: {row.WithdrawnBecause}", studyId);
    }

    private static string Clean(string text, string what) =>
        Naming.Storable(text).Trim() is { Length: > 0 and <= LongestNote } clean
            ? clean
            : throw new BadInputException($"Give a {what} of 1 to {LongestNote:N0} characters.");

    private async Task<List<SavedDecision>> ReadAsync(Expression<Func<DecisionRow, bool>> wanted)
    {
        await using var context = access.Open();
        var found = await context
            .Decisions.AsNoTracking()
            .Where(wanted)
            .OrderByDescending(row => row.Date)
            .ThenByDescending(row => row.RecordedAt)
            .Select(row => new
            {
                Row = row,
                row.Run.Scenario.Version.StudyId,
                Study = row.Run.Scenario.Version.Study.Name,
            })
            .ToListAsync();
        return found.ConvertAll(one => new SavedDecision(
            one.Row.Id,
            one.Row.Date,
            one.Row.Note,
            Documents.Read<Portfolio>(one.Row.Portfolio),
            one.Row.Scenario,
            Documents.Read<Scenario>(one.Row.Choices),
            one.Row.RunId,
            one.StudyId,
            one.Study,
            one.Row.RecordedAt,
            one.Row.WithdrawnAt is { } at ? new(at, one.Row.WithdrawnBecause!) : null,
            one.Row.RerunId,
            one.Row.RecordedBy,
            one.Row.Tolerance
        ));
    }
}
