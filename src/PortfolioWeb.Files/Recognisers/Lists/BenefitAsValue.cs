using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A list with no NPV, but with a column such as "benefit", which may be before or after the cost.</summary>
internal static class BenefitAsValue
{
    /// <summary>Its question's key is this and a header.</summary>
    public const string KeyStart = "value ";

    private static readonly WordList Words = new(
        "benefit;benefits;value;profit;payoff;return;returns;gain;savings;saving;revenue;pv;worth;nutzen;ertrag;"
            + "gewinn;wert;barwert;benefice;valeur;beneficio;beneficios;valor;valore;baten;opbrengst"
    );

    // None of these can be added up as a project's whole worth.
    private static readonly WordList Unsuited = new(
        "annual;yearly;per;year;monthly;ratio;rate;score;index;rank;jahrlich;annuel;anual;"
            + "life;years;yrs;hours;days;months;duration;staff;fte;priority;tier;level;no;number"
    );

    /// <summary>The column of numbers that is likeliest to hold the projects' value, or null.</summary>
    public static Column? Likeliest(RequestList list) =>
        list
            .Amounts.Where(amount => amount.Period is null && !list.IsSpending(amount) && !amount.Column.IsChosen)
            .Select(amount => amount.Column)
            .Where(column => !column.Header.Any(char.IsDigit) || column.Unit is not null)
            .Where(column => !Unsuited.OccursIn(column.Header) && !PercentHeaders.IsPercent(column.Header))
            .MaxBy(column => Words.OccursIn(column.Header));

    public static void Apply(RequestList list)
    {
        if (list.HasValues || Likeliest(list) is not { } column || !Words.OccursIn(column.Header))
            return;
        if (list.Example(column) is not { } line)
            return;
        var name = list.NameOf(line);
        var benefit = list.Value(line, column)!.Value;
        var costs = CostColumns(list, column);
        List<Answer> answers = [new("net", "After the cost", $"{name} is worth {Figures.Rounded(benefit)}.")];
        if (costs.Count > 0)
        {
            var cost = list.Sum(line, costs);
            var effect =
                $"{Figures.Rounded(benefit)} less {Figures.Rounded(cost)}, or {Figures.Rounded(benefit - cost)}";
            answers.Add(new("gross", "Before the cost", $"{name} is worth {effect}."));
        }

        var hasLife = BenefitWords.In(list.Table).ContainsKey(Studies.BenefitColumns.Life);
        if (hasLife)
        {
            answers.Add(
                new(
                    "yearly",
                    "It comes each year",
                    $"{name} brings {Figures.Rounded(benefit)} in each year of its life."
                )
            );
        }

        var text =
            $"No column gives an NPV, and the likeliest is \"{column.Header}\". If another is meant, give that "
            + "the role "
            + "npv. Is this one before or after the project's cost?";
        var answer = list.Table.Ask(
            new(KeyStart + column.Header, text, answers) { Row = line.Row, Column = column.Header }
        );
        if (answer == "yearly")
        {
            list.Rename(column, Studies.BenefitColumns.Benefit);
            BenefitWords.Apply(list);
            return;
        }

        var npv = list.Rename(column, "npv");
        if (answer == "gross")
        {
            list.Table.Rewrite(npv, row =>
                list.Value(row, npv) is { } gross ? TableEdits.CellOf(gross - list.Sum(row, costs)) : row[npv]
            );
        }
    }

    // Only a cost in the same unit can be subtracted.
    private static List<Column> CostColumns(RequestList list, Column benefit)
    {
        var costs = list.Amounts.FindAll(amount => RequestList.IsCost(amount.Resource));
        var main = costs.MaxBy(list.IsLimited);
        var columns = costs.Where(one => Names.Same(one.Resource, main!.Resource)).Select(one => one.Column).ToList();
        var isOtherUnit =
            benefit.Unit is not null && columns.Exists(one => !Names.Same(one.Unit ?? benefit.Unit, benefit.Unit));
        return isOtherUnit ? [] : columns;
    }
}
