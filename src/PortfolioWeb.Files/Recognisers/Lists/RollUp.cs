using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A row that may stand for some other rows together.</summary>
internal sealed record RollUp(Line Whole, List<Line> Parts)
{
    private const string PartOf = "part of";

    /// <summary>The columns in which the whole has a figure, and whether that is the sum of its parts'.</summary>
    public List<bool> Sums(RequestList list, List<Column> money) =>
        [
            .. money
                .Where(column => list.Value(Whole, column) is not (null or 0))
                .Select(column =>
                    RequestList.IsSumOf(
                        list.Value(Whole, column)!.Value,
                        Parts.Select(part => list.Value(part, column) ?? 0)
                    )
                ),
        ];

    /// <summary>Leaves the wholes out, and labels each part with the name of the whole that it adds up to.</summary>
    public static void KeepParts(RequestList list, List<RollUp> rollUps)
    {
        var wholes = new Dictionary<int, string>();
        var money = list.Money;
        foreach (var (whole, parts) in rollUps.Where(one => one.Sums(list, money) is [] or [.., true]))
            parts.ForEach(part => wholes.TryAdd(part.Row, list.NameOf(whole)));
        list.Table.LeaveOut(rollUps.ConvertAll(one => one.Whole), "they add up other rows");
        if (list.Table[PartOf] is null)
            list.Table.Add(PartOf, Column.Label, line => new(wholes.GetValueOrDefault(line.Row, "")));
    }

    /// <summary>Asks which rows are the projects, and keeps those.</summary>
    /// <param name="onlyWarns">All rows stay projects until the user says otherwise.</param>
    public static void Ask(RequestList list, string key, List<RollUp> rollUps, bool onlyWarns = false)
    {
        var table = list.Table;
        var (whole, parts) = rollUps[0];
        var name = list.NameOf(whole);
        var partNames = Names.List(parts.ConvertAll(list.NameOf), 3);
        List<Answer> answers =
        [
            new("parts", "The parts", $"{partNames} can be funded, and {name} is left out."),
            new("wholes", "The wholes", $"{name} is funded as one, and {partNames} are left out."),
            new("all", "All are projects", $"{name} can be funded on top of {partNames}."),
        ];
        var wholes = table.Name(rollUps.Select(one => one.Whole));
        var text = $"Some rows seem to add up other rows: {wholes}. Which are the projects?";
        var question = new ReadingQuestion(key, text, answers)
        {
            Row = whole.Row,
            Column = list.Id.Header,
            Default = onlyWarns ? "all" : null,
        };
        switch (table.Ask(question))
        {
            case "parts":
                KeepParts(list, rollUps);
                break;
            case "wholes":
                table.LeaveOut([.. rollUps.SelectMany(one => one.Parts).Distinct()], "they are parts of other rows");
                break;
        }
    }
}
