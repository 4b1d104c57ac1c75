using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios.Drivers;

/// <summary>The discount rate. Its level is added to each project's own rate, so 0.02 is two points more.</summary>
internal sealed class RateDriver : Driver
{
    public override string Name => "discount rate";

    public override int Turn => 0;

    public override Levels Levels => new(Least: -0.05, Low: -0.02, Unchanged: 0, High: 0.02, Most: 0.15);

    /// <summary>The project with its value, and its late starts, discounted at so much more.</summary>
    public static Project Moved(Project project, double rise, Investments investments)
    {
        var outlays = investments.OutlaysOf(project);
        return project with
        {
            Value = Rediscounted(project.Value),
            Delay = project.Delay is { } terms ? terms with { Rate = terms.Rate + rise } : null,
        };

        ProjectValue Rediscounted(ProjectValue value) =>
            value switch
            {
                YearlyValue yearly => yearly with { Rate = yearly.Rate + rise },
                CashFlowValue cash => cash with { Rate = cash.Rate + rise },
                OilAndGasValue field => field with { Rate = field.Rate + rise },
                RatioValue ratio => new RatioValue(ratio.Ratio, Invested(ratio.Rate), ratio.Rate + rise),
                RatedValue rated => new RatedValue(
                    Rediscounted(rated.Estimate),
                    rated.Rating,
                    Invested(rated.Rate),
                    rated.Rate + rise
                ),
                ChanceValue risky => risky with { OnSuccess = Rediscounted(risky.OnSuccess) },
                _ => value,
            };

        double Invested(double? rate) => Outlay.Discounted(outlays, rate + rise);
    }

    public override string Describe(double level) =>
        $"{100 * level:+0.###;−0.###;+0} point{(Math.Abs(level) == 0.01 ? "" : "s")}";

    public override string? WhyNot(Study study, double level, List<Project> projects)
    {
        var rates = projects.Select(project => project.Value.Stated().DiscountRate()).OfType<double>().ToList();
        if (rates.Count == 0)
            return "No value here is worked out from a discount rate. Move the benefits instead.";
        return rates.TrueForAll(rate => rate + level is > -0.25 and < 1)
            ? null
            : "That takes a rate outside −25% to 100%. Give the change, such as 0.02 or 2% for two points more.";
    }

    public override Study Apply(Study study, double level, HashSet<string> ids)
    {
        var investments = new Investments(study);
        var changed = Change(study, ids, project => Moved(project, level, investments));
        var isForAll = ids.Count == study.Projects.Count;
        var rate = study.Settings.DiscountRate + (isForAll ? level : 0);
        return changed with { Settings = study.Settings with { DiscountRate = rate } };
    }

    public override string? Remark(Study study, List<Project> projects)
    {
        var given = projects.FindAll(project => project.Value.Stated().DiscountRate() is null);
        return given.Count == 0
            ? null
            : $"The discount rate cannot move an NPV that was given, as for "
                + $"{Names.List(given.ConvertAll(one => one.Id))}.";
    }
}
