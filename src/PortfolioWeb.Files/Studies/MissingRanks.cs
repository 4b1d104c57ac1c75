using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>
/// A blank counts as 0 in any other column of numbers. In a ranking, that would put it first or last.
/// </summary>
internal static class MissingRanks
{
    public static void Refuse(Table projects, Column ranking)
    {
        foreach (var line in projects.Lines.Where(line => !line[ranking].Text.Any(char.IsLetterOrDigit)))
        {
            projects.Problem(
                line.Row,
                ranking,
                "It has no place in the ranking. Give it a number, or leave the row out."
            );
        }
    }
}
