using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A hidden sheet with a table's name, beside a visible one that holds the same kind of table.</summary>
internal static class HiddenSheets
{
    /// <summary>Whether the visible sheet is to be read in the hidden one's place.</summary>
    public static bool GivesWay(Sheet hidden, SheetMapping mapping, Sheet visible, TableKind kind, Report report)
    {
        var name = Vocabulary.NameOf(kind);
        var question = new ReadingQuestion(
            "hidden sheet",
            $"This sheet is hidden, and \"{visible.Name}\" could be the {name} table too. Which is the present one?",
            new Answer("leave out", $"The visible \"{visible.Name}\"", $"The {name} come from \"{visible.Name}\"."),
            new Answer("read", $"The hidden \"{hidden.Name}\"", $"The {name} come from \"{hidden.Name}\".")
        );
        return report.Ask(hidden, mapping, question) == "leave out";
    }
}
