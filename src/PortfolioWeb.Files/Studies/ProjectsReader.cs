using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <param name="shapes">Distributions that the user chose, by id.</param>
internal sealed class ProjectsReader(
    Table table,
    List<Table> limits,
    ProjectIds ids,
    StudySettings settings,
    Dictionary<string, string> shapes
)
{
    /// <summary>The projects are judged by something else, so it is no fault if none has a value.</summary>
    public bool MayLackNpv { get; init; }

    /// <summary>The columns that are axes or criteria.</summary>
    public IReadOnlyList<string> Counted { get; init; } = [];

    public required BenefitColumns Benefits { get; init; }

    /// <summary>Null when the study has no ratings table.</summary>
    public List<Rating>? Ratings { get; init; }

    public static Column IdColumn(Table table) => (table["id"] ?? table["project"] ?? table["name"])!;

    /// <summary>A dash means "none". As an exclusive group it would shut out all but one of those projects.</summary>
    public static bool IsLabel(string? text) =>
        text is not null && Names.Key(text) is not ("-" or "–" or "—" or "none" or "n/a");

    /// <summary>Reports rows with no id, or with another row's, and takes them out.</summary>
    public static List<string> Ids(Table table)
    {
        var column = IdColumn(table);
        var rows = new Dictionary<string, int>(Names.Comparer);
        var count = table.Lines.Count;
        table.Lines.RemoveAll(line =>
        {
            var problem = line.Text(column) switch
            {
                null => "The row has no id. Give it one, or delete the row.",
                var id when Table.IsError(id) =>
                    $"The cell holds the spreadsheet error {id}. Mend its formula, or type the id.",
                var id when Correlation.GroupOf(id) is not null || id == "*" =>
                    $"\"{id}\" is how rules name several projects. Give the project another id.",
                var id when !rows.TryAdd(id, line.Row) =>
                    $"\"{id}\" is already the id of row {rows[id]}. Give each project its own id; or in the mapping, "
                        + "join columns into one with \"idFrom\", or number the rows with \"numberRows\".",
                _ => null,
            };
            if (problem is not null)
                table.Problem(line.Row, column, problem);
            return problem is not null;
        });
        if (count == 0 && table.LeftOut.Count > 0)
        {
            table.Problem(
                null,
                null,
                $"Every row was left out, the last because {table.LeftOut[^1].Why}. Keep at least one."
            );
        }
        else if (count == 0)
        {
            table.Problem(table.HeaderRow + 1, null, "There are no projects. Add a row for each, below the header.");
        }
        return table.Lines.ConvertAll(line => line.Text(column)!);
    }

    /// <param name="trialsUnread">The trials table could not be read, so a project with no value may be there.</param>
    /// <param name="likeliestValue">The column to suggest, if projects have no value.</param>
    public Study Read(UploadedTrials trials, bool trialsUnread, Column? likeliestValue)
    {
        var ratingColumn = Ratings is null ? null : BenefitWords.RatingIn(table);
        var columns = new ProjectColumns(table, limits, Benefits, ratingColumn, Counted);
        var idColumn = IdColumn(table);
        var nameColumn = new[] { table["name"], table["project"] }.FirstOrDefault(column =>
            column is not null && column != idColumn
        );
        var schedules = new ScheduleReader(table, columns, settings);
        var investment = new InvestmentReader(table, columns, Benefits, settings);
        var benefits = new BenefitReader(table, Benefits, investment, schedules);
        var scale = Ratings is null ? null : new RatingScale(table, ratingColumn, Ratings, investment, schedules);
        var p10IsLow = ValueReader.ReadConvention(table);
        var overruled = new List<string>();
        var unused = new HashSet<string>();
        var valueless = new List<Line>();
        var projects = table.Lines.ConvertAll(line =>
        {
            var id = line.Text(idColumn)!;
            var shape = Names.Key(shapes.GetValueOrDefault(id) ?? line[table["distribution"]].Text);
            var described = new ValueReader(table, line, id, shape, p10IsLow, schedules, benefits, valueless);
            var uploaded = trials.Values.GetValueOrDefault(id);
            if (uploaded is not null && described.HasAny)
                overruled.Add(id);
            var use = columns.Resources.Select(resource => table.Number(line, resource.Column) ?? 0).ToArray();
            var value = uploaded ?? (trialsUnread && !described.HasAny ? ValueReader.Unusable : described.Read(use));
            value = scale?.Apply(line, value, use) ?? value;
            var delay = schedules.Delay(line);
            unused.UnionWith(
                schedules.Unused(line, value).Where(key => delay is null || key != SettingsReader.DiscountRate)
            );
            return new Project
            {
                Id = id,
                Name = line.Text(nameColumn),
                Group = Label(line, "group"),
                Value = value,
                Use = use,
                Mandatory = table.YesOrNo(line, table["mandatory"]),
                IsStarted = table.YesOrNo(line, table[Vocabulary.Started]) ? true : null,
                Delay = delay,
                UseSd = UseSds(line, columns),
                Share = Share(line),
                Requires = ids.FindAll(table, line, table["requires"]),
                ExclusiveGroup = Label(line, "exclusive group"),
                Attributes = Attributes(line, columns),
            };
        });

        var lacksNpv = MayLackNpv && valueless.Count == projects.Count;
        if (lacksNpv)
            projects = projects.ConvertAll(project => project with { Value = new CertainValue(0) });
        else
            ReportValueless(valueless, schedules.Hint + BenefitColumns.Hint(table), likeliestValue);
        if (overruled.Count > 0)
            table.Note($"The trials of {Names.List(overruled)} are used, and not the values given here.");
        if (unused.Count > 0)
            table.Note($"Not used on rows whose value is described another way: {Names.List([.. unused])}.");
        NoteGroups(projects);
        benefits.Finish();
        scale?.Finish();

        var valueUnit = table
            .Columns.Where(column => column.Key != "chance" && Vocabulary.ProjectValues.Contains(column.Key))
            .Select(column => column.Unit)
            .OfType<string>()
            .FirstOrDefault();
        var flowUnit = columns.Flows.Select(flow => flow.Column.Unit).FirstOrDefault();
        return new()
        {
            Projects = projects,
            Resources = columns.Resources.ConvertAll(resource => resource.Resource),
            Ratings = Ratings,
            TrialWeights = trials.Weights,
            LacksNpv = lacksNpv ? true : null,
            Settings = settings with { Currency = settings.Currency ?? valueUnit ?? flowUnit ?? investment.Unit },
        };
    }

    private static Dictionary<string, string> Attributes(Line line, ProjectColumns columns) =>
        columns
            .Labels.Where(column => line.Text(column) is not null)
            .Select(column => (Name: column.Header.Replace(ProjectColumns.LabelSuffix, ""), line[column].Text))
            .DistinctBy(label => label.Name)
            .ToDictionary();

    // The grid marks each cell that is wrong, and everyone else gets one message for the one cause.
    private void ReportValueless(List<Line> lines, string hint, Column? likeliest)
    {
        var suggestion = likeliest is null
            ? ""
            : $" If \"{likeliest.Header}\" is the NPV, give it the role npv in the preview or the mapping.";
        foreach (var some in lines.Chunk(table.Audience == Audience.Editor ? 1 : Math.Max(1, lines.Count)))
        {
            var subject = some is [var only]
                ? $"{only.Text(IdColumn(table))} has no value. Give it"
                : $"{some.Length:N0} projects have no value: {table.Name(some)}. Give each";
            var column = table["npv"] ?? new(-1, "npv");
            var message =
                $"{subject} an npv (with an sd if uncertain); or min, mode and max; P10, P50 and P90; cash flows; or a "
                + "column in the trials table. An annual benefit with a life, or a benefit cost ratio, will do too."
                + $"{hint}{suggestion}";
            if (some.Length == table.Lines.Count)
                table.Problem(Gap.Values, some[0].Row, column, message);
            else
                table.Problem(some[0].Row, column, message);
        }
    }

    private void NoteGroups(List<Project> projects)
    {
        NoteAlike(projects.Select(p => p.Group));
        NoteAlike(projects.Select(p => p.ExclusiveGroup));

        var alone = projects
            .Where(p => p.ExclusiveGroup is not null)
            .GroupBy(p => p.ExclusiveGroup!, Names.Comparer)
            .Where(group => group.Count() == 1)
            .Select(group => group.Key)
            .ToList();
        if (alone.Count > 0)
            table.Note($"An exclusive group with one project excludes nothing: {Names.List(alone)}.");
    }

    private void NoteAlike(IEnumerable<string?> labels)
    {
        var spellings = labels
            .OfType<string>()
            .Distinct(Names.Comparer)
            .GroupBy(label => string.Concat(Names.Key(label).Where(char.IsLetterOrDigit)));
        foreach (var alike in spellings.Where(same => same.Count() > 1))
        {
            var quoted = Names.List([.. alike.Select(label => $"\"{label}\"")]);
            table.Note($"{quoted} count as different groups. If they are one, spell them alike.");
        }
    }

    /// <summary>Null when all of the project's use is certain.</summary>
    private List<double>? UseSds(Line line, ProjectColumns columns)
    {
        var sds = columns.Spreads.ConvertAll(column => Spread(line, column));
        return sds.Exists(sd => sd > 0) ? sds : null;
    }

    private double Spread(Line line, Column? column)
    {
        var sd = table.Number(line, column) ?? 0;
        if (sd < 0)
            table.Problem(line.Row, column, "A standard deviation cannot be negative. Use 0 or more.");
        return sd;
    }

    // One end alone leaves the other at 0 or 1. Both at 1 is all or nothing.
    private ShareRange? Share(Line line)
    {
        var min = table.Number(line, table["min share"]);
        var max = table.Number(line, table["max share"]);
        if ((min, max) is (null, null) or (1, null or 1) || double.IsNaN((min ?? 0) + (max ?? 0)))
            return null;
        if ((min ?? 0) is < 0 or > 1 || (max ?? 1) is <= 0 or > 1)
        {
            table.Problem(
                line.Row,
                table[min is < 0 or > 1 ? "min share" : "max share"],
                "A share is from 0 to 1, and the max above 0. Write 40% as 40% or 0.4."
            );
        }
        else if (min > max)
        {
            table.Problem(line.Row, table["min share"], "The min share is above the max share. Swap or correct them.");
        }
        return new(min ?? 0, max ?? 1);
    }

    private string? Label(Line line, string key)
    {
        var text = line.Text(table[key]);
        if (Table.IsError(text))
        {
            table.Problem(
                line.Row,
                table[key],
                $"The cell holds the spreadsheet error {text}. Mend its formula, or clear it."
            );
        }
        return IsLabel(text) ? text : null;
    }
}
