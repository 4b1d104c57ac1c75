using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Staged;

/// <summary>The actions that are written out one by one, and their flows.</summary>
/// <param name="expanded">Those that the stages give, which these may follow.</param>
internal sealed class ActionsReader(Table table, StagedNames names, List<StagedAction> expanded, Report report)
{
    private readonly Roster ids = new("action", expanded.Select(action => action.Id));
    private readonly Dictionary<string, Line> lines = [];

    /// <summary>Each after its parent.</summary>
    public List<StagedAction> Read(Table? flows)
    {
        var before = report.ProblemCount;
        foreach (var line in table.Lines)
        {
            if (ids.Add(table, line, "action") is { } id)
                lines[id] = line;
        }

        var decisions = new Roster("decision");
        List<StagedAction> actions = [.. lines.Select(one => Read(one.Key, one.Value, decisions))];
        if (report.ProblemCount > before)
            return [];
        var all = actions.Concat(expanded).ToDictionary(action => action.Id);
        actions = Descent.Order(
            actions,
            action => action.Id,
            action => action.After is { } after && lines.ContainsKey(after) ? after : null,
            cycle =>
                Problem(
                    cycle[0],
                    "after",
                    $"{Names.List(cycle)} each come after the other, which is a cycle. Correct one of them."
                )
        );
        foreach (var action in actions.Where(action => action.After is not null))
            CheckParent(action, all[action.After!]);
        var copies = actions
            .Where(action => action.Decision is not null)
            .GroupBy(action => (action.Project, action.Decision))
            .SelectMany(decision => Copies([.. decision]))
            .ToDictionary();
        var given = flows is null ? [] : Flows(flows, all);
        return actions.ConvertAll(action =>
            action with
            {
                Most = copies.GetValueOrDefault(action.Id, action.Most),
                Flows = given.GetValueOrDefault(action.Id) ?? [],
            }
        );
    }

    private void Problem(string action, string column, string message) =>
        table.Problem(lines[action].Row, table[column], message);

    private StagedAction Read(string id, Line line, Roster decisions)
    {
        var decision = line.Text(table["decision"]);
        var after = line.Text(table["after"]) is "-" ? null : ids.Read(table, line, "after", optional: true);
        var copies = table.Number(line, table["copies"]);
        var most = table.Number(line, table["max"]);
        if (decision is null && (most is null or <= 0 || after is not null || copies is not null))
        {
            Problem(
                id,
                "decision",
                "Name the decision at which this action is one of the choices. "
                    + "Or, for a free amount such as a purchase of securities, give a max above 0, "
                    + "and no after or copies."
            );
        }
        else if (decision is not null && most is not null)
        {
            Problem(
                id,
                "max",
                "An action in a decision is taken as often as the decision arises, so it has no max. "
                    + "Use copies on the project's first decision."
            );
        }
        if (copies is not (null or double.NaN) && (copies < 1 || copies > 1_000 || copies != Math.Floor(copies.Value)))
        {
            Problem(id, "copies", "Give a whole number of copies, from 1 to 1,000.");
        }
        else if (copies > 1 && after is not null)
        {
            Problem(
                id,
                "copies",
                "Copies belong to a project's first decision, and the later ones follow it. Move this there."
            );
        }
        return new(
            id,
            names.Projects.Spelt(Roster.Needed(table, line, "project") ?? ""),
            decision is null ? null : decisions.Spelt(decision),
            names.States.Read(table, line, "state") ?? "",
            after
        )
        {
            Most = most ?? copies ?? 1,
            IsContinuous = table.YesOrNo(line, table["continuous"]),
            Step = line.Text(table["step"]),
        };
    }

    private void CheckParent(StagedAction action, StagedAction parent)
    {
        if (parent.Project != action.Project || parent.Decision is null)
        {
            Problem(
                action.Id,
                "after",
                $"{parent.Id} is not a choice of project {action.Project}. "
                    + "Name one of its own actions; for a link between projects, use the prerequisites table."
            );
        }
        else if (!names.Tree.Follows(action.State, parent.State))
        {
            Problem(
                action.Id,
                "state",
                $"{action.Id} is in {action.State}, which cannot be reached from {parent.State}, "
                    + $"where {parent.Id} is taken. Correct the state, or the action that it comes after."
            );
        }
    }

    // One name may serve the same decision in several states, but a lone action in one of them is far more likely a
    // slip.
    private IEnumerable<(string Action, double Copies)> Copies(List<StagedAction> named)
    {
        var places = named.GroupBy(action => (action.State, action.After)).ToList();
        foreach (var place in places)
        {
            var first = place.First();
            var given = place
                .Where(action => lines[action.Id].Text(table["copies"]) is not null)
                .Select(action => action.Most)
                .Distinct()
                .ToList();
            if (place.Count() == 1 && places.Count > 1)
            {
                Problem(
                    first.Id,
                    "decision",
                    $"The choices of \"{first.Decision}\" differ in their state or in what they come after. "
                        + "Make them agree, or give each decision a name of its own."
                );
            }
            else if (place.Count() == 1)
            {
                table.Note(
                    $"\"{first.Decision}\" of {first.Project} has only the choice {first.Id}, "
                        + "so that is always taken when it arises. Add a way to stop if that is not meant."
                );
            }
            if (given.Count > 1)
            {
                Problem(
                    first.Id,
                    "copies",
                    $"The choices of \"{first.Decision}\" give different numbers of copies. Give one."
                );
            }
            foreach (var action in place)
                yield return (action.Id, given.FirstOrDefault(1));
        }
    }

    private Dictionary<string, List<Amount>> Flows(Table flows, Dictionary<string, StagedAction> all)
    {
        var given = new Dictionary<string, List<Amount>>();
        var seen = new Dictionary<(string, string, string), int>();
        foreach (var line in flows.Lines)
        {
            if (ids.Read(flows, line, "action") is not { } id)
                continue;
            if (names.AmountIn(flows, line, all[id].State) is not { } flow)
                continue;

            if (!lines.ContainsKey(id))
            {
                flows.Problem(
                    line.Row,
                    flows["action"],
                    $"{id} comes from the stages table, which gives its flows. Put this there."
                );
            }
            else if (!names.Tree.Follows(flow.State, all[id].State))
            {
                flows.Problem(
                    line.Row,
                    flows["state"],
                    $"{id} is taken in {all[id].State}, and cannot reach {flow.State} from there. "
                        + $"Put the flow in {all[id].State} or a state that follows it."
                );
            }
            else if (!seen.TryAdd((id, flow.Resource, flow.State), line.Row))
            {
                flows.Note(
                    $"Rows {seen[(id, flow.Resource, flow.State)]} and {line.Row} are for the same action, "
                        + "resource and state, and were added together."
                );
            }
            given.TryAdd(id, []);
            given[id].Add(flow);
        }

        return given;
    }
}
