using System.Text.RegularExpressions;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>The columns of yearly benefits and of ratios, in a list where some row has no other value.</summary>
internal sealed partial class BenefitColumns
{
    public const string Benefit = "annual benefit";
    public const string Cost = "annual cost";
    public const string Life = "life";
    public const string Ratio = "benefit cost ratio";

    public static readonly string[] Roles = [Benefit, Cost, Life, Ratio];

    private static readonly WordList YearlyWords = new("annual;yearly;per year;per annum");
    private static readonly WordList Years = new("years;year;yrs;yr;y;a;in years;periods;jahre;ans;annees;anos");

    private readonly Table table;

    // A column is known by its place, since it is replaced whenever its role or its unit changes.
    private readonly Dictionary<string, int> places = [];
    private readonly HashSet<int> resources = [];

    private BenefitColumns(Table table) => this.table = table;

    public bool IsEmpty => places.Count == 0;

    /// <summary>Those that hold money.</summary>
    public List<Column> Amounts => [.. new[] { this[Benefit], this[Cost] }.OfType<Column>()];

    public Column? this[string role] =>
        places.TryGetValue(role, out var place) ? table.Columns.Find(column => column.Index == place) : null;

    /// <summary>Gives the columns their roles, with a note. It is empty for a list that does not need them.</summary>
    /// <param name="valuesFields">The rows are oil or gas fields that a price gives a value.</param>
    public static BenefitColumns Of(RequestList list, bool valuesFields)
    {
        var table = list.Table;
        var columns = new BenefitColumns(table);
        var found = BenefitWords.Usable(table);
        var isNeeded = !valuesFields && table.Lines.Exists(line => !list.HasOwnValue(line));
        if (!isNeeded)
            return columns;

        foreach (var (role, column) in found)
        {
            var isNamed = list.IsLimited(column.Key) || list.IsCounted(list.AmountOf(column));
            columns.Take(role, column, isResource: column.IsResource || isNamed);
        }

        if (columns[Life] is { Unit: { } unit } life && !Years.Has(unit))
        {
            table.Problem(
                table.HeaderRow,
                life,
                $"A life is counted in years, and this is in {unit}. Convert it, and its header."
            );
        }
        if (found.ContainsKey(Benefit))
            columns.WarnOfMiscounts(list);
        return columns;
    }

    /// <summary>
    /// What a list with a yearly benefit still needs, as a sentence to add to a message. Otherwise empty.
    /// </summary>
    public static string Hint(Table table)
    {
        var found = BenefitWords.In(table);
        return found.TryGetValue(Benefit, out var benefit) && !found.ContainsKey(Life)
            ? $" \"{benefit.Header}\" has no life. Add a column called life, with the years that it lasts."
            : "";
    }

    /// <summary>"$k" for "$k/yr".</summary>
    public static string WithoutPerYear(string unit) => PerYear().Replace(unit, "");

    /// <summary>It only describes a value, and so is neither a resource nor a label.</summary>
    public bool IsOnlyValue(Column column) => places.ContainsValue(column.Index) && !resources.Contains(column.Index);

    private void Take(string role, Column column, bool isResource)
    {
        places[role] = column.Index;
        if (isResource)
        {
            resources.Add(column.Index);
            table.Note($"\"{column.Header}\" is a resource, and also counts in the NPV as the {role}.");
            return;
        }

        var unit = column.Unit ?? OtherWords.WithoutSigns(column.Name).Unit;
        var plainUnit = unit is null ? null : WithoutPerYear(unit);
        if (column.Key != role || plainUnit != column.Unit)
            table.SetRole(column, string.IsNullOrEmpty(plainUnit) ? role : $"{role} ({plainUnit})", keepsUnit: false);
        if (column.Key != role)
            table.Note($"Read \"{column.Header}\" as {role}.");
    }

    private void WarnOfMiscounts(RequestList list)
    {
        var others = list
            .Amounts.Select(amount => amount.Column)
            .Where(column => !places.ContainsValue(column.Index) && !column.IsChosen)
            .Where(column =>
                YearlyWords.OccursIn(column.Header) || BenefitWords.RoleOf(column.Header) is Benefit or Cost
            )
            .ToList();
        if (others.Count > 0)
        {
            table.Warn(
                $"Not counted in the NPV: {others.Headers()}. If it is money that comes or goes each year, add it to "
                    + "the annual benefit or the annual cost."
            );
        }

        if (this[Cost] is { } cost && this[Benefit] is { } benefit && new WordList("net").OccursIn(benefit.Header))
        {
            table.Warn(
                $"\"{cost.Header}\" is taken off \"{benefit.Header}\". If that is net of it already, leave the cost "
                    + "out in the preview or the mapping."
            );
        }
    }

    [GeneratedRegex(@"\s*(/\s*|\bper )(year|yr|y|a|annum)$|\s*\bp\.?a\.?$", RegexOptions.IgnoreCase)]
    private static partial Regex PerYear();
}
