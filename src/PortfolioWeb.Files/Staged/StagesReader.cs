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
        var costs = table
            .Columns.Select(column =>
                (
                    Column: column,
                    Resource: column.Key == "cost" ? money : names.Resources.Find(After(column, "cost") ?? column.Key)
                )
            )
            .Where(one => one.Resource is not null)
            .ToList();
        var payoffs = table
            .Columns.Where(column => column.Key == "payoff" || After(column, "payoff") is not null)
            .Select(column =>
                (
                    Column: column,
                    State: After(column, "payoff") is { } state
                        ? names.States.Known(table, table.HeaderRow, column, state)
                        : names.Tree.States[0].Id
                )
            )
            .ToList();
        table.RefuseOtherColumns(
            Shape with
            {
                Known =
                [
                    .. Shape
                        .Known.Union(costs.Select(cost => cost.Column.Key))
                        .Union(payoffs.Select(payoff => payoff.Column.Key)),
                ],
            },
            " If it is a resource, add it to the resources table."
        );
        MoneyColumns.AddRange([
            .. costs.Where(cost => cost.Resource == money).Select(cost => cost.Column),
            .. payoffs.Select(payoff => payoff.Column),
        ]);
        foreach (
            var twins in costs
                .GroupBy(cost => cost.Resource, cost => cost.Column)
                .Concat(payoffs.GroupBy(payoff => payoff.State, payoff => payoff.Column))
                .Where(same => same.Key is not null && same.Count() > 1)
        )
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
            if (
                (Roster.Needed(table, line, "project"), Roster.Needed(table, line, "stage"))
                is not
                ({ } typed, { } name)
            )
            {
                continue;
            }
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
            var stage = last[project] = new(
                project,
                name,
                Period(line, before),
                costs
                    .DistinctBy(cost => cost.Resource)
                    .Select(cost => (cost.Resource!, Cost(line, cost.Column)))
                    .Where(cost => cost.Item2 != 0)
                    .ToDictionary(),
                [
                    .. payoffs
                        .Where(payoff => payoff.State is not null)
                        .SelectMany(
                            payoff => new[] { table.Number(line, payoff.Column) }.OfType<double>(),
                            (payoff, amount) => new Amount(money, payoff.State!, amount)
                        ),
                ]
            )
            {
                Copies = Copies(line, before),
            };
            stages.Add((stage, line));
        }

        if (stages.Count > 0 && stages.TrueForAll(one => one.Stage.Period > 0))
            table.Note("No stage is in period 0, which is today. If period 1 means today, take 1 off each.");
        return stages.ConvertAll(one =>
            one.Stage with
            {
                Requires = [.. Requires(one.Stage, one.Line, stages.ConvertAll(other => other.Stage))],
            }
        );
    }

    private static string? After(Column column, string word) =>
        column.Key.StartsWith($"{word} ", StringComparison.Ordinal) ? column.Key[(word.Length + 1)..] : null;

    private double Cost(Line line, Column column)
    {
        var cost = table.Number(line, column) ?? 0;
        if (cost < 0)
        {
            table.Note(
                $"The cost in row {line.Row}, column {column.Header}, is negative, so it brings that much in. Write what is spent as a positive number."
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
                $"This stage falls in period {period}. Today is 0, the states end at {most}, and a stage cannot come before the one above it. Give a period from {least} to {most}, or add states."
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
        foreach (
            var other in line[table["requires"]]
                .Text.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Select(text => names.Projects.Known(table, line.Row, table["requires"], text))
                .OfType<string>()
        )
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
