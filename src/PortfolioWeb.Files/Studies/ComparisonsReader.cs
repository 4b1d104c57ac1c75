using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>
/// The columns of a criteria table that compare each row with another criterion, such as "against safety".
/// </summary>
internal sealed class ComparisonsReader(Table table)
{
    private readonly List<Column> columns = table.Columns.FindAll(one => Vocabulary.ComparedIn(one.Name) is not null);

    public bool AreGiven => table.Lines.Exists(line => columns.Exists(column => line.Text(column) is not null));

    /// <summary>The criteria table with these columns.</summary>
    public TableShape Shape
    {
        get
        {
            var usual = TableShape.Of(TableKind.Criteria);
            return usual with { Known = [.. usual.Known, .. columns.Select(column => column.Key)] };
        }
    }

    /// <summary>The criteria with the weights that the comparisons give. Those are NaN if there is a problem.</summary>
    public List<Criterion> Weigh(List<(Line Line, Criterion Criterion)> rows)
    {
        foreach (var (line, _) in rows.Where(row => row.Line.Text(table["weight"]) is not null))
        {
            const string Message = "The comparisons give the weights. Clear this weight, or clear the comparisons.";
            table.Problem(line.Row, table["weight"], Message);
        }

        var criteria = rows.ConvertAll(row => row.Criterion with { Against = RatiosIn(row.Line) });
        var isUnread = criteria.Exists(criterion => criterion.Against!.Values.Any(double.IsNaN));
        if (isUnread || rows.Count < table.Lines.Count)
            return criteria;

        List<(Criterion Of, string Message)> problems = [];
        if (PairwiseWeights.Of(criteria, problems) is not { } weights)
        {
            foreach (var (criterion, message) in problems)
                table.Problem(rows[criteria.IndexOf(criterion)].Line.Row, table["criterion"], message);
            return criteria;
        }

        var weighed = weights.ApplyTo(criteria);
        var listed = weighed.ConvertAll(criterion => $"{criterion.Name} {criterion.Weight:0.#}");
        table.Note($"The comparisons give these weights, of 100: {string.Join(", ", listed)}.");
        if (weights.IsConsistent)
            table.Note(weights.Verdict());
        else
            table.Warn(weights.Verdict());
        return weighed;
    }

    private Dictionary<string, double> RatiosIn(Line line)
    {
        var ratios = new Dictionary<string, double>();
        foreach (var column in columns.Where(column => line.Text(column) is not null))
            ratios[Vocabulary.ComparedIn(column.Name)!] = RatioIn(line, column);
        return ratios;
    }

    // Comparisons are usually written as fractions.
    private double RatioIn(Line line, Column column) =>
        line[column].Text.Split('/') is [var over, var under] && table.Read(over) / table.Read(under) is { } ratio
            ? ratio
            : table.Number(line, column)!.Value;
}
