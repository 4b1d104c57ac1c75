using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A ratio or a percentage that is asked to be made great. Its sum over projects means nothing.</summary>
internal static class RatioTotals
{
    private static readonly WordList Words = new("ratio;rate;irr;roi;bcr;index;per;margin;yield;payback");

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        foreach (
            var column in list.Amounts.Select(amount => amount.Column).Where(column => list.Axes.Contains(column.Key))
        )
        {
            if (list.Example(column) is not { } line || !IsRatio(column, line))
                continue;
            var name = list.NameOf(line);
            var cost = list
                .Amounts.Where(amount => RequestList.IsCost(amount.Resource))
                .MaxBy(list.IsLimited)
                ?.Resource;
            var costs = list
                .Amounts.Where(amount => Names.Same(amount.Resource, cost))
                .Select(amount => amount.Column)
                .ToList();
            List<Answer> answers =
            [
                new("add", "Add them up anyway", $"{name} counts {line[column].Text}, whatever its size."),
            ];
            if (cost is not null)
            {
                answers.Insert(
                    0,
                    new("times cost", $"Multiply by {cost}", $"{name} counts {Figures.Rounded(Weighted(line))}.")
                );
            }
            var question = new ReadingQuestion(
                $"ratio {column.Header}",
                $"\"{column.Header}\" looks like a ratio or a percentage. Adding those up favours many small "
                    + "projects. What is meant?",
                answers
            );
            if (table.Ask(question with { Row = line.Row, Column = column.Header }) == "times cost")
            {
                table.Rewrite(column, row =>
                    list.Value(row, column) is null ? row[column] : TableEdits.CellOf(Weighted(row))
                );
            }

            double Weighted(Line row) => list.Value(row, column)!.Value * list.Sum(row, costs);
        }
    }

    public static bool NamesRatio(string name) => Words.OccursIn(Names.Key(name));

    private static bool IsRatio(Column column, Line example) =>
        NamesRatio(column.Key) || PercentHeaders.IsPercent(column.Header) || example[column].Text.Contains('%');
}
