using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A list with levels, as a project-planning tool exports it: by an outline level, by codes such as 1.2, or by a column
/// that names each row's parent.
/// </summary>
internal static partial class Outlines
{
    private static readonly WordList LevelWords = new("level;depth;indent;ebene;gliederungsebene;niveau;nivel;livello");
    private static readonly WordList OutlineWords = new("outline;wbs;indent;hierarchy;gliederungsebene");
    private static readonly WordList ParentWords = new(
        "parent;part of;rolls up to;program;programme;programm;group;ubergeordnet;padre"
    );
    private static readonly WordList WholeTypes = new("program;programme;programm;summary;parent;rollup;roll up");

    public static void Apply(RequestList list)
    {
        var money = list.Money;
        foreach (var column in list.Table.Columns.Except(money).ToList())
        {
            var byType = ByType(list, column);
            var rollUps = byType ?? ByLevel(list, column) ?? ByParent(list, column) ?? ByCode(list, column);
            rollUps.RemoveAll(one => list.HasTrials(one.Whole[list.Id].Text));
            var sums = rollUps.ConvertAll(one => one.Sums(list, money));
            var isDeclared = byType is not null || OutlineWords.OccursIn(column.Header);
            var showsSums = rollUps.Zip(sums).Count(pair => pair.First.Parts.Count > 1 && pair.Second.Contains(true));

            // A level may be a priority, and a code such as 1.2 just an id. Only sums, or the header, tell.
            if (
                rollUps.Count == 0
                || !(isDeclared || (showsSums > 0 && 2 * sums.Count(one => one.Contains(true)) > sums.Count))
            )
            {
                continue;
            }
            if (sums.Exists(one => one.Contains(false)))
                RollUp.Ask(list, "outline", rollUps);
            else
                RollUp.KeepParts(list, rollUps);
            if (list.Free.Contains(column) && !column.IsChosen)
                list.Table.SetRole(column, Column.Label);
            return;
        }
    }

    private static List<RollUp>? ByLevel(RequestList list, Column column)
    {
        if (!LevelWords.OccursIn(column.Header))
            return null;
        var above = new Stack<(double Level, Line Line)>();
        var parents = new List<(Line Part, Line Whole)>();
        foreach (var line in list.Table.Lines)
        {
            if (list.Value(line, column) is not { } level)
                continue;
            while (above.Count > 0 && above.Peek().Level >= level)
                above.Pop();
            if (above.Count > 0)
                parents.Add((line, above.Peek().Line));
            above.Push((level, line));
        }

        return Gathered(parents);
    }

    // Programmes may be listed apart from their projects. Together they then come to as much as the projects do.
    private static List<RollUp>? ByType(RequestList list, Column column)
    {
        var lines = list.Table.Lines;
        var wholes = column == list.Id ? [] : lines.FindAll(line => WholeTypes.Has(line[column].Text));
        var parts = wholes.Count == 0 ? [] : lines.Except(wholes).ToList();
        var money = parts.Count < 2 ? [] : list.Money;
        if (money.Count < 2 || !money.TrueForAll(AddsUp))
            return null;

        // Each takes the next projects in order, as far as its first figure reaches.
        var waiting = new Queue<Line>(parts);
        return wholes.ConvertAll(whole =>
        {
            var own = new List<Line>();
            while (waiting.Count > 0 && !RequestList.IsSumOf(Figure(whole), own.Select(Figure)))
                own.Add(waiting.Dequeue());
            return new RollUp(whole, own);
        });

        double Figure(Line line) => list.Value(line, money[^1]) ?? 0;

        bool AddsUp(Column amount) =>
            RequestList.IsSumOf(
                wholes.Sum(line => list.Value(line, amount) ?? 0),
                parts.Select(line => list.Value(line, amount) ?? 0)
            );
    }

    private static List<RollUp>? ByParent(RequestList list, Column column)
    {
        if (!ParentWords.OccursIn(column.Header) || column == list.Id)
            return null;
        var byId = Linked(list, list.Id, line => line.Text(column));
        return byId.Count == 0 && list.Table["name"] is { } name ? Linked(list, name, line => line.Text(column)) : byId;
    }

    private static List<RollUp> ByCode(RequestList list, Column column)
    {
        var holdsCodes = column == list.Id || OutlineWords.OccursIn(column.Header);
        return holdsCodes ? Linked(list, column, ParentCode) : [];

        string? ParentCode(Line line) =>
            Code().Match(line[column].Text) is { Success: true } code ? code.Groups[1].Value : null;
    }

    private static List<RollUp> Linked(RequestList list, Column key, Func<Line, string?> parentOf)
    {
        var lines = list.Table.Lines;
        var byKey = lines
            .DistinctBy(line => line[key].Text, Names.Comparer)
            .ToDictionary(line => line[key].Text, Names.Comparer);
        var parents = new List<(Line Part, Line Whole)>();
        foreach (var line in lines)
        {
            if (parentOf(line) is { } parent && byKey.TryGetValue(parent, out var whole) && whole != line)
                parents.Add((line, whole));
        }

        return Gathered(parents);
    }

    private static List<RollUp> Gathered(List<(Line Part, Line Whole)> parents) =>
        [.. parents.GroupBy(pair => pair.Whole, pair => pair.Part, (whole, parts) => new RollUp(whole, [.. parts]))];

    [GeneratedRegex(@"^(.+)[.-][0-9]{1,3}$")]
    private static partial Regex Code();
}
