using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Finds the columns that value a project by its yearly benefit or by a ratio, under the product's names or a planner's
/// own. They have that meaning only in a list that needs them. In any other they are resources or labels.
/// </summary>
internal static class BenefitWords
{
    private static readonly (string Role, WordList Words)[] Meanings =
    [
        (
            BenefitColumns.Benefit,
            new(
                Yearly(
                    "benefit;benefits;saving;savings;cost saving;cost savings;net benefit;net benefits;net saving;"
                        + "net savings;revenue;income;return;cash inflow;operating savings"
                )
                    + ";net annual benefit;net annual savings;jahrlicher nutzen;jahrliche einsparung;"
                    + "economies annuelles;ahorro anual;beneficio anual"
            )
        ),
        (
            BenefitColumns.Cost,
            new(
                Yearly(
                    "cost;costs;opex;operating cost;operating costs;running cost;running costs;maintenance;"
                        + "maintenance cost;maintenance costs;o m;o m cost;o m costs"
                ) + ";jahrliche kosten;cout annuel;coste anual;costo anual"
            )
        ),
        (
            BenefitColumns.Life,
            new(
                string.Join(
                    ';',
                    (
                        "life;useful life;asset life;economic life;service life;project life;expected life;"
                        + "design life;lifetime;lifespan;life span;nutzungsdauer;duree de vie;vida util"
                    )
                        .Split(';')
                        .Select(life => $"{life};{life} years;{life} yrs;{life} in years")
                )
            )
        ),
        (BenefitColumns.Ratio, new("benefit cost ratio;bcr;b c;b c ratio;bc ratio;benefit to cost ratio")),
    ];

    private static readonly WordList RatingWords = new("risk rating;risk level;risk class;risk grade;risk;rating");

    /// <summary>The product's name for a header, or null.</summary>
    public static string? RoleOf(string header)
    {
        var name = OtherWords.WithoutSigns(header).Name;
        return Array.Find(Meanings, meaning => meaning.Words.Has(name)).Role;
    }

    /// <summary>The columns by their roles. The product's own name wins, and then the first of the others.</summary>
    public static Dictionary<string, Column> In(Table table)
    {
        var found = new Dictionary<string, Column>();
        var others = table.Columns.Where(MayBeRenamed).ToLookup(column => RoleOf(column.Name));
        foreach (var (role, _) in Meanings)
        {
            var isMoney = role is BenefitColumns.Benefit or BenefitColumns.Cost;
            if ((table[role] ?? others[role].FirstOrDefault(column => !isMoney || MayBeMoney(column))) is { } column)
                found[role] = column;
        }

        return found;
    }

    /// <summary>
    /// Those of them that make a whole description: a ratio, or a benefit with its life and any cost.
    /// </summary>
    public static Dictionary<string, Column> Usable(Table table)
    {
        var found = In(table);
        var hasLife = found.ContainsKey(BenefitColumns.Life) || table.Mapping.Life is { Length: > 0 };
        var isYearly = found.ContainsKey(BenefitColumns.Benefit) && hasLife;
        return found.Where(one => isYearly || one.Key == BenefitColumns.Ratio).ToDictionary();
    }

    /// <summary>The column that a ratings table applies to, or null.</summary>
    public static Column? RatingIn(Table table) =>
        table[RatingScale.Header]
        ?? table.Columns.Find(column => Vocabulary.Bare(column.Header) == RatingScale.Header)
        ?? table.Columns.Find(column =>
            !column.IsResource && column.Role is null or Column.Label && RatingWords.Has(Vocabulary.Bare(column.Header))
        );

    /// <summary>Keeps the other recognisers from taking these columns for spending, or for the NPV itself.</summary>
    public static void Apply(RequestList list)
    {
        var found = Usable(list.Table);
        list.Benefits = list.LacksValues() ? found.ToDictionary(one => one.Value.Index, one => one.Key) : [];
    }

    private static bool MayBeRenamed(Column column) =>
        column is { IsChosen: false, IsResource: false, Role: not Column.Label };

    // "Annual savings (kWh)" are no money.
    private static bool MayBeMoney(Column column) =>
        (column.Unit ?? OtherWords.WithoutSigns(column.Name).Unit) is not { } unit
        || MoneyUnit.Of(BenefitColumns.WithoutPerYear(unit)) is not null;

    private static string Yearly(string things) =>
        string.Join(
            ';',
            things
                .Split(';')
                .Select(thing =>
                    $"annual {thing};yearly {thing};est annual {thing};estimated annual {thing};"
                    + $"expected annual {thing};"
                    + $"{thing} per year;{thing} per annum;{thing} year;{thing} yr;{thing} p a;{thing} pa"
                )
        );
}
