using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>The columns that are plainly scores, with equal weights for a planner to start from.</summary>
internal static class StartingCriteria
{
    private static readonly WordList Good = new("score;points;fit;alignment;value;benefit;impact;importance;urgency");

    // More of these may be worse, and a total would count its parts twice.
    private static readonly WordList Doubtful = new(
        "risk;cost;effort;complexity;difficulty;rank;total;overall;weighted"
    );

    private static readonly WordList Burdens = new("risk;effort;complexity;difficulty;rank;ranking;disruption");
    private static readonly WordList Relief = new("reduction;reduced;mitigation;avoided;removed;saved");

    /// <summary>For a column that has just been ticked. Of a risk or a rank, the least is the best.</summary>
    public static TypedCriterion Of(string name, double least, double most)
    {
        var isBurden = Burdens.OccursIn(name) && !Relief.OccursIn(name) && least < most;
        return isBurden ? new("1", Figures.Exact(most), Figures.Exact(least)) : new("1");
    }

    public static Dictionary<string, TypedCriterion> For(Table table) =>
        table
            .Columns.Where(column => !column.IsAdded && column.Role != Column.Label && IsScore(table, column))
            .Select(column => Vocabulary.WithoutUnit(column.Header))
            .Distinct(Names.Comparer)
            .ToDictionary(name => name, _ => new TypedCriterion("1"));

    private static bool IsScore(Table table, Column column)
    {
        var name = Vocabulary.WithoutUnit(column.Header);
        var figures = table
            .Lines.Where(line => line.Text(column) is not null)
            .Select(line => table.Value(line, column));
        return Good.OccursIn(name)
            && !Doubtful.OccursIn(name)
            && !name.Any(char.IsDigit)
            && figures.Any()
            && figures.All(figure => figure is >= 0 and <= 100);
    }
}
