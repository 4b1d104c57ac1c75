using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Makes ranges of the single estimates in a list, by each row's rating.</summary>
/// <param name="column">Holds the rows' ratings. Null when the list has none.</param>
internal sealed class RatingScale(
    Table table,
    Column? column,
    List<Rating> ratings,
    InvestmentReader investment,
    ScheduleReader schedules
)
{
    public const string Header = "risk rating";

    private readonly List<Line> unrated = [];
    private readonly List<Line> ranged = [];

    /// <summary>The value as it is, for a row that has no rating or has a range of its own.</summary>
    public ProjectValue Apply(Line line, ProjectValue value, double[] use)
    {
        var name = line.Text(column);
        var rating = ratings.Find(one => Names.Same(one.Name, name));
        if (rating is null && ProjectsReader.IsLabel(name))
        {
            var known = ratings.ConvertAll(one => one.Name);
            table.Problem(
                line.Row,
                column,
                $"\"{name}\" is not in the ratings table.{Names.Suggestion(name!, known)} "
                    + $"Add a row for it there, or use one of: {Names.List(known)}."
            );
            return value;
        }

        var isSingle = !value.Varies() && value is not OilAndGasValue;
        if (rating is null && isSingle)
            unrated.Add(line);
        if (rating is not null && !isSingle)
            ranged.Add(line);
        if (rating is null || !isSingle)
            return value;

        var rate = schedules.RateIfAny(line);
        if (investment.OutlaysOf(use) is not { } outlays)
            return ValueReader.Unusable;
        var rated = new RatedValue(value, rating, Outlay.Discounted(outlays, rate), rate);
        return double.IsNaN(rated.Mean()) ? ValueReader.Unusable : rated;
    }

    /// <summary>Once every row is read, names those that the ratings did not change.</summary>
    public void Finish()
    {
        if (column is null)
        {
            table.Warn(
                $"The ratings table is not used, since the projects have no column \"{Header}\". "
                    + "Add one, or give a column that role."
            );
            return;
        }

        if (Vocabulary.Bare(column.Header) != Header)
            table.Note($"Read \"{column.Header}\" as {Header}.");
        if (unrated.Count > 0)
            table.Warn($"These have no rating, so their estimates count as certain: {table.Name(unrated)}.");
        if (ranged.Count > 0)
        {
            table.Note(
                $"These describe their own uncertainty, so their ratings are only labels: {table.Name(ranged)}."
            );
        }
    }
}
