using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files;

/// <summary>Reads a list of the projects that someone means to fund, for a study that is already saved.</summary>
internal static class PlanFile
{
    public const string SheetName = "plan";

    private static readonly string[] FundedHeaders =
    [
        "funded",
        "fund",
        "selected",
        "approved",
        "include",
        "included",
        "in plan",
        "share",
    ];

    /// <exception cref="BadInputException">With every problem found.</exception>
    public static (Plan Plan, List<string> Notes) Read(InputFile file, Study study)
    {
        var report = new Report();
        var plan = Plan.Of([]);
        var sheets = SheetFinder.In([file], report);
        BadInputException.ThrowIfAny(report.Problems());
        SheetFinder.Guard(file.Name, report, () =>
        {
            var sheet = (sheets is [var only] ? only : sheets.Find(one => Names.Same(one.Name, SheetName)))
                ?? throw new BadInputException(
                    $"No sheet is called \"{SheetName}\". Give that name to the one that lists the funded projects.",
                    file.Name
                );
            var ids = new ProjectIds([.. study.Projects.Select(project => project.Id)]);
            plan = Read(Load(sheet, ids, report), study, ids);
        });
        BadInputException.ThrowIfAny(report.Problems());
        return (plan, report.Notes);
    }

    private static Table Load(Sheet sheet, ProjectIds ids, Report report)
    {
        var lines = TableLoader.Head(sheet, new(), 2 * SizeLimits.Projects).FindAll(line => !line.IsBlank);
        if (lines.Count == 0)
        {
            throw new BadInputException(
                "It is empty. List the funded projects' ids in a column headed \"id\".",
                sheet.Source
            );
        }

        // A bare list of ids needs no header.
        var isOneColumn = lines.TrueForAll(line => line.Cells.Skip(1).All(cell => cell.Text.Length == 0));
        if (isOneColumn && ids.Find(lines[0].Cells[0].Text) is not null)
            return new(sheet, 0, [new(0, "id")], lines, report) { AllColumns = [], IsUsable = true };

        // The loader's own complaint would speak of a preview, and a plan has none.
        var trial = new TableLoader(sheet, new(), TableKind.Projects, _ => false, _ => false, new()).Load();
        if (trial is { IsUsable: false } headless)
        {
            throw new BadInputException([
                new(
                    "The plan needs a header row. Head the column of projects \"id\".",
                    sheet.Source,
                    headless.HeaderRow
                ),
            ]);
        }

        var table = new TableLoader(sheet, new(), TableKind.Projects, _ => false, _ => false, report).Load()!;
        table.Mark = TableLoader.MarkShown(table) ?? table.LikelyMark;
        SummaryRows.Remove(table, ProjectsReader.IdColumn(table), text => ids.Find(text) is not null);
        return table;
    }

    private static Plan Read(Table table, Study study, ProjectIds ids)
    {
        var idColumn = ProjectsReader.IdColumn(table);
        var delayColumn = table["delay"];
        var fundedColumn = FundedHeaders.Select(header => table[header]).FirstOrDefault(column => column is not null);
        var shareColumn = study.Projects.Any(project => project.Share is not null) ? table["share"] : null;
        var unused = table
            .Columns.Except([idColumn, delayColumn, fundedColumn, shareColumn, table["name"]])
            .Select(column => $"\"{column!.Header}\"")
            .ToList();
        if (unused.Count > 0)
        {
            var allFunded = fundedColumn is null
                ? " There is no column \"funded\", so every row counts as funded."
                : "";
            table.Note($"Not used: {Names.List(unused)}.{allFunded}");
        }

        var projects = study.Projects.ToDictionary(project => project.Id);
        var timetable = new Timetable(study);
        var named = study
            .Projects.Where(project => project.Name is not null)
            .ToLookup(project => project.Name!, project => project.Id, Names.Comparer);
        var rows = new Dictionary<string, int>();
        var delays = new Dictionary<string, int>();
        var shares = new Dictionary<string, double>();
        foreach (var line in table.Lines)
        {
            var typed = line[idColumn].Text;
            var id = ids.Find(typed) ?? (named[typed].ToList() is [var one] ? one : null);
            if (id is null)
            {
                table.Problem(
                    line.Row,
                    idColumn,
                    typed.Length == 0
                        ? "The row has no id. Give it one, or delete the row."
                        : $"{ids.Unknown(typed)} Use an id from the study."
                );
            }
            else if (!rows.TryAdd(id, line.Row))
            {
                table.Problem(line.Row, idColumn, $"{id} is already in row {rows[id]}. Keep one of the two.");
            }
            else if (fundedColumn is null || fundedColumn == shareColumn || table.YesOrNo(line, fundedColumn))
            {
                var share = Share(line, projects[id]);
                if (share > 0)
                {
                    delays[id] = Delay(line, projects[id]);
                    shares[id] = share;
                }
            }
        }

        var funded = study.Projects.Select(project => project.Id).Where(delays.ContainsKey).ToList();
        return new(
            funded.ToDictionary(id => id, id => shares[id]),
            funded.Where(id => delays[id] > 0).ToDictionary(id => id, id => delays[id])
        );

        // One outside the project's own range is read as it is, and shown as a breach.
        double Share(Line line, Project project)
        {
            var blankIsUnfunded = shareColumn is not null && fundedColumn == shareColumn;
            var whenBlank = blankIsUnfunded ? 0 : project.Share?.Max ?? 1;
            var share = table.Number(line, shareColumn) ?? whenBlank;
            if (share is < 0 or > 1)
                table.Problem(line.Row, shareColumn, "A share is from 0 to 1. Write 40% as 40% or 0.4.");
            return share;
        }

        int Delay(Line line, Project project)
        {
            var delay = table.Number(line, delayColumn) ?? 0;
            var possible = timetable.DelaysOf(project).ToList();
            if (possible.Exists(one => one == delay))
                return (int)delay;
            if (!double.IsNaN(delay))
            {
                table.Problem(
                    line.Row,
                    delayColumn,
                    $"The study does not allow {project.Id} that delay. "
                        + $"Use {string.Join(" or ", possible)}, or raise its \"max delay\" in the study."
                );
            }
            return 0;
        }
    }
}
