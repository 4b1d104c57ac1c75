namespace PortfolioWeb.Engine.Studies;

/// <summary>What a project invests in one period.</summary>
/// <param name="Time">Periods from now.</param>
internal sealed record Outlay(int Time, double Amount)
{
    /// <summary>
    /// The outlays that are not 0. Now is the investment's first period, and use with no period is now.
    /// </summary>
    /// <param name="use">Aligned with the resources.</param>
    public static List<Outlay> Of(
        IReadOnlyList<ResourceColumn> resources,
        string? investment,
        IReadOnlyList<double> use
    )
    {
        var columns = resources
            .Index()
            .Where(column => Names.Same(column.Item.Resource, investment))
            .ToLookup(column => column.Item.Period is not null);
        var times = Periods.Times([.. columns[true].Select(column => column.Item.Period!)]);
        var dated = columns[true].Zip(times, (column, time) => new Outlay(time, use[column.Index]));
        var undated = columns[false].Select(column => new Outlay(0, use[column.Index]));
        return [.. undated.Concat(dated).Where(outlay => outlay.Amount != 0).OrderBy(outlay => outlay.Time)];
    }

    /// <param name="rate">Null for the plain sum.</param>
    public static double Discounted(IEnumerable<Outlay> outlays, double? rate) =>
        outlays.Sum(outlay => outlay.Amount * Math.Pow(1 + (rate ?? 0), -outlay.Time));
}

/// <summary>
/// An investment, and then the same benefit less the same cost in each period of a life. The life starts in the period
/// after the last outlay.
/// </summary>
internal sealed record YearlyValue(IReadOnlyList<Outlay> Outlays, double Benefit, double Cost, int Life, double Rate)
    : ProjectValue
{
    /// <summary>When the life starts, where sunk outlays no longer show that. Otherwise null.</summary>
    public int? BenefitsFrom { get; init; }

    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double? DiscountRate() => Rate;

    public override double Mean() => ((Benefit - Cost) * AnnuityFactor()) - Outlay.Discounted(Outlays, Rate);

    public override double? StatedSd() => 0;

    public override bool Varies() => false;

    /// <summary>When the first benefit comes, in periods from now.</summary>
    public int FirstBenefit() => BenefitsFrom ?? (Outlays.Select(outlay => outlay.Time).DefaultIfEmpty().Max() + 1);

    /// <summary>What 1 in each period of the life is worth now.</summary>
    public double AnnuityFactor() => Enumerable.Range(FirstBenefit(), Life).Sum(time => Math.Pow(1 + Rate, -time));
}

/// <summary>A benefit that is given as a multiple of the investment.</summary>
/// <param name="Investment">Discounted already.</param>
/// <param name="Rate">What it was discounted at. Null for the plain sum.</param>
internal sealed record RatioValue(double Ratio, double Investment, double? Rate) : ProjectValue
{
    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double? DiscountRate() => Rate;

    public override double Mean() => (Ratio - 1) * Investment;

    public override double? StatedSd() => 0;

    public override bool Varies() => false;
}
