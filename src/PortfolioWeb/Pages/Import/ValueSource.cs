using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Pages.Import;

/// <summary>One way in which a list can say what a project brings.</summary>
/// <param name="Fields">The columns to choose for it: each one's role, and what the page calls it.</param>
/// <param name="Triggers">The roles that make the reader value projects in this way.</param>
internal sealed record ValueSource(string Title, string Hint, (string Role, string Label)[] Fields, string[] Triggers)
{
    public static readonly ValueSource Npv = new(
        "An NPV",
        "Its worth today, after its cost.",
        [("npv", "Column of NPVs")],
        Vocabulary.ProjectValues
    );

    public static readonly ValueSource Yearly = new(
        "Yearly savings",
        "Or income, for some years.",
        [
            (BenefitColumns.Benefit, "Column of yearly savings"),
            (BenefitColumns.Cost, "Column of yearly costs, if any"),
            (BenefitColumns.Life, "Column of years they last"),
        ],
        [BenefitColumns.Life]
    );

    public static readonly ValueSource Ratio = new(
        "A benefit-cost ratio",
        "What each unit spent brings back.",
        [(BenefitColumns.Ratio, "Column of ratios")],
        [BenefitColumns.Ratio]
    );

    public static readonly ValueSource Scores = new("Scores", "No money value: you weigh its scores.", [], []);

    public static readonly ValueSource[] All = [Npv, Yearly, Ratio, Scores];

    /// <summary>
    /// The way in which the list is read now. Null when it has no values, and nothing hints at a way.
    /// </summary>
    public static ValueSource? Of(Inspection inspection, Study study, Table table)
    {
        if (study.LacksNpv == true)
            return Scores;
        if (table.Columns.Exists(column => Npv.Triggers.Contains(column.Key)))
            return Npv;
        var found = BenefitWords.In(table);
        var isWhole = !inspection.Gaps.ContainsKey(Gap.Values);
        if (found.ContainsKey(BenefitColumns.Benefit) && (found.ContainsKey(BenefitColumns.Life) || !isWhole))
            return Yearly;
        return found.ContainsKey(BenefitColumns.Ratio) ? Ratio : null;
    }

    /// <summary>The role in a value that a header has by its words alone, or null.</summary>
    public static string? UsualRoleOf(string header) =>
        BenefitWords.RoleOf(header) ?? OtherWords.ValueRoleOf(OtherWords.WithoutSigns(header).Name);

    /// <summary>
    /// The roles under which the list is read in this way: columns that would value it in another become labels, and
    /// those of this way come back.
    /// </summary>
    public Dictionary<string, string> RolesFor(Table table, Dictionary<string, string> chosen)
    {
        var roles = new Dictionary<string, string>(chosen);
        var others = All.Where(source => source != this).SelectMany(source => source.Triggers).ToList();
        foreach (var header in table.AllColumns.Select(column => column.Header))
        {
            var usual = UsualRoleOf(header) ?? "";
            var own = roles.GetValueOrDefault(header);
            if (others.Contains(usual) && (own is null || others.Contains(own)))
                roles[header] = Column.Label;
            else if (others.Contains(own ?? "") || (own == Column.Label && Triggers.Contains(usual)))
                roles.Remove(header);
        }

        return roles;
    }
}
