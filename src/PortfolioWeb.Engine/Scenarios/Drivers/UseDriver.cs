using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios.Drivers;

/// <summary>
/// Projects use more or less of a resource. If it is the investment, NPVs fall by the extra, discounted.
/// </summary>
internal sealed class UseDriver(string resource) : FactorDriver
{
    public const string Prefix = "use:";

    public string Resource => resource;

    public override string Name => Prefix + resource;

    public override string Title => resource;

    // The benefits of a given NPV are told from the investment as it was.
    public override int Turn => 2;

    public override Study Apply(Study study, double level, HashSet<string> ids)
    {
        var columns = study.ColumnsOf(new(resource, null, null, null));
        var investments = new Investments(study);
        var overruns = study.Overruns?.ToDictionary() ?? [];
        var changed = Change(study, ids, project =>
            project with
            {
                Use = Scaled(project.Use),
                UseSd = project.UseSd is { } sds ? Scaled(sds) : null,
                Value = MovesNpv(study) ? Dearer(project) : OfField(project.Value, project),
            }
        );
        return changed with { Overruns = overruns.Count > 0 ? overruns : null };

        List<double> Scaled(IReadOnlyList<double> use) =>
            [.. use.Select((amount, c) => columns.Contains(c) ? Figures.Tidy(amount * level) : amount)];

        // A field's value is worked out from its production and its running costs too.
        ProjectValue OfField(ProjectValue value, Project project) =>
            value switch
            {
                ChanceValue risky => risky with { OnSuccess = OfField(risky.OnSuccess, project) },
                RatedValue rated => rated with { Estimate = OfField(rated.Estimate, project) },
                OilAndGasValue field when Names.Same(resource, OilAndGasValue.Produced) => PriceDriver.Earning(
                    field,
                    level
                ),
                OilAndGasValue field when Names.Same(resource, OilAndGasValue.Running) => WithExtra(
                    field,
                    study,
                    columns.Select(c => (study.Resources[c].Period, (level - 1) * project.Use[c]))
                ),
                _ => value,
            };

        ProjectValue Dearer(Project project)
        {
            if (WorkedOutAgain(project.Value, level) is { } value)
                return value;

            // The extra is spent whatever comes of the project, so it leaves the spread of its value as it is.
            var extra = (level - 1) * investments.Discounted(project);
            overruns[project.Id] = overruns.GetValueOrDefault(project.Id) + extra;
            return project.Value;
        }
    }

    public override string? Remark(Study study, List<Project> projects)
    {
        if (study.LacksNpv == true || MovesNpv(study))
            return null;
        var feedsFields = OilAndGasValue.Resources.Contains(resource, Names.Comparer);
        return feedsFields && projects.Exists(project => project.Value.Stated() is OilAndGasValue)
            ? null
            : $"{resource} is not the investment, so using more or less of it leaves every NPV as it is.";
    }

    protected override string? WhyNot(Study study, List<Project> projects) =>
        MovesNpv(study) ? WhyNotAddable(study, projects) : null;

    private static OilAndGasValue WithExtra(
        OilAndGasValue field,
        Study study,
        IEnumerable<(string? Period, double Amount)> extras
    )
    {
        List<string> labels = [.. OilAndGasValue.Resources.SelectMany(study.PeriodsOf).Distinct(Names.Comparer)];
        var times = study.Settings.FirstPeriod is { } now
            ? labels.Select(new Calendar(study, now).TimeOf)
            : Periods.Times(labels);
        var timeOf = labels.Zip(times).ToDictionary(Names.Comparer);
        double[] costs = [.. field.Costs];
        foreach (var (period, amount) in extras.Where(extra => extra.Period is not null))
            costs[timeOf[period!]] += amount;
        return field with { Costs = costs };
    }

    // Null for a value that does not hold its own investment.
    private static ProjectValue? WorkedOutAgain(ProjectValue value, double factor) =>
        value switch
        {
            YearlyValue yearly => yearly with
            {
                Outlays = [.. yearly.Outlays.Select(outlay => outlay with { Amount = outlay.Amount * factor })],
            },
            RatioValue ratio when factor > 0 => new RatioValue(
                ratio.Ratio / factor,
                ratio.Investment * factor,
                ratio.Rate
            ),
            RatedValue rated => rated with
            {
                Estimate = WorkedOutAgain(rated.Estimate, factor)
                    ?? new CertainValue(rated.Benefit() - (rated.Investment * factor)),
                Investment = rated.Investment * factor,
            },
            _ => null,
        };

    private bool MovesNpv(Study study) => study.LacksNpv != true && Names.Same(resource, study.Investment());
}
