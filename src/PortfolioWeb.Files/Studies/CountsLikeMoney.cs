using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>
/// "At most 500,000 of department:IT" counts projects and so holds nothing back, but was meant as a budget.
/// </summary>
internal static class CountsLikeMoney
{
    // A small number that is a little too great is more likely left over from a longer list.
    private const int LeastAmount = 20;

    /// <param name="rules">Those that one row of the table stands for.</param>
    public static void Question(Table table, Line line, List<Rule> rules, Study study)
    {
        var rule = rules.MaxBy(one => one.Projects.Count)!;
        var syntax = RuleSyntax.Of(rule.Kind);
        var text = line[table["value"]].Text;
        var isFarTooMany = rule.Count >= LeastAmount && rule.Count > 2 * rule.Projects.Count;
        if (syntax.Value != RuleValue.Count || !(isFarTooMany || NumberText.CurrencyOf(text) is not null))
            return;

        var projects = line[table["projects"]].Text;
        var resource = study.Investment() ?? "cost";
        var question = new ReadingQuestion(
            $"count {syntax.Word} {projects}",
            $"\"{syntax.Word}\" counts projects, of which there are {rule.Projects.Count:N0} here, and {text} looks "
                + $"like money. For an amount, move the row to the limits table, with the resource {resource} and the "
                + $"projects {projects}. Is it a number of projects?",
            new Answer("count", "Yes, it counts projects", $"Row {line.Row} counts projects, and limits no spending.")
        );
        table.Ask(question with { Row = line.Row, Column = table["value"]?.Header, Default = "count" });
    }
}
