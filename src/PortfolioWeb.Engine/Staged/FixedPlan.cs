using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Staged;

/// <summary>Says which actions are the same step in different states, for a plan that cannot react.</summary>
internal static class FixedPlan
{
    /// <summary>Each set must be taken equally often. A step that some state lacks cannot be taken at all, where stopping is an option.</summary>
    public static List<(StagedAction[] Same, bool IsBarred)> Steps(FullStudy study)
    {
        var tree = study.Tree;
        var steps = new List<(StagedAction[], bool)>();
        var stepOf = new Dictionary<string, int>();
        var widths = tree.Periods.CountBy(period => period).ToDictionary();
        var byAction = study
            .Decisions.SelectMany(decision => decision, (decision, action) => (action.Id, decision))
            .ToDictionary();
        var level = study.Actions.FindAll(action => action.After is null);
        for (; level.Count > 0; level = [.. level.SelectMany(action => study.Followers[action.Id])])
        {
            foreach (
                var alike in level
                    .Where(action => !study.IsStop(action))
                    .GroupBy(action =>
                        (
                            action.Project,
                            Parent: action.After is null ? -1 : stepOf[action.After],
                            Period: tree.Periods[tree.Places[action.State]]
                        )
                    )
            )
            {
                // Where the names match nothing in another state, their order within each state is all that there is to go on.
                var named = alike.GroupBy(NameOf, Names.Comparer).ToList();
                var sets =
                    named.Exists(same => same.Count() > 1) || alike.Any(action => action.Step is not null)
                        ? named.Select(same => same.ToArray())
                        : alike
                            .GroupBy(action => action.State)
                            .SelectMany(state => state.Index())
                            .GroupBy(one => one.Index, one => one.Item)
                            .Select(same => same.ToArray());
                foreach (var same in sets)
                {
                    Array.ForEach(same, action => stepOf[action.Id] = steps.Count);
                    steps.Add(
                        (
                            same,
                            same.DistinctBy(action => action.State).Count() < widths[alike.Key.Period]
                                && same.All(action => action.Decision is null || byAction[action.Id].Any(study.IsStop))
                        )
                    );
                }
            }
        }

        return steps;
    }

    /// <summary>For each way on: the one action that stands for its step, or null if it cannot be taken. Null unless every decision is a plain go or stop.</summary>
    public static Dictionary<string, string?>? Leaders(FullStudy study)
    {
        if (
            !study.IsPlain
            || !study.Decisions.TrueForAll(decision => decision.Length == 2 && decision.Count(study.IsStop) == 1)
        )
        {
            return null;
        }
        var leaders = new Dictionary<string, string?>();
        foreach (var (same, isBarred) in Steps(study))
        {
            Array.ForEach(same, action =>
                leaders[action.Id] =
                    isBarred || (action.After is { } after && leaders[after] is null) ? null : same[0].Id
            );
        }
        return leaders;
    }

    /// <summary>An action's name without its state's.</summary>
    private static string NameOf(StagedAction action) =>
        action.Step
        ?? (
            action.Id.LastIndexOf(action.State, StringComparison.OrdinalIgnoreCase) is >= 0 and var at
                ? action.Id.Remove(at, action.State.Length).Trim()
                : action.Id
        );
}
