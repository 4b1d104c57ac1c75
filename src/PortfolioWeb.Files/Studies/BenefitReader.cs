using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Reads a row's value from its yearly benefit, or from its benefit-cost ratio.</summary>
internal sealed class BenefitReader(
    Table table,
    BenefitColumns columns,
    InvestmentReader investment,
    ScheduleReader schedules
)
{
    private const int LongestLife = 200;

    private readonly HashSet<int> yearlyRows = [];
    private readonly HashSet<int> ratioRows = [];
    private readonly List<Line> withoutBenefit = [];
    private readonly List<Line> withoutOutlay = [];

    /// <summary>Null for a row that has neither.</summary>
    public ProjectValue? Read(Line line, string id, double[] use)
    {
        var isWhole = Has(line, BenefitColumns.Benefit) && Has(line, BenefitColumns.Life);
        if (!isWhole && Has(line, BenefitColumns.Ratio))
            return Checked(line, FromRatio(line, use));
        var isYearly = Has(line, BenefitColumns.Benefit) || Has(line, BenefitColumns.Life);
        return isYearly ? Checked(line, FromYears(line, id, use)) : null;
    }

    /// <summary>Once every row is read, says what was assumed and which cells were passed over.</summary>
    public void Finish()
    {
        if (withoutBenefit.Count > 0)
            table.Warn($"A blank annual benefit counts as 0: {table.Name(withoutBenefit)}.");
        if (withoutOutlay.Count > 0)
            table.Warn($"A ratio with no investment gives an NPV of 0: {table.Name(withoutOutlay)}.");
        foreach (var role in BenefitColumns.Roles)
        {
            if (columns[role] is not { } column)
                continue;
            var used = role == BenefitColumns.Ratio ? ratioRows : yearlyRows;
            var unused = table.Lines.FindAll(line => line.Text(column) is not null && !used.Contains(line.Row));
            if (unused.Count > 0)
            {
                table.Note(
                    $"\"{column.Header}\" is not in the NPV of rows that are valued another way: {table.Name(unused)}."
                );
            }
        }
    }

    private bool Has(Line line, string role) => line.Text(columns[role]) is not null;

    private ProjectValue FromRatio(Line line, double[] use)
    {
        ratioRows.Add(line.Row);
        var ratio = table.Number(line, columns[BenefitColumns.Ratio])!.Value;
        var rate = schedules.RateIfAny(line);
        if (investment.OutlaysOf(use) is not { } outlays)
            return ValueReader.Unusable;
        if (outlays.Count == 0)
            withoutOutlay.Add(line);
        return new RatioValue(ratio, Outlay.Discounted(outlays, rate), rate);
    }

    private ProjectValue FromYears(Line line, string id, double[] use)
    {
        yearlyRows.Add(line.Row);
        if (!Has(line, BenefitColumns.Benefit))
            withoutBenefit.Add(line);
        var benefit = Amount(line, BenefitColumns.Benefit);
        var cost = Amount(line, BenefitColumns.Cost);
        var life = table.Number(line, columns[BenefitColumns.Life]);
        var rate = schedules.Rate(line);
        if (investment.OutlaysOf(use) is not { } outlays || double.IsNaN(benefit + cost + (life ?? 0)))
            return ValueReader.Unusable;
        if (cost < 0)
        {
            return Refuse(
                line,
                BenefitColumns.Cost,
                "A cost is written as a positive amount. Remove the minus sign, or add a saving to the annual benefit."
            );
        }
        if (life is null && benefit != cost)
        {
            return Refuse(
                line,
                BenefitColumns.Life,
                $"{id} has a yearly amount but no life. Give the years that it lasts."
            );
        }
        var years = life ?? 0;
        if (years is < 0 or > LongestLife || years != Math.Floor(years))
        {
            return Refuse(
                line,
                BenefitColumns.Life,
                $"Give the life as a whole number of years, from 0 to {LongestLife}."
            );
        }
        return new YearlyValue(outlays, benefit, cost, (int)years, rate);
    }

    private double Amount(Line line, string role)
    {
        if (!line[columns[role]].Text.Contains('%'))
            return table.Number(line, columns[role]) ?? 0;
        return Refuse(line, role, $"The {role} is an amount of money, and this is a percentage. Type the amount.").Npv;
    }

    private ProjectValue Checked(Line line, ProjectValue value) =>
        double.IsNaN(value.Mean()) ? ValueReader.Unusable : schedules.Checked(line, value);

    private CertainValue Refuse(Line line, string role, string message)
    {
        table.Problem(line.Row, columns[role] ?? new(-1, role), message);
        return ValueReader.Unusable;
    }
}
