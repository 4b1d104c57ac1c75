using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios.Drivers;

/// <summary>
/// Projects bring more or less. The benefit of an NPV that was given is that NPV plus the investment.
/// </summary>
internal sealed class BenefitDriver : FactorDriver
{
    public override string Name => "benefits";

    public override Study Apply(Study study, double level, HashSet<string> ids)
    {
        var investments = new Investments(study);
        var overruns = study.Overruns?.ToDictionary() ?? [];
        var changed = Change(study, ids, project => project with { Value = Moved(project) });
        return changed with { Overruns = overruns.Count > 0 ? overruns : null };

        ProjectValue Moved(Project project)
        {
            var investment = investments.Discounted(project);
            if (project.Value.IfSuccessful() is not LognormalValue)
                return project.Value.Accept(new Scaling(level, investment));

            // A lognormal that is shifted is no lognormal, so the shift stands beside it. A failure does not share in
            // it.
            var shift = (level - 1) * investment;
            overruns[project.Id] = overruns.GetValueOrDefault(project.Id) - shift;
            var scaled = project.Value.Accept(new Scaling(level, 0));
            return scaled is ChanceValue risky ? risky with { FailureNpv = risky.FailureNpv - shift } : scaled;
        }
    }

    protected override string? WhyNot(Study study, List<Project> projects) =>
        study.LacksNpv == true
            ? "The projects have no NPV, so they have no benefits to move. Change their scores or weights instead."
            : WhyNotAddable(study, projects);

    private sealed class Scaling(double factor, double investment) : IValueVisitor<ProjectValue>
    {
        public ProjectValue Visit(CertainValue value) => new CertainValue(Moved(value.Npv));

        public ProjectValue Visit(NormalValue value) =>
            Spread(value, new NormalValue(Moved(value.Npv), factor * value.Sd));

        public ProjectValue Visit(LognormalValue value) =>
            Spread(value, new LognormalValue(factor * value.Npv, factor * value.Sd));

        public ProjectValue Visit(TriangularValue value) =>
            Spread(value, new TriangularValue(Moved(value.Min), Moved(value.Mode), Moved(value.Max)));

        public ProjectValue Visit(PertValue value) =>
            Spread(value, new PertValue(Moved(value.Min), Moved(value.Mode), Moved(value.Max)));

        public ProjectValue Visit(PercentileValue value) =>
            Spread(value, new PercentileValue(Moved(value.Low), Moved(value.Middle), Moved(value.High)));

        public ProjectValue Visit(CashFlowValue value) => value with { Flows = [.. value.Flows.Select(Moved)] };

        public ProjectValue Visit(OilAndGasValue value) => PriceDriver.Earning(value, factor);

        public ProjectValue Visit(ChanceValue value) => value with { OnSuccess = value.OnSuccess.Accept(this) };

        public ProjectValue Visit(UploadedValue value) =>
            value with
            {
                Trials = Array.ConvertAll(value.Trials.ToArray(), Moved),
                Npv = Moved(value.Npv),
            };

        public ProjectValue Visit(YearlyValue value) => value with { Benefit = factor * value.Benefit };

        public ProjectValue Visit(RatioValue value) => value with { Ratio = factor * value.Ratio };

        public ProjectValue Visit(RatedValue value) => value with { Estimate = value.Estimate.Accept(this) };

        private double Moved(double npv) => (factor * npv) + ((factor - 1) * investment);

        // Only what comes in is a benefit.
        private CashFlow Moved(CashFlow flow) =>
            flow.Amount > 0 ? flow with { Amount = factor * flow.Amount, Sd = factor * flow.Sd } : flow;

        // With no benefit at all, nothing is left to vary.
        private ProjectValue Spread(ProjectValue before, ProjectValue after) =>
            factor > 0 ? after : new CertainValue(Moved(before.Mean()));
    }
}
