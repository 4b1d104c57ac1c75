using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal static class SettingsReader
{
    private static readonly string[] Known = ["default correlation", "trials", "seed", "currency", "decimal mark", "discount rate"];

    /// <summary>Read ahead of the rest, since every other number depends on it.</summary>
    public static DecimalMark? Mark(Table table)
    {
        if (table.Lines.Find(line => Vocabulary.Bare(line[table["setting"]].Text) == "decimal mark") is not { } line)
            return null;
        var word = Names.Key(line[table["value"]].Text);
        if (word is not ("point" or "." or "comma" or "," or ""))
            table.Problem(line.Row, table["value"], $"\"{word}\" is not a decimal mark. Write point or comma.");
        return word is "point" or "." ? DecimalMark.Point : word is "comma" or "," ? DecimalMark.Comma : null;
    }

    public static Study Apply(Table table, Study study)
    {
        table.RefuseOtherColumns(TableKind.Settings);
        var (rows, value) = (new Dictionary<string, int>(), table["value"]);
        foreach (var line in table.Lines)
        {
            var name = Vocabulary.Bare(line[table["setting"]].Text);
            if (!Known.Contains(name))
                table.Problem(line.Row, table["setting"], $"\"{name}\" is not a setting.{Names.Suggestion(name, Known)} The settings are {Names.List(Known)}.");
            else if (!rows.TryAdd(name, line.Row))
                table.Problem(line.Row, table["setting"], $"\"{name}\" is already set in row {rows[name]}. Keep one of the two.");
            else if (line.Text(value) is null)
                table.Note($"\"{name}\" has no value, so it keeps its default.");
            else
                study = With(name, line);
        }

        return study;

        Study With(string name, Line line)
        {
            switch (name)
            {
                case "currency":
                    return study with { Settings = study.Settings with { Currency = line.Text(value) } };
                case "trials":
                    return study with { Settings = study.Settings with { Trials = Whole(line, 2, SizeLimits.Trials) } };
                case "seed":
                    return study with { Settings = study.Settings with { Seed = Whole(line, int.MinValue, int.MaxValue) } };
                case "default correlation" when table.Number(line, value) is not double.NaN and { } correlation:
                    if (ScenarioCheck.OfCorrelation(correlation) is { } wrong)
                        table.Problem(line.Row, value, wrong);
                    return study with { Correlations = study.Correlations with { Default = correlation } };
                case "discount rate":
                    table.Note("The discount rate is not used: every project's value is given as an NPV already.");
                    return study;
                default:
                    return study;
            }
        }

        int Whole(Line line, int least, int most)
        {
            var number = table.Number(line, value)!.Value;
            if (!double.IsNaN(number) && (number < least || number > most || number != Math.Floor(number)))
                table.Problem(line.Row, value, $"Give a whole number from {least:N0} to {most:N0}.");
            return (int)number;
        }
    }
}
