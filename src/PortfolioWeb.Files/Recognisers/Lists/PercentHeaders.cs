using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A header with "%" over numbers that have no sign of their own.</summary>
internal static class PercentHeaders
{
    private static readonly string[] Fractions = ["chance", "min share", "max share", .. Vocabulary.ScheduleColumns];

    private static readonly WordList Words = new("percent;pct;per cent;prozent;pourcent;porcentaje");

    public static bool IsPercent(string header) => header.AsSpan().ContainsAny('%', '％') || Words.OccursIn(header);

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        foreach (var column in table.Columns.FindAll(column => IsPercent(column.Header)))
        {
            var bare = table.Lines.FindAll(line => IsBare(list, line, column));
            if (bare.Count == 0)
                continue;
            if (Fractions.Contains(column.Key) && AreHundredths(list, column, bare))
            {
                table.Rewrite(column, line =>
                    IsBare(list, line, column) ? Hundredth(list, line, column) : line[column]
                );
            }
            else if (MeanOf(table, column) is { } mean && !IsPercent(mean.Header))
            {
                AskAboutSpread(list, column, mean, bare[0]);
            }
        }
    }

    private static Cell Hundredth(RequestList list, Line line, Column column) =>
        TableEdits.CellOf(list.Value(line, column)!.Value / 100);

    private static bool IsBare(RequestList list, Line line, Column column) =>
        list.Value(line, column) is not (null or 0) && !line[column].Text.Contains('%');

    // Under such a header people also type 0.15 for 15%.
    private static bool AreHundredths(RequestList list, Column column, List<Line> bare)
    {
        var largestFraction = column.Key.StartsWith("production", StringComparison.Ordinal) ? 10 : 1;
        var name = list.NameOf(bare[0]);
        var text = bare[0][column].Text;
        if (bare.Exists(line => list.Value(line, column) > largestFraction))
        {
            list.Table.Note($"\"{column.Header}\" is in per cent, so {text} was read as {text}%.");
            return true;
        }

        var asFraction = Figures.Rounded(100 * list.Value(bare[0], column)!.Value);
        var question = new ReadingQuestion(
            $"percent {column.Header}",
            $"\"{column.Header}\" says per cent, but its numbers are as small as fractions. Which are they?",
            new Answer("fractions", "Fractions", $"{name} has {asFraction}%."),
            new Answer("percent", "Per cent", $"{name} has {text}%.")
        );
        return list.Table.Ask(question with { Row = bare[0].Row, Column = column.Header, Default = "fractions" })
            == "percent";
    }

    private static Column? MeanOf(Table table, Column spread)
    {
        if (spread.Key == "sd")
            return table["npv"];
        return ProjectColumns.IsSd(spread.Key) ? table[spread.Key[..^3]] : null;
    }

    private static void AskAboutSpread(RequestList list, Column spread, Column mean, Line example)
    {
        var name = list.NameOf(example);
        var question = new ReadingQuestion(
            $"percent {spread.Header}",
            $"\"{spread.Header}\" says per cent. Is it a share of \"{mean.Header}\", or an amount?",
            new Answer(
                "share",
                $"A share of {mean.Header}",
                $"{name} has an sd of {Figures.Rounded(AmountOf(example))}."
            ),
            new Answer("amount", "An amount", $"{name} has an sd of {example[spread].Text}.")
        );
        if (list.Table.Ask(question with { Row = example.Row, Column = spread.Header }) == "share")
        {
            list.Table.Rewrite(spread, line =>
                list.Value(line, spread) is null ? line[spread] : TableEdits.CellOf(AmountOf(line))
            );
        }

        list.Table.SetRole(spread, spread.Key, keepsUnit: false);

        double AmountOf(Line line)
        {
            var share = list.Value(line, spread)!.Value / (IsBare(list, line, spread) ? 100 : 1);
            return share * Math.Abs(list.Value(line, mean) ?? 0);
        }
    }
}
