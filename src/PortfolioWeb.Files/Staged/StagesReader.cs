using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Staged;

/// <summary>The short table: a row for each stage of a project, in order.</summary>
/// <param name="money">The resource of the columns "cost" and "payoff".</param>
internal sealed class StagesReader(Table table, StagedNames names, string money)
{
    public static readonly TableShape Shape = new(
        "stages",
        ["project", "stage", "period", "cost", "payoff", "copies", "requires"],
        needed: 2
    )
    {
        IsOpen = true,
    };

    /// <summary>Once it has been read.</summary>
    public List<Column> MoneyColumns { get; } = [];

    public List<Stage> Read()
    {
        var costs = CostColumns();
        var payoffs = PayoffColumns();
        var known = Shape
            .Known.Union(costs.Select(cost => cost.Column.Key))
            .Union(payoffs.Select(payoff => payoff.Column.Key));
        table.RefuseOtherColumns(
            Shape with
            {
                Known = [.. known],
            },
            " If it is a resource, add it to the resources table."
        );
        MoneyColumns.AddRange(costs.Where(cost => cost.Resource == money).Select(cost => cost.Column));
        MoneyColumns.AddRange(payoffs.Select(payoff => payoff.Column));

        var byMeaning = costs
            .GroupBy(string? (cost) => cost.Resource, cost => cost.Column)
            .Concat(payoffs.GroupBy(payoff => payoff.State, payoff => payoff.Column));
        foreach (var twins in byMeaning.Where(same => same.Key is not null && same.Count() > 1))
        {
            table.Problem(
                table.HeaderRow,
                twins.Last(),
                $"This column means the same as \"{twins.First().Header}\". Keep one of the two."
            );
        }

        var stages = new List<(Stage Stage, Line Line)>();
        var last = new Dictionary<string, Stage>();
        foreach (var line in table.Lines)
        {
            var typed = Roster.Needed(table, line, "project");
            var name = Roster.Needed(table, line, "stage");
            if (typed is null || name is null)
                continue;

            var project = names.Projects.Spelt(typed);
            var before = last.GetValueOrDefault(project);
            if (stages.Exists(other => other.Stage.Project == project && Names.Same(other.Stage.Name, name)))
            {
                table.Problem(
                    line.Row,
                    table["stage"],
                    $"{project} already has a stage {name}. Give each its own name."
                );
            }

            var period = Period(line, before);
            var spent = costs
                .DistinctBy(cost => cost.Resource)
                .Select(cost => (cost.Resource, Amount: Cost(line, cost.Column)))
                .Where(cost => cost.Amount != 0)
                .ToDictionary();
            var paid = new List<Amount>();
            foreach (var (column, state) in payoffs)
            {
                if (state is not null && table.Number(line, column) is { } amount)
                    paid.Add(new(money, state, amount));
            }

            var stage = new Stage(project, name, period, spent, paid) { Copies = Copies(line, before) };
            last[project] = stage;
            stages.Add((stage, line));
        }

        if (stages.Count > 0 && stages.TrueForAll(one => one.Stage.Period > 0))
            table.Note("No stage is in period 0, which is today. If period 1 means today, take 1 off each.");
        var all = stages.ConvertAll(one => one.Stage);
        return stages.ConvertAll(one => one.Stage with { Requires = [.. Requires(one.Stage, one.Line, all)] });
    }

    private static string? After(Column column, string word) =>
        column.Key.StartsWith($"{word} ", StringComparison.Ordinal) ? column.Key[(word.Length + 1)..] : null;

    private List<(Column Column, string Resource)> CostColumns()
    {
        var costs = new List<(Column, string)>();
        foreach (var column in table.Columns)
        {
            var resource = column.Key == "cost" ? money : names.Resources.Find(After(column, "cost") ?? column.Key);
            if (resource is not null)
                costs.Add((column, resource));
        }

        return costs;
    }

    /// <summary>The state is null, with a problem reported, where the header names an unknown one.</summary>
    private List<(Column Column, string? State)> PayoffColumns()
    {
        var payoffs = new List<(Column, string?)>();
        foreach (var column in table.Columns)
        {
            if (After(column, "payoff") is { } state)
                payoffs.Add((column, names.States.Known(table, table.HeaderRow, column, state)));
            else if (column.Key == "payoff")
                payoffs.Add((column, names.Tree.States[0].Id));
        }

        return payoffs;
    }

    private double Cost(Line line, Column column)
    {
        var cost = table.Number(line, column) ?? 0;
        if (cost < 0)
        {
            table.Note(
                $"The cost in row {line.Row}, column {column.Header}, is negative, so it brings that much in. "
                    + "Write what is spent as a positive number."
            );
        }
        return cost;
    }

    private int Period(Line line, Stage? before)
    {
        var least = before?.Period ?? 0;
        var most = names.Tree.LastPeriod;
        var period = table.Number(line, table["period"]) ?? before?.Period + 1 ?? 0;
        if (period >= least && period <= most && period == Math.Floor(period))
            return (int)period;
        if (!double.IsNaN(period))
        {
            table.Problem(
                line.Row,
                table["period"] ?? table["stage"],
                $"This stage falls in period {period}. Today is 0, the states end at {most}, and a stage cannot come "
                    + $"before the one above it. Give a period from {least} to {most}, or add states."
            );
        }
        return least;
    }

    private int Copies(Line line, Stage? before)
    {
        var copies = table.Number(line, table["copies"]) ?? before?.Copies ?? 1;
        if (copies is >= 1 and <= 1_000 && copies == Math.Floor(copies) && (before is null || copies == before.Copies))
            return (int)copies;
        table.Problem(
            line.Row,
            table["copies"],
            "Give a whole number of copies from 1 to 1,000, on the project's first stage."
        );
        return 1;
    }

    private IEnumerable<string> Requires(Stage stage, Line line, List<Stage> all)
    {
        var others = line[table["requires"]]
            .Text.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(text => names.Projects.Known(table, line.Row, table["requires"], text))
            .OfType<string>();
        foreach (var other in others)
        {
            if (other != stage.Project && all.Exists(one => one.Project == other && one.Period <= stage.Period))
            {
                yield return other;
            }
            else
            {
                table.Problem(
                    line.Row,
                    table["requires"],
                    $"Name another project that has a stage by period {stage.Period}; {other} is not one."
                );
            }
        }
    }
}
