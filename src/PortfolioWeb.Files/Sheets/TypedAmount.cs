using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.Sheets;

/// <summary>An amount that is typed on a page as 20M, $1.5m or 250k.</summary>
internal static class TypedAmount
{
    /// <summary>Whether the text is a number with such a multiple.</summary>
    public static bool IsOne(string text) => In(null, text) is not null;

    /// <summary>
    /// The amount in a unit, so 20M is 20 in $M. Null for other text, and where the unit is no money or another
    /// currency.
    /// </summary>
    public static double? In(string? unit, string text)
    {
        if (MoneyUnit.Split(text.Trim()) is not var (number, scale) || number.Contains('%'))
            return null;
        var wanted = unit is null ? new(null, 1) : MoneyUnit.Of(unit);
        var currency = NumberText.CurrencyOf(number);
        if (wanted is null || (currency is not null && wanted.Currency is not null && currency != wanted.Currency))
            return null;
        var amount = NumberText.Parse(number, DecimalMark.Point) * scale / wanted.Scale;
        return amount is { } known && double.IsFinite(known) ? Figures.Tidy(known) : null;
    }

    /// <summary>
    /// The unit that amounts of a resource are typed in. A cost with none of its own is in the study's.
    /// </summary>
    public static string? UnitOf(string resource, Study study)
    {
        var own = study.Resources.FirstOrDefault(column => Names.Same(column.Resource, resource))?.Unit;
        var isMoney = Recognisers.Lists.RequestList.IsCost(resource) || Names.Same(resource, study.Investment());
        return own ?? (isMoney ? study.Settings.Currency : null);
    }
}
