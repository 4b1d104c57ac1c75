using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios.Drivers;

/// <summary>The chance of one shared risk.</summary>
internal sealed class ChanceDriver(SharedRisk risk) : Driver
{
    public override string Name => $"chance:{risk.Name}";

    public override string Title => $"chance of {risk.Name}";

    public override bool TakesProjects => false;

    public override bool IsRelative => false;

    public override Levels Levels => new(0, risk.Chance / 2, risk.Chance, Math.Min(1, 2 * risk.Chance), 1);

    public override string Describe(double level) => $"at {Figures.Share(level)}";

    public override string? WhyNot(Study study, double level, List<Project> projects) =>
        level is >= 0 and <= 1 ? null : "Give a chance from 0 to 100%, such as 0.3 or 30%.";

    public override Study Apply(Study study, double level, HashSet<string> ids) =>
        study with
        {
            Risks = [.. study.Risks!.Select(one => one.Name == risk.Name ? one with { Chance = level } : one)],
        };
}
