using System.Diagnostics;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Files;

namespace PortfolioWeb.Benchmarks;

/// <summary>A what-if that starts from a finished run, against the same questions with nothing reused.</summary>
internal static class WhatIfs
{
    private const int Turns = 5;

    public static void Print(DirectoryInfo folder)
    {
        var study = StudyReader.Read(InputFile.In([folder.FullName])).Study;
        var choices = new Scenario();
        var frontier = ScenarioSolver.Solve(study, choices, new FrontierQuestion(choices.Points), null, default).Points;
        var adviser = Starting(frontier);
        var from = frontier[2 * frontier.Count / 3];
        var cost = RankedPlan.Costs(study)[0];
        var leftOut = study.Projects.Select(project => project.Id).Where(id => !from.Shares.ContainsKey(id));
        (string Name, List<WhatIf> Changes)[] kinds =
        [
            ("Force each left-out project in", [.. leftOut.Select(id => new WhatIf { ForceIn = [id] })]),
            ("Force each funded project out", [.. from.Shares.Keys.Select(id => new WhatIf { ForceOut = [id] })]),
            ($"Lower {cost} by 10, 20 and 30%", Scaled(0.9, 0.8, 0.7)),
            ($"Raise {cost} by 10, 20 and 30%", Scaled(1.1, 1.2, 1.3)),
        ];
        Report.Table(
            $"What-ifs on {folder.Name}, mean ms",
            ["Change", "Its cost and swaps", "With the new frontier", "With nothing reused", "Ratio"],
            kinds.Select(kind =>
            {
                var changed = kind.Changes.ConvertAll(change =>
                    change.ApplyTo(choices with { RiskTolerance = from.Deviation() }, study)
                );
                var first = Mean(changed, one => Effect(adviser, from, one));
                var whole = Mean(changed, one => Answer(adviser, one));
                var cold = Mean(changed, one => Answer(Starting([]), one));
                return new[] { kind.Name, $"{first:0}", $"{whole:0}", $"{cold:0}", $"{cold / whole:0.0}×" };
            })
        );

        List<WhatIf> Scaled(params double[] factors) =>
            [
                .. factors.Select(factor => new WhatIf
                {
                    ScaleLimits = new Dictionary<string, double> { [cost] = factor },
                }),
            ];

        Adviser Starting(IReadOnlyList<Portfolio> known) =>
            new(SimulatedScenario.Of(study, choices), known, TimeSpan.FromSeconds(3));

        static Effect Effect(Adviser adviser, Portfolio from, Scenario one) =>
            adviser.EffectOf(one, from, one.RiskTolerance, one.RiskTolerance, default);

        void Answer(Adviser adviser, Scenario one) =>
            adviser.Frontier(one, Effect(adviser, from, one), one.RiskTolerance, null, default);
    }

    private static double Mean(List<Scenario> scenarios, Action<Scenario> solve) =>
        scenarios.Average(scenario => Enumerable.Range(0, Turns).Min(_ => Milliseconds(() => solve(scenario))));

    private static double Milliseconds(Action action)
    {
        var start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }
}
