using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Gives each project's outlays to the values that are worked out from its investment.</summary>
internal sealed class InvestmentReader(
    Table table,
    ProjectColumns columns,
    BenefitColumns benefits,
    StudySettings settings
)
{
    public const string Setting = "investment";

    private readonly List<ResourceColumn> resources = columns.Resources.ConvertAll(pair => pair.Resource);
    private bool isChecked;

    private string? Name => settings.InvestmentAmong(resources);

    /// <summary>The unit of the values that were worked out. Null when there are none, or no header has one.</summary>
    public string? Unit { get; private set; }

    /// <summary>
    /// Names the investment where the list has none of the usual names, and puts the yearly amounts into its unit.
    /// </summary>
    public static StudySettings Prepare(
        RequestList list,
        BenefitColumns benefits,
        StudySettings settings,
        bool hasRatings
    )
    {
        if (benefits.IsEmpty && !hasRatings)
            return settings;
        var amounts = list.Amounts.FindAll(amount => !benefits.IsOnlyValue(amount.Column));
        var resources = amounts.ConvertAll(amount => new ResourceColumn(amount.Resource));
        var outlays = amounts
            .Where(OutlayBesideFlows.IsOutlay)
            .Select(amount => amount.Resource)
            .Distinct(Names.Comparer);
        if (
            settings.Investment is null
            && settings.InvestmentAmong(resources) is null
            && outlays.ToList() is [var only]
        )
        {
            list.Table.Note($"\"{only}\" was taken as the investment. The setting \"{Setting}\" can name another.");
            settings = settings with { Investment = only };
        }

        var name = settings.InvestmentAmong(resources);
        var yearly = benefits.Amounts.FindAll(benefits.IsOnlyValue);
        var invested = amounts.Find(amount => Names.Same(amount.Resource, name) && amount.Column.Unit is not null);
        invested ??= amounts.Find(amount => Names.Same(amount.Resource, name));
        if (invested is not null && yearly.Count > 0 && list.Table.Audience != Audience.Editor)
            MixedUnits.Reconcile(list, "yearly amounts", [invested.Column, .. yearly]);
        return settings;
    }

    /// <summary>Null, with a problem reported, when the study has no investment or the row's is unreadable.</summary>
    public List<Outlay>? OutlaysOf(double[] use)
    {
        if (!isChecked)
            Check();
        isChecked = true;
        var outlays = Outlay.Of(resources, Name, use);
        return Name is null || outlays.Exists(outlay => double.IsNaN(outlay.Amount)) ? null : outlays;
    }

    private void Check()
    {
        var own = columns.Resources.FindAll(pair => Names.Same(pair.Resource.Resource, Name));
        if (own.Count == 0)
        {
            // A setting that names no resource is reported in its own table.
            if (settings.Investment is null)
                table.Problem(table.HeaderRow, null, NoInvestment());
            return;
        }

        CheckUnits(own.ConvertAll(pair => pair.Column));
        var dated = own.FindAll(pair => pair.Resource.Period is not null);
        if (dated.Count == 0)
            return;
        var labels = dated.ConvertAll(pair => pair.Resource.Period!);
        var first = dated[Array.IndexOf(Periods.Times(labels), 0)].Column;
        table.Note($"The investment is {Name}. \"{first.Header}\" is now, and is not discounted.");
        if (labels.Find(label => label.AsSpan().ContainsAny("qQhH") || Periods.Number(label) is null) is { } odd)
        {
            table.Warn(
                $"\"{odd}\" may not be a year. Each column of {Name} counts as one period, and the discount rate, "
                    + "yearly amounts and lives are all taken per period."
            );
        }
    }

    private string NoInvestment()
    {
        List<string> names = [.. resources.Select(column => column.Resource).Distinct(Names.Comparer)];
        var choice = names.Count == 0 ? "" : $", or give the setting \"{Setting}\" as one of: {Names.List(names)}";
        return "Yearly benefits, ratios and ratings need each project's investment. "
            + $"Add a column called capex or cost{choice}.";
    }

    private void CheckUnits(List<Column> invested)
    {
        var npv = table["npv"];
        List<Column> money = [.. invested, .. benefits.Amounts, .. new[] { npv }.OfType<Column>()];
        var stated = money.FindAll(column => UnitOf(column) is not null);
        if (stated.Count == 0)
            return;
        Unit = BenefitColumns.WithoutPerYear(stated[0].Unit!);
        var unit = UnitOf(stated[0])!;
        if (stated.Find(column => Differ(unit, UnitOf(column)!)) is { } other)
        {
            table.Problem(
                table.HeaderRow,
                other,
                $"It is in {other.Unit} and \"{stated[0].Header}\" in {Unit}, but both go into one NPV. "
                    + "Put them in one unit."
            );
        }
        else if (MoneyUnit.Of(settings.Currency) is { } currency && Differ(unit, currency))
        {
            table.Problem(
                table.HeaderRow,
                stated[0],
                $"It is in {Unit} and goes into NPVs, which the setting \"currency\" puts in {settings.Currency}. "
                    + "Put them in one unit."
            );
        }

        static MoneyUnit? UnitOf(Column column) =>
            column.Unit is { } text ? MoneyUnit.Of(BenefitColumns.WithoutPerYear(text)) : null;

        static bool Differ(MoneyUnit a, MoneyUnit b) =>
            a.Scale != b.Scale || (a.Currency is not null && b.Currency is not null && a.Currency != b.Currency);
    }
}
