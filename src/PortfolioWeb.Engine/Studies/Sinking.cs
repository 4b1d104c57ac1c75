namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// A study as it stands in its "first period". What lies before that counts in no limit and in no value that is worked
/// out, and the rest is discounted to it. The stored study keeps the past, so that the setting can be changed.
/// </summary>
internal sealed class Sinking
{
    private readonly Study study;
    private readonly Calendar calendar;
    private readonly Investments investments;

    private Sinking(Study study, string now)
    {
        this.study = study;
        calendar = new(study, now);
        investments = new(study);
    }

    /// <summary>Apply it once, and to a study as it was stored.</summary>
    public static Study Apply(Study study) =>
        study.Settings.FirstPeriod is { } now ? new Sinking(study, now).Left() : study;

    private Study Left()
    {
        int[] kept = [.. Enumerable.Range(0, study.Resources.Count).Where(c => !IsOver(study.Resources[c].Period))];
        List<ResourceColumn> resources = [.. kept.Select(c => study.Resources[c])];
        return study with
        {
            Resources = resources,
            Projects = [.. study.Projects.Select(LeftOf)],
            Limits = [.. study.Limits.Where(IsAhead)],

            // The default could otherwise fall to another resource, once the investment's last column has gone.
            Settings = study.Settings with
            {
                Investment = study.Investment(),
            },
        };

        Project LeftOf(Project project) =>
            project with
            {
                Use = [.. kept.Select(c => project.Use[c])],
                UseSd = project.UseSd is { } sds ? [.. kept.Select(c => sds[c])] : null,
                Value = Left(project.Value, investments.OutlaysOf(project)),
            };

        bool IsAhead(Limit limit) =>
            (limit.Period == Limit.EachPeriod || !IsOver(limit.Period))
            && resources.Exists(column => Names.Same(column.Resource, limit.Resource));
    }

    private bool IsOver(string? period) => period is not null && calendar.TimeOf(period) < 0;

    // An NPV that was given stays as it is.
    private ProjectValue Left(ProjectValue value, List<Outlay> outlays) =>
        value switch
        {
            ChanceValue risky => risky with { OnSuccess = Left(risky.OnSuccess, outlays) },
            RatedValue rated => rated with
            {
                Estimate = Left(rated.Estimate, outlays),
                Investment = Outlay.Discounted(outlays, rated.Rate),
            },
            RatioValue ratio => ratio with { Investment = Outlay.Discounted(outlays, ratio.Rate) },
            YearlyValue yearly => Left(yearly, outlays),
            CashFlowValue cash => Left(cash),
            OilAndGasValue field => field with { Production = Left(field.Production), Costs = Left(field.Costs) },
            _ => value,
        };

    // Benefits keep their dates, so those of past periods are gone.
    private YearlyValue Left(YearlyValue yearly, List<Outlay> outlays)
    {
        var start = yearly.FirstBenefit() + StartOf([study.Investment()!]);
        var life = Math.Max(0, yearly.Life + Math.Min(0, start));
        return yearly with { Outlays = outlays, BenefitsFrom = Math.Max(0, start), Life = life };
    }

    private CashFlowValue Left(CashFlowValue cash)
    {
        var flows = cash.Flows.Select(flow => flow with { Time = calendar.TimeOf(flow.Period) });
        return cash with { Flows = [.. flows.Where(flow => flow.Time >= 0)] };
    }

    private List<double> Left(IReadOnlyList<double> byTime)
    {
        var start = StartOf(OilAndGasValue.Resources);
        return [.. Enumerable.Repeat(0.0, Math.Max(0, start)).Concat(byTime.Skip(-start)).DefaultIfEmpty()];
    }

    // Where the period lies that the stored values count from.
    private int StartOf(string[] resources) =>
        resources.SelectMany(study.PeriodsOf).Select(calendar.TimeOf).DefaultIfEmpty().Min();
}
