namespace PortfolioWeb.Engine.Studies;

/// <summary>What a study's projects invest, from now on.</summary>
internal sealed class Investments(Study study)
{
    private readonly string? name = study.Investment();
    private readonly Calendar? calendar = study.Settings.FirstPeriod is { } now ? new(study, now) : null;

    /// <summary>
    /// The investment's unit where the NPVs state another, so that the two cannot be added. Otherwise null.
    /// </summary>
    public string? OtherUnit =>
        study.Resources.FirstOrDefault(column => Names.Same(column.Resource, name))?.Unit is { } unit
        && study.Settings.Currency is { } currency
        && !Names.Same(unit, currency)
            ? unit
            : null;

    /// <summary>A value that was worked out from the investment is in its unit.</summary>
    public static bool IsPartOf(ProjectValue value) =>
        value.IfSuccessful()
            is RatedValue
                or YearlyValue
                or RatioValue
                or OilAndGasValue
                or CashFlowValue { InitialCost: > 0 };

    public List<Outlay> OutlaysOf(Project project)
    {
        if (calendar is null)
            return Outlay.Of(study.Resources, name, project.Use);

        var outlays = study
            .Resources.Zip(project.Use, (column, amount) => (Column: column, Amount: amount))
            .Where(use => Names.Same(use.Column.Resource, name) && use.Amount != 0)
            .Select(use => new Outlay(use.Column.Period is { } period ? calendar.TimeOf(period) : 0, use.Amount));
        return [.. outlays.Where(outlay => outlay.Time >= 0).OrderBy(outlay => outlay.Time)];
    }

    /// <summary>At the project's own rate, or else the study's. With neither, it is the plain sum.</summary>
    public double Discounted(Project project)
    {
        var rate = project.Value.DiscountRate() ?? project.Delay?.Rate ?? study.Settings.DiscountRate;
        return Outlay.Discounted(OutlaysOf(project), rate);
    }
}
