using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Rows with a single cell of text between the projects. A heading becomes the label "section" of the rows under it,
/// and a dividing line is dropped.
/// </summary>
internal static partial class SectionHeadings
{
    private const string Section = "section";

    private static readonly WordList HeadingWords = new(
        "tier;section;department;dept;division;category;priority;projects;programs;programmes;requests;bereich;"
            + "abteilung;kategorie;projekte;projets;categorie;direction;proyectos;categoria;departamento"
    );

    private static readonly WordList DividerWords = new(
        "funding line;cut line;cut off;cutoff;below the line;above the line;water line;waterline;budget line"
    );

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var lastProject = table.Lines.FindLastIndex(line => line.Cells.Any(Table.IsFigure) && !IsLone(list, line));
        var lone = table.Lines.Take(lastProject).Where(line => IsLone(list, line)).ToList();
        if (lone.Count == 0)
            return;

        // A bare name in the midst of a list with no headings is a project that lacks its figures.
        var opensWithOne = lone[0] == table.Lines[0] && (lone.Count > 1 || list.Money.Count > 1);
        var doubtful = lone.FindAll(line => !IsPlainlyNoProject(list, line));
        if (!opensWithOne && doubtful.Count == lone.Count)
            return;
        if (doubtful.Count > 0 && !AreHeadings(list, doubtful))
            lone.RemoveAll(doubtful.Contains);

        var headings = lone.FindAll(line => !IsDivider(TextOf(line)) && CellOf(line) <= list.Id.Index + 1);
        var others = lone.Except(headings).ToList();
        Label(list, headings);
        table.Lines.RemoveAll(line => lone.Exists(one => one.Row == line.Row));
        if (headings.Count > 0)
            table.Omit($"Headings, kept as the label \"{Section}\" of the rows under them: {Quoted(headings)}.");
        if (others.Count > 0)
            table.Omit($"Left out, because they are dividing lines or remarks: {Quoted(others)}.");
    }

    // A remark under the list must stay a lone cell, to be recognised as one.
    private static void Label(RequestList list, List<Line> headings)
    {
        var table = list.Table;
        if (headings.Count == 0)
            return;
        var header = table[Section] is null ? Section : $"{Section} heading";
        table.Add(header, Column.Label, line =>
            new(
                headings.FindLast(heading => heading.Row < line.Row) is { } above && !IsLone(list, line)
                    ? TextOf(above).TrimEnd(':')
                    : ""
            )
        );
    }

    // Headings are alike in kind, so one that opens the list vouches for the rest unless they follow each other.
    private static bool AreHeadings(RequestList list, List<Line> doubtful)
    {
        var lines = list.Table.Lines;
        var isEachAboveAProject = doubtful.TrueForAll(line => !IsLone(list, lines[lines.IndexOf(line) + 1]));
        if (doubtful.Count > 1 && doubtful[0] == lines[0] && isEachAboveAProject)
            return true;
        var first = TextOf(doubtful[0]);
        var question = new ReadingQuestion(
            "rows with only a name",
            $"These rows have nothing but a name: {Quoted(doubtful)}. Are they headings?",
            new Answer("headings", "Headings", $"\"{first}\" labels the rows under it, and is no project."),
            new Answer("projects", "Projects", $"{first} is a project, and needs its figures.")
        );
        return list.Table.Ask(question with { Row = doubtful[0].Row }) == "headings";
    }

    private static bool IsLone(RequestList list, Line line)
    {
        var filled = line.Cells.Where(cell => cell.Text.Length > 0).Take(2).ToList();
        return filled is [var only]
            && !Table.IsFigure(only)
            && !Table.IsError(only.Text)
            && !list.HasTrials(only.Text)
            && !SummaryRows.IsPlainTotal(only.Text);
    }

    private static bool IsPlainlyNoProject(RequestList list, Line line)
    {
        var text = TextOf(line);
        var isElsewhere = CellOf(line) != list.Id.Index && CellOf(line) != list.Table["name"]?.Index;
        return isElsewhere
            || line.Cells.Any(cell => cell.IsMergedAcross)
            || IsDivider(text)
            || text.EndsWith(':')
            || HeadingWords.OccursIn(text);
    }

    private static bool IsDivider(string text) => Rule().IsMatch(text) || DividerWords.OccursIn(text);

    private static int CellOf(Line line) => Array.FindIndex(line.Cells, cell => cell.Text.Length > 0);

    private static string TextOf(Line line) => line.Cells[CellOf(line)].Text;

    private static string Quoted(List<Line> lines) =>
        Names.List([.. lines.Select(line => $"\"{TextOf(line)}\" (row {line.Row})")]);

    [GeneratedRegex(
        @"^[-=_*~–—─ ]{3,}$|^[-=_*~–—─]{2,}.*\b(line|linie|ligne|l[ií]nea|grenze)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Rule();
}
