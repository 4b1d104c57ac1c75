using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files;

/// <summary>From files to a study.</summary>
internal static class StudyReader
{
    /// <exception cref="BadInputException">With every problem found.</exception>
    public static ImportedStudy Read(
        IReadOnlyList<InputFile> files,
        ImportMapping? mapping = null,
        CancellationToken cancel = default
    ) => Inspect(files, mapping, Audience.Script, cancel).Result();

    public static Inspection Inspect(
        IReadOnlyList<InputFile> files,
        ImportMapping? mapping = null,
        Audience audience = Audience.Script,
        CancellationToken cancel = default
    )
    {
        var report = new Report(audience);
        return Inspect(SheetFinder.In(files, report), mapping ?? new(), report, cancel);
    }

    public static Inspection Inspect(
        IEnumerable<MemoryTable> tables,
        string kind = Analyses.AnalysisReader.Selection,
        CancellationToken cancel = default
    ) => Inspect([.. tables.Select(table => table.AsSheet())], new() { Kind = kind }, new(Audience.Editor), cancel);

    private static Inspection Inspect(
        List<Sheet> sheets,
        ImportMapping mapping,
        Report report,
        CancellationToken cancel
    )
    {
        if (Analyses.AnalysisReader.For(sheets, mapping) is { } other)
        {
            var tables = new Analyses.NamedTables(sheets, mapping, report);
            var analysis = other.Read(tables);
            tables.NoteUnused();
            var whole = analysis is null ? null : new Study { Projects = [], Analysis = analysis };
            NoteIdleAnswers(mapping, report);
            return Inspection.Of(tables.Readings, whole, report) with
            {
                Reader = other,
                Choices = tables.Choices,
                TableNames = tables.TableNames,
            };
        }

        var reader = new SelectionReader(sheets, mapping, report);
        var study = reader.Read(cancel);
        NoteIdleAnswers(mapping, report);
        return Inspection.Of(reader.Readings(), study, report);
    }

    // Next quarter's file need not raise every question that this one did, so that is no error.
    private static void NoteIdleAnswers(ImportMapping mapping, Report report)
    {
        var given = mapping.Sheets.Values.SelectMany(sheet => sheet.Answers?.Keys ?? Enumerable.Empty<string>());
        var idle = given.Except(report.Questions.Select(asked => asked.Question.Key), Names.Comparer).ToList();
        if (idle.Count > 0)
        {
            report.Note(
                ImportMapping.Source,
                $"These files do not raise {Names.List([.. idle.Select(key => $"\"{key}\"")])}, so no answer to "
                    + "that is used."
            );
        }
    }
}
