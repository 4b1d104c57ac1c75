using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files;

/// <summary>Reads a correlations table by itself, for a study that is already saved.</summary>
internal static class CorrelationFile
{
    /// <exception cref="BadInputException">With every problem found.</exception>
    public static (List<Correlation> Entries, List<string> Notes) Read(InputFile file, Study study)
    {
        var report = new Report();
        var ids = new ProjectIds([.. study.Projects.Select(project => project.Id)]);
        var entries = new List<Correlation>();
        var sheets = SheetFinder.In([file], report);
        SheetFinder.Guard(file.Name, report, () =>
        {
            var sheet = sheets is [var only]
                ? only
                : sheets.Find(one => Vocabulary.TableOf(one.Name) == TableKind.Correlations);
            if (sheet is null)
            {
                throw new BadInputException(
                    "No sheet is called \"correlations\". Give the matrix's sheet that name.",
                    file.Name
                );
            }

            var table = new TableLoader(sheet, new(), TableKind.Correlations, IsSide, _ => false, report).Load();
            if (table is null)
                throw new BadInputException("It is empty. Put the ids along the top and down the side.", file.Name);

            table.Mark = TableLoader.MarkShown(table) ?? table.LikelyMark;
            if (table.IsUsable)
                entries = new CorrelationsReader(table, study.Projects, ids).Read();
        });
        BadInputException.ThrowIfAny(report.Problems());
        return (entries, report.Notes);

        bool IsSide(string text) => ids.Find(text) is not null || Correlation.GroupOf(text) is not null;
    }
}
