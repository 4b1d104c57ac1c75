using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios.Drivers;

/// <summary>The price that production is sold at, now and in the long run.</summary>
internal sealed class PriceDriver : FactorDriver
{
    public override string Name => "price";

    /// <summary>
    /// All projects share one price path. Revenue is price times production, so the value's own copy of its production
    /// carries the factor, and the resource that limits see stays as it is.
    /// </summary>
    public static OilAndGasValue Earning(OilAndGasValue field, double factor) =>
        field with
        {
            Production = [.. field.Production.Select(amount => factor * amount)],
        };

    public override Study Apply(Study study, double level, HashSet<string> ids)
    {
        return Change(study, ids, project => project with { Value = Repriced(project.Value) });

        ProjectValue Repriced(ProjectValue value) =>
            value switch
            {
                OilAndGasValue field => Earning(field, level),
                ChanceValue risky => risky with { OnSuccess = Repriced(risky.OnSuccess) },
                RatedValue rated => rated with { Estimate = Repriced(rated.Estimate) },
                _ => value,
            };
    }

    protected override string? WhyNot(Study study, List<Project> projects) =>
        projects.Exists(project => project.Value.Stated() is OilAndGasValue)
            ? null
            : "No value here is worked out from a price. Move the benefits instead.";
}
