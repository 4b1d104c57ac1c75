using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Staged;

internal static class StatesReader
{
    // Thirds typed as 0.333 are meant to add up.
    private const double Rounding = 1.5e-3;

    /// <summary>Each after its parent. They form a tree only if no problem was reported.</summary>
    public static List<State> Read(Table table, Report report)
    {
        var roster = new Roster("state");
        var before = report.ProblemCount;
        var lines = table
            .Lines.Select(line => (Id: roster.Add(table, line, "state"), Line: line))
            .Where(one => one.Id is not null)
            .ToDictionary(one => one.Id!, one => one.Line);
        List<State> states = [.. lines.Select(one => Read(table, roster, one.Key, one.Value))];
        if (states.Count is 0 or > StagedStudy.MostStates)
            table.Problem(null, null, $"Give from 1 to {StagedStudy.MostStates:N0} states.");
        if (report.ProblemCount > before)
            return states;

        var roots = states.FindAll(state => state.Parent is null);
        foreach (var root in roots.Skip(1))
        {
            table.Problem(
                lines[root.Id].Row,
                table["parent"],
                $"{root.Id} has no parent, and nor has {roots[0].Id}. Only today's state has none: "
                    + "name the state that this one follows."
            );
        }
        var ordered = Descent.Order(
            states,
            state => state.Id,
            state => state.Parent,
            cycle =>
                table.Problem(
                    lines[cycle[0]].Row,
                    table["parent"],
                    $"The parents of {Names.List(cycle)} form a cycle, so they never lead back to today's state. "
                        + "Correct one of them."
                )
        );
        if (report.ProblemCount > before)
            return states;

        var totals = states
            .Where(state => state.Parent is not null)
            .GroupBy(state => state.Parent!)
            .ToDictionary(
                children => children.Key,
                children => (children.First().Id, Sum: children.Sum(child => child.Probability))
            );
        foreach (var (parent, (first, sum)) in totals.Where(total => !IsOne(total.Value.Sum)))
        {
            if (Math.Abs(sum - 1) > Rounding)
            {
                table.Problem(
                    lines[first].Row,
                    table["probability"],
                    $"The probabilities of the states that follow {parent} sum to {Figures.Rounded(sum)}, not 1. "
                        + $"Each is the chance given {parent}: correct them."
                );
            }
            else
            {
                table.Note($"The probabilities after {parent} sum to {Figures.Rounded(sum)}, and were scaled to 1.");
            }
        }

        var tree = new StateTree(ordered);
        var last = tree.Periods.Max();
        foreach (var early in tree.Leaves.Where(leaf => tree.Periods[leaf] < last))
        {
            var id = ordered[early].Id;
            table.Problem(
                lines[id].Row,
                table["state"],
                $"{id} is a leaf in period {tree.Periods[early]}, and other leaves are in period {last}. "
                    + "Every path must end in the same period: give it a following state with a probability of 1."
            );
        }

        return ordered.ConvertAll(Scaled);

        State Scaled(State state)
        {
            var sum = state.Parent is null ? 1 : totals[state.Parent].Sum;
            return IsOne(sum) ? state : state with { Probability = state.Probability / sum };
        }
    }

    private static bool IsOne(double sum) => Math.Abs(sum - 1) <= Tolerances.SameFigure;

    private static State Read(Table table, Roster roster, string id, Line line)
    {
        var text = line.Text(table["parent"]);
        var typed = text == "-" ? null : text;
        var probability = table.Number(line, table["probability"]);
        if (typed is not null && roster.Find(typed) is null)
        {
            table.Problem(
                line.Row,
                table["parent"],
                $"{id} is an orphan: no state is called \"{typed}\". Name a state of this table as its parent."
            );
        }
        if (typed is null ? probability is not (null or 1 or double.NaN) : probability is null or < 0 or > 1)
        {
            table.Problem(
                line.Row,
                table["probability"],
                typed is null
                    ? $"{id} has no parent, so it is today's state, and certain. "
                        + "Give it a parent, or a probability of 1."
                    : "Give the probability of this state once its parent has happened, from 0 to 1, "
                        + "such as 0.3 or 30%."
            );
        }
        return new(id, typed is null ? null : roster.Find(typed), probability ?? 1);
    }
}
