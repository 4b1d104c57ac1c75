using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>An "expected NPV" beside a chance of success, which it may allow for already.</summary>
internal static class RiskedValue
{
    private static readonly WordList Words = new(
        "expected;risked;risk adjusted;risk weighted;probability weighted;enpv;rnpv;emv"
    );

    private static readonly WordList Unrisked = new("unrisked;if successful;on success;success case;given success");

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        if (table["npv"] is not { IsChosen: false } npv || !Words.OccursIn(npv.Header) || Unrisked.OccursIn(npv.Header))
            return;

        // Beside a range or cash flows, the NPV only repeats what those say.
        if (list.Values.Count > 1 || list.Flows.Count > 0 || table.Lines.Find(IsRisked) is not { } line)
            return;
        var name = list.NameOf(line);
        var stated = list.Value(line, npv)!.Value;
        var again = (Chance(line) * stated) + FailurePart(line);
        var question = new ReadingQuestion(
            $"risked {npv.Header}",
            $"Does \"{npv.Header}\" already allow for \"{table["chance"]!.Header}\"?",
            new Answer(
                "risked",
                "Yes, it does",
                $"{name} is worth {Figures.Rounded(stated)} on average, and {Figures.Rounded(OnSuccess(line))} "
                    + "if it succeeds."
            ),
            new Answer(
                "on success",
                "No, it is the value on success",
                $"{name} is worth {Figures.Rounded(again)} on average, and {Figures.Rounded(stated)} if it succeeds."
            )
        );
        if (table.Ask(question with { Row = line.Row, Column = npv.Header }) == "risked")
            table.Rewrite(npv, row => IsRisked(row) ? TableEdits.CellOf(OnSuccess(row)) : row[npv]);

        bool IsRisked(Line row) => Chance(row) is > 0 and < 1 && list.Value(row, npv) is not null;

        double Chance(Line row) => list.Value(row, table["chance"]) ?? 1;

        double FailurePart(Line row) => (1 - Chance(row)) * (list.Value(row, table["failure npv"]) ?? 0);

        double OnSuccess(Line row) => (list.Value(row, npv)!.Value - FailurePart(row)) / Chance(row);
    }
}
