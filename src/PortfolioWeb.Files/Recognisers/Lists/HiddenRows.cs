using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Rows that are hidden or filtered out may have been set aside, or only tucked away to see the rest.
/// </summary>
internal static class HiddenRows
{
    public static void Apply(Table table)
    {
        var hidden = table.Lines.FindAll(line => line.IsHidden);
        if (hidden.Count == 0)
            return;
        var first = table.Name(hidden.Take(1));
        var question = new ReadingQuestion(
            "hidden rows",
            $"The sheet has hidden or filtered rows: {table.Name(hidden)}. Do they count?",
            new Answer("read", "Read them", $"{first} counts like any other row."),
            new Answer("leave out", "Leave them out", $"{first} is not part of the study.")
        )
        {
            Row = hidden[0].Row,

            // Scripts that ran before must go on running.
            Default = table.Audience == Audience.Preview ? null : "read",
        };
        if (table.Ask(question) == "leave out")
            table.LeaveOut(hidden, "they are hidden");
    }
}
