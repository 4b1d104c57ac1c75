using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Export;

/// <summary>Writes out the amounts that were typed into a grid as 20M or 250k, each in the unit of its cell.</summary>
/// <param name="study">As it was before the edit.</param>
internal sealed class GridAmounts(Study study)
{
    private readonly HashSet<string> labels =
    [
        .. study.Projects.SelectMany(project => project.Attributes.Keys).Distinct().Select(Vocabulary.Bare),
    ];

    /// <summary>Says how the last of them was read. Null when there were none.</summary>
    public string? Expand(EditableTable table)
    {
        string? reading = null;
        foreach (var column in Enumerable.Range(0, table.Width).Where(column => HoldsAmounts(table, column)))
        {
            foreach (var row in table.Rows.Skip(1).Where(row => row[column] is [.., var last] && !char.IsDigit(last)))
            {
                var unit = UnitOf(table, row, column);
                if (TypedAmount.In(unit, row[column]) is not { } amount)
                    continue;
                var inUnit = unit is null ? "" : $" ({unit})";
                reading = $"{row[column].Trim()} was read as {Figures.Exact(amount)}{inUnit}.";
                row[column] = MemoryTable.TextOf(amount);
            }
        }

        return reading;
    }

    // Elsewhere "2B" may be a room.
    private bool HoldsAmounts(EditableTable table, int column)
    {
        var header = table.Rows[0][column];
        var key = Vocabulary.Bare(header);
        if (table.Name == "limits")
            return key is "min" or "max" or "sd";
        if (table.Name is "risks" or "rules")
            return key is "loss" or "value";
        if (MoneyUnit.Of(Vocabulary.UnitOf(header)) is not null)
            return true;
        if (
            table.Name != "projects"
            || labels.Contains(key)
            || header.EndsWith(ProjectColumns.LabelSuffix, StringComparison.Ordinal)
        )
        {
            return false;
        }
        var resource = ResourceOf(header);
        return IsValue(header)
            || RequestList.IsCost(resource)
            || study.Resources.Any(one => Names.Same(one.Resource, resource));
    }

    private string? UnitOf(EditableTable table, List<string> row, int column)
    {
        var header = table.Rows[0][column];
        if (Vocabulary.UnitOf(header) is { } stated)
            return stated;
        if (table.Name == "limits")
        {
            var place = table.Rows[0].FindIndex(name => Vocabulary.Bare(name) == "resource");
            var resource = row.ElementAtOrDefault(place) ?? "";
            return Vocabulary.UnitOf(resource) ?? TypedAmount.UnitOf(ResourceOf(resource), study);
        }

        var isValue = table.Name != "projects" || IsValue(header);
        return isValue ? study.Settings.Currency : TypedAmount.UnitOf(ResourceOf(header), study);
    }

    private static bool IsValue(string header)
    {
        var key = Vocabulary.Bare(header);
        return (Vocabulary.ProjectValues.Contains(key) && key != "chance")
            || key is BenefitColumns.Benefit or BenefitColumns.Cost
            || (key.StartsWith("cash flow ", StringComparison.Ordinal) && key != SettingsReader.FlowUncertainty);
    }

    // "capex" for "capex 2027 sd".
    private static string ResourceOf(string header)
    {
        var key = Vocabulary.Bare(header);
        var name = ProjectColumns.IsSd(key) ? key[..^" sd".Length] : key;
        return ProjectColumns.Split(new(0, name), []).Resource;
    }
}
