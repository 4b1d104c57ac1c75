using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Staged;

/// <summary>Says which actions are the same step in different states, for a plan that cannot react.</summary>
internal static class FixedPlan
{
    /// <summary>
    /// Each set must be taken equally often. A step that some state lacks cannot be taken at all, where stopping is an
    /// option.
    /// </summary>
    public static List<(StagedAction[] Same, bool IsBarred)> Steps(FullStudy study)
    {
        var tree = study.Tree;
        var steps = new List<(StagedAction[], bool)>();
        var stepOf = new Dictionary<string, int>();
        var statesInPeriod = tree.Periods.CountBy(period => period).ToDictionary();
        var decisionOf = study
            .Decisions.SelectMany(decision => decision, (decision, action) => (action.Id, decision))
            .ToDictionary();
        var level = study.Actions.FindAll(action => action.After is null);
        while (level.Count > 0)
        {
            foreach (var alike in level.Where(action => !study.IsStop(action)).GroupBy(PlaceOf))
            {
                foreach (var same in SameSteps(alike))
                {
                    Array.ForEach(same, action => stepOf[action.Id] = steps.Count);
                    var isMissingSomewhere =
                        same.DistinctBy(action => action.State).Count() < statesInPeriod[alike.Key.Period];
                    steps.Add((same, isMissingSomewhere && same.All(CanBeLeftOut)));
                }
            }

            level = [.. level.SelectMany(action => study.Followers[action.Id])];
        }

        return steps;

        (string Project, int ParentStep, int Period) PlaceOf(StagedAction action) =>
            (action.Project, action.After is null ? -1 : stepOf[action.After], tree.Periods[tree.Places[action.State]]);

        bool CanBeLeftOut(StagedAction action) => action.Decision is null || decisionOf[action.Id].Any(study.IsStop);
    }

    /// <summary>
    /// For each action that is not a stop: the one action that stands for its step, or null if it cannot be taken. The
    /// whole is null unless every decision is a plain go or stop.
    /// </summary>
    public static Dictionary<string, string?>? Leaders(FullStudy study)
    {
        if (!study.IsPlain || !study.Decisions.TrueForAll(IsGoOrStop))
            return null;

        var leaders = new Dictionary<string, string?>();
        foreach (var (same, isBarred) in Steps(study))
        {
            foreach (var action in same)
            {
                var cannotBeTaken = isBarred || (action.After is { } after && leaders[after] is null);
                leaders[action.Id] = cannotBeTaken ? null : same[0].Id;
            }
        }

        return leaders;

        bool IsGoOrStop(StagedAction[] decision) => decision.Length == 2 && decision.Count(study.IsStop) == 1;
    }

    /// <summary>Sorts the actions of one project and period, which follow the same step, into steps.</summary>
    private static IEnumerable<StagedAction[]> SameSteps(IEnumerable<StagedAction> alike)
    {
        var named = alike.GroupBy(NameOf, Names.Comparer).ToList();
        if (named.Exists(same => same.Count() > 1) || alike.Any(action => action.Step is not null))
            return named.Select(same => same.ToArray());

        // The names match nothing in another state, so their order within each state is all that there is to go on.
        return alike
            .GroupBy(action => action.State)
            .SelectMany(state => state.Index())
            .GroupBy(one => one.Index, one => one.Item)
            .Select(same => same.ToArray());
    }

    /// <summary>An action's name without its state's.</summary>
    private static string NameOf(StagedAction action)
    {
        if (action.Step is not null)
            return action.Step;
        var at = action.Id.LastIndexOf(action.State, StringComparison.OrdinalIgnoreCase);
        return at >= 0 ? action.Id.Remove(at, action.State.Length).Trim() : action.Id;
    }
}
