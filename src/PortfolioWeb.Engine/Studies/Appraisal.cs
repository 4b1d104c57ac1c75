using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// The usual figures of one project, from its estimates as stated: before its rating, its chance of failure and any
/// shared risk. Each is null where it does not exist.
/// </summary>
/// <param name="Payback">Periods from its first flow until its plain running total stays at 0 or more.</param>
/// <param name="Irr">
/// The rate at which its NPV is 0. Only flows that change sign once are sure to have just one.
/// </param>
/// <param name="BenefitPerCost">Its NPV plus its discounted investment, over that investment.</param>
internal sealed record Appraisal(double? Payback, double? Irr, double? BenefitPerCost)
{
    // The IRR is looked for where log(1 + rate) is within this of 0, which is from −99.995% to over 2,000,000%.
    private const double Reach = 10;

    public static Appraisal Of(Study study, Project project)
    {
        var stated = project.Value.Stated();
        var flows = FlowsOf(stated);
        var investment = InvestmentOf(study, project, stated);
        double? perCost = investment > 0 ? (stated.OnAverages() + investment) / investment : null;
        return new(PaybackOf(flows), IrrOf(flows), perCost);
    }

    /// <summary>The NPV that the other figures go with.</summary>
    public static double NpvOf(Project project) => project.Value.Stated().OnAverages();

    private static double InvestmentOf(Study study, Project project, ProjectValue stated)
    {
        if (project.Value is RatedValue rated)
            return rated.Investment;
        if (stated is RatioValue ratio)
            return ratio.Investment;
        if (stated is YearlyValue yearly)
            return Outlay.Discounted(yearly.Outlays, yearly.Rate);
        if (stated is CashFlowValue { InitialCost: > 0 } flows)
            return flows.InitialCost;

        // An NPV that is given may be in another unit than the investment.
        var investments = new Investments(study);
        return investments.OtherUnit is null ? investments.Discounted(project) : 0;
    }

    /// <summary>The net flow of each period that has one, in order. Empty for a value that has no flows.</summary>
    private static List<(int Time, double Amount)> FlowsOf(ProjectValue value)
    {
        List<(int Time, double Amount)> flows = value switch
        {
            YearlyValue yearly =>
            [
                .. yearly.Outlays.Select(outlay => (outlay.Time, -outlay.Amount)),
                .. Enumerable
                    .Range(yearly.FirstBenefit(), yearly.Life)
                    .Select(time => (time, yearly.Benefit - yearly.Cost)),
            ],
            CashFlowValue cash => [(0, -cash.InitialCost), .. cash.Flows.Select(flow => (flow.Time, flow.Amount))],
            _ => [],
        };
        var net = flows
            .GroupBy(flow => flow.Time)
            .Select(same => (Time: same.Key, Amount: same.Sum(flow => flow.Amount)));
        return [.. net.Where(flow => flow.Amount != 0).OrderBy(flow => flow.Time)];
    }

    // The flow that closes the gap is taken to come in evenly over the period before it.
    private static double? PaybackOf(List<(int Time, double Amount)> flows)
    {
        var rounding = Tolerances.Sum * flows.Sum(flow => Math.Abs(flow.Amount));
        double? payback = null;
        var total = 0.0;
        foreach (var (time, amount) in flows)
        {
            var owed = -total;
            total += amount;
            if (total < -rounding)
                payback = null;
            else if (owed > rounding)
                payback = time - 1 - flows[0].Time + (owed / amount);
        }

        return payback;
    }

    private static double? IrrOf(List<(int Time, double Amount)> flows)
    {
        var turns = flows.Zip(flows.Skip(1)).Where(pair => pair.First.Amount * pair.Second.Amount < 0).ToList();
        if (turns is not [var turn] || turn.First.Amount > 0)
            return null;
        if (Deficit(-Reach) > 0 || Deficit(Reach) < 0)
            return null;
        var low = -Reach;
        var high = Reach;
        while (high - low > Tolerances.Sum)
        {
            var middle = (low + high) / 2;
            if (Deficit(middle) < 0)
                low = middle;
            else
                high = middle;
        }

        return Math.Exp((low + high) / 2) - 1;

        // Valued at the time of the last outlay, every term rises with the rate.
        double Deficit(double logRate) =>
            -flows.Sum(flow => flow.Amount * Math.Exp(logRate * (turn.First.Time - flow.Time)));
    }
}
