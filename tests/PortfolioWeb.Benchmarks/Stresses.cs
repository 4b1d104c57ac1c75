using System.Diagnostics;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;

namespace PortfolioWeb.Benchmarks;

/// <summary>A what-if that moves the costs or the benefits of 60 projects, against one that moves a budget.</summary>
internal static class Stresses
{
    private const int Turns = 3;

    private static readonly double[] Factors = [0.8, 0.9, 1.1, 1.2];

    public static void Print()
    {
        int[] budgets = [1, 5];
        Report.Table(
            "60 projects: a what-if with its new frontier, mean ms",
            ["Values", "Budgets", "A budget moves", "Costs move", "Benefits move", "Worse ratio"],
            Enum.GetValues<OrdinaryValues>().SelectMany(_ => budgets, Row)
        );
    }

    private static string[] Row(OrdinaryValues values, int budgets)
    {
        var study = new OrdinaryCase(values, 60, budgets).Build();
        var choices = new Scenario();
        var simulated = SimulatedScenario.Of(study, choices);
        var frontier = ScenarioSolver.Solve(simulated, new FrontierQuestion(choices.Points), null, default).Points;
        var from = frontier[2 * frontier.Count / 3];
        var plain = Mean(factor => new() { ScaleLimits = new Dictionary<string, double> { ["cost"] = factor } });
        var costs = Mean(factor => new() { Stresses = [new("costs", factor)] });
        var benefits = Mean(factor => new() { Stresses = [new("benefits", factor)] });
        var worse = Math.Max(costs, benefits) / plain;
        return [$"{values}", $"{budgets}", $"{plain:0}", $"{costs:0}", $"{benefits:0}", $"{worse:0.0}×"];

        double Mean(Func<double, WhatIf> change) =>
            Factors.Average(factor => Enumerable.Range(0, Turns).Min(_ => Milliseconds(change(factor))));

        // Each turn has an adviser of its own, so that a stress pays for its trials every time.
        double Milliseconds(WhatIf change)
        {
            var start = Stopwatch.GetTimestamp();
            var adviser = new Adviser(simulated, frontier, TimeSpan.FromSeconds(3));
            var changed = change.ApplyTo(choices, study);
            var effect = adviser.EffectOf(changed, from, from.Deviation(), from.Deviation(), default);
            adviser.Frontier(changed, effect, from.Deviation(), null, default);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }
    }
}
