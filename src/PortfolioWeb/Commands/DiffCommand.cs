using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Library.Versions;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Commands;

/// <summary>Tells how two versions of a list differ, as the preview of a new version does.</summary>
internal static class DiffCommand
{
    private static readonly Argument<string> Old = new("OLD")
    {
        Description = "A workbook, a CSV file, a folder or a zip.",
    };
    private static readonly Argument<string> New = new("NEW") { Description = "The later version." };

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static Command Create(TextWriter output, TextWriter errors)
    {
        var command = new Command("diff", "Tells how two versions of a list of projects differ.")
        {
            Old,
            New,
            Flags.Mapping,
            Flags.Json,
        };
        command.SetAction(parsed =>
        {
            var mapping = Flags.MappingAt(parsed.GetValue(Flags.Mapping)) ?? new();
            var differences = Compare(parsed.GetRequiredValue(Old), parsed.GetRequiredValue(New), mapping, errors);
            if (parsed.GetValue(Flags.Json))
                output.WriteLine(JsonSerializer.Serialize(differences, Options));
            else
                Write(output, differences);
            return ExitStatus.Result;
        });
        return command;
    }

    private static VersionDifferences Compare(string oldPath, string newPath, ImportMapping mapping, TextWriter errors)
    {
        var earlier = Inspect(oldPath, mapping);
        var later = Inspect(newPath, mapping);

        // Costs and dates can be compared without a discount rate. Any rate lets the rest of the lists be read.
        var lacksRate = earlier.Gaps.ContainsKey(Gap.DiscountRate) || later.Gaps.ContainsKey(Gap.DiscountRate);
        if (lacksRate)
        {
            errors.WriteLine(
                "note: The NPVs are not compared, since there is no discount rate. The mapping can give one."
            );
            var rated = mapping with { Settings = new(mapping.Settings) { [SettingsReader.DiscountRate] = "0" } };
            earlier = Inspect(oldPath, rated);
            later = Inspect(newPath, rated);
        }

        var succession = new Succession(
            StudyOf(earlier, oldPath, errors),
            StudyOf(later, newPath, errors),
            later.Projects
        );
        return VersionComparer.Compare(succession, hasValues: !lacksRate);
    }

    private static Inspection Inspect(string path, ImportMapping mapping)
    {
        var files = InputFile.In([path]);
        var sheets = SheetLayouts.Renamed(mapping.Sheets, SheetFinder.In(files, new Report()), keepsStrays: true);
        return SheetLayouts.Fitted(mapping with { Sheets = sheets }, files).Inspection;
    }

    private static Study StudyOf(Inspection inspection, string path, TextWriter errors)
    {
        if (inspection.Problems.Count > 0)
            errors.WriteLine($"note: The problems below are in {path}.");
        var study = inspection.Result().Study;
        if (study.Analysis is not null)
            throw new BadInputException("These files are not a list of projects. Give two such lists.", path);
        foreach (var warning in inspection.Warnings)
            errors.WriteLine($"warning: {warning}");
        return study;
    }

    private static void Write(TextWriter output, VersionDifferences differences)
    {
        foreach (var sentence in differences.Summary.Concat(differences.Others))
            output.WriteLine(sentence);
        Write(output, ChangeWords.Totals(differences));
        if (differences.Projects.Count > 0)
            Write(output, ChangeWords.Projects(differences, differences.Projects));
    }

    private static void Write(TextWriter output, TextTable table)
    {
        List<IReadOnlyList<string>> rows = [table.Header, .. table.Rows];
        var columns = Enumerable.Range(0, table.Header.Count).Where(c => table.Header[c].Length > 0).ToList();
        var widths = columns.ToDictionary(c => c, c => rows.Max(row => row[c].Length));
        output.WriteLine();
        foreach (var row in rows)
        {
            var cells = columns.Select(c =>
                c < table.TextColumns ? row[c].PadRight(widths[c]) : row[c].PadLeft(widths[c])
            );
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }
}
