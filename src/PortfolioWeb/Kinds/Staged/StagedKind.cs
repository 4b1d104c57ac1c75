using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Kinds.Staged;

internal sealed class StagedKind : Kind
{
    public override string Name => StagedStudy.Name;

    public override string Title => "Staged decisions";

    public override string Item => "project";

    public override IReadOnlyDictionary<string, string> TableHints { get; } =
        new Dictionary<string, string>
        {
            ["states"] =
                "A row for each state, with the one that it follows and its probability once that has happened.",
            ["resources"] =
                "The transfer rate is what a unit becomes in a period, and the price what it is worth at the end. A row with a state overrides the plain one there.",
            ["endowments"] = "What you are given, and in which state.",
            ["stages"] =
                "A row for each stage of a project, in order. \"payoff boom\" is paid in the final states that follow from boom.",
            ["actions"] = "Choices written out one by one, for what stages cannot say.",
            ["flows"] = "What an action brings in a state; negative for what it spends.",
            ["prerequisites"] = "An action can be taken only if those that it requires are.",
            ["interactions"] = "An extra flow when both actions are taken.",
        };

    public override IReadOnlyList<Field> Fields(Analysis analysis) =>
        [
            new(
                nameof(StagedChoices.Risk),
                "Measure of risk",
                Entry.Choice,
                "The average shortfall of the final value."
            )
            {
                Options = [("lsad", "Below its average (LSAD)"), ("edr", "Below a threshold (EDR)")],
            },
            new(nameof(StagedChoices.Threshold), "Threshold", Entry.Number, "A final value.")
            {
                Unit = analysis.Currency,
                Applies = values => (string?)values[nameof(StagedChoices.Risk)] == "edr",
            },
            new(
                nameof(StagedChoices.Aversion),
                "Aversion to risk",
                Entry.Number,
                "The value that you would give up to shed one unit of risk."
            ),
            new(nameof(StagedChoices.Points), "Aversions to try", Entry.Whole, "For the frontier; 0 for none."),
            new(nameof(StagedChoices.Gap), "Proven within", Entry.Percent, "0 is exact.")
            {
                Blank = "0.5%, or exact if quick",
            },
            new(nameof(StagedChoices.Flexibility), "Find the value of flexibility", Entry.Switch),
            new(nameof(StagedChoices.Relax), "Allow actions in part (LP relaxation)", Entry.Switch),
        ];

    public override List<Section> Describe(Analysis analysis)
    {
        var study = new FullStudy((StagedStudy)analysis);
        var tree = study.Tree;
        var decisions = study.Decisions.CountBy(decision => decision[0].Project).ToDictionary();
        return
        [
            new(
                "Projects",
                $"{Words.Count(study.Decisions.Count, "decision")} over {Words.Count(tree.States.Count, "state")}, which end in {Words.Count(tree.Leaves.Length, "way")} after {Words.Count(tree.LastPeriod, "period")}."
            )
            {
                Table = new(
                    ["Project", "Steps", "Decisions"],
                    [
                        .. study
                            .Actions.GroupBy(action => action.Project)
                            .Select(
                                string[] (project) =>
                                    [
                                        project.Key,
                                        Names.List(
                                            [
                                                .. project
                                                    .Where(action => !study.IsStop(action))
                                                    .Select(action => action.Step ?? action.Id)
                                                    .Distinct(),
                                            ],
                                            5
                                        ),
                                        $"{decisions.GetValueOrDefault(project.Key):N0}",
                                    ]
                            ),
                    ]
                )
                {
                    TextColumns = 2,
                },
            },
            new("States")
            {
                IsHalf = true,
                Table = new(
                    ["State", "Follows", "Period", "Chance from there", "From today"],
                    [
                        .. tree.All.Select(
                            string[] (s) =>
                                [
                                    tree.States[s].Id,
                                    tree.States[s].Parent ?? "",
                                    $"{tree.Periods[s]}",
                                    Words.Chance(tree.States[s].Probability),
                                    Words.Chance(tree.Chances[s]),
                                ]
                        ),
                    ]
                )
                {
                    TextColumns = 2,
                },
            },
            new("Resources")
            {
                IsHalf = true,
                Table = new(
                    ["Resource", "Today", "Transfer rate", "Final price", "Borrow"],
                    [
                        .. study.Study.Resources.Select(
                            string[] (terms) =>
                                [
                                    terms.State is null ? terms.Resource : $"{terms.Resource} in {terms.State}",
                                    terms.State is null
                                        ? Figures.Exact(
                                            study
                                                .Study.Endowments.Where(given =>
                                                    given.Resource == terms.Resource && given.State == tree.States[0].Id
                                                )
                                                .Sum(given => given.Value)
                                        )
                                        : "",
                                    $"{terms.TransferRate}",
                                    $"{terms.Price}",
                                    terms.Borrow == true ? "yes"
                                    : terms.State is null || terms.Borrow == false ? "no"
                                    : "",
                                ]
                        ),
                    ]
                ),
            },
        ];
    }

    public override Findings Tell(
        Analysis analysis,
        AnalysisChoices choices,
        AnalysisResult result,
        string? focus = null
    )
    {
        var asked = (StagedChoices)choices;
        var found = (StagedResult)result;
        var view = new StrategyView((StagedStudy)analysis, found, focus);
        var money = view.Money;
        var strategy = view.Strategy;
        var tree = view.Tree;
        var shown = strategy with { Aversion = asked.Aversion };
        var (npv, rate) = view.Ledger.Present(shown.CertaintyEquivalent());
        var risk = asked.Threshold is { } threshold
            ? $"Average shortfall from {Figures.Exact(threshold)}"
            : "Average shortfall";
        var outcomes = Distribution(view, "This strategy");
        var frontier = new Series(
            "Best for some aversion",
            [.. found.Frontier.DefaultIfEmpty(found.Best).Select(Place)],
            Mark.Joined
        );
        Section chances = new("What could happen", "The chance of ending with this much or less.")
        {
            IsHalf = true,
            Plot = new(money.Heading("Final value"), "Chance", [outcomes]) { IsPercent = true },
        };
        Section tradeOff = new(
            "Value against risk",
            "The more you dislike risk, the further left your best strategy lies."
        )
        {
            IsHalf = true,
            Plot = new(money.Heading(risk), money.Heading("Expected final value"), [frontier]),
        };
        return new(
            Verdict(view, asked),
            [
                (
                    "Expected final value",
                    money.Amount(strategy.ExpectedValue),
                    "All that is left at the end, on average."
                ),
                (
                    risk,
                    money.Amount(strategy.Risk),
                    asked.Threshold is null ? "The risk: how far below that it ends, on average." : "The risk."
                ),
                (
                    "Certainty equivalent",
                    money.Amount(shown.CertaintyEquivalent()),
                    $"The sure amount that is as good, at an aversion of {Figures.Exact(asked.Aversion)}."
                ),
                (
                    "NPV",
                    npv is { } today ? money.Amount(today) : "–",
                    "What that adds to doing nothing, in today's money."
                ),
                ("Risk-adjusted rate", rate?.ToString("0.0%") ?? "–", "Per period, for time and risk together."),
                .. found.Fixed is { } rigid && view.Focus == "best"
                    ?
                    [
                        (
                            "Value of flexibility",
                            money.Amount(Flexibility(found, rigid)),
                            "Certainty equivalent over the best plan that cannot react."
                        ),
                    ]
                    : ((string, string, string)[])[],
            ],
            [
                chances with
                {
                    Plot = chances.Plot with
                    {
                        Series =
                        [
                            outcomes,
                            .. found.Fixed is null || view.Focus == StrategyView.FixedFocus
                                ? []
                                : (Series[])
                                    [
                                        Distribution(
                                            new((StagedStudy)analysis, found, StrategyView.FixedFocus),
                                            "The plan that cannot react"
                                        ),
                                    ],
                        ],
                    },
                },
                tradeOff with
                {
                    Plot = tradeOff.Plot with
                    {
                        Series =
                        [
                            frontier,
                            new("This strategy", [Place(strategy)], Mark.Dots, ChartColours.Green),
                            .. new[] { found.Fixed }
                                .OfType<Strategy>()
                                .Select(one => new Series(
                                    "The plan that cannot react",
                                    [Place(one)],
                                    Mark.Dots,
                                    ChartColours.Amber
                                )),
                        ],
                    },
                },
                new("The whole strategy", "What to do in every state, and what is left there.")
                {
                    Table = new(
                        [
                            "If this happens",
                            "Go ahead with",
                            "Stop",
                            "Chance",
                            .. view.Study.Resources.Select(resource => $"{Words.Capitalised(resource)} left"),
                        ],
                        [
                            .. tree.All.Select(
                                string[] (s) =>
                                    [
                                        tree.States[s].Id,
                                        string.Join("; ", view.Steps(s, stops: false)),
                                        string.Join("; ", view.Stopped(s, begun: true)),
                                        Words.Chance(tree.Chances[s]),
                                        .. view.Study.Resources.Select((_, r) => view.Left(r, s)),
                                    ]
                            ),
                        ]
                    )
                    {
                        TextColumns = 3,
                    },
                },
            ],
            Sheets(view, shown, found)
        )
        {
            FocusLabel = "Strategy to show",
            Focus = view.Focus,
            Focuses =
            [
                ("best", $"The best at your aversion of {Figures.Exact(asked.Aversion)}"),
                .. found.Fixed is null
                    ? []
                    : ((string, string)[])[(StrategyView.FixedFocus, "The best plan that cannot react")],
                .. found.Frontier.Select(
                    (one, k) =>
                        (
                            $"{k + 1}",
                            $"Frontier {k + 1}: {money.Amount(one.ExpectedValue)} with a risk of {money.Amount(one.Risk)}"
                        )
                ),
            ],
            Overlays = [tradeOff, chances],
            Fates =
            [
                .. view.Study.Decisions.Select(decision =>
                    (
                        $"{decision[0].Project}: {decision[0].Decision}",
                        string.Join(
                            "; ",
                            decision
                                .Where(action => strategy.Amounts.ContainsKey(action.Id))
                                .Select(action => action.Step ?? action.Id)
                                .DefaultIfEmpty("does not arise")
                        )
                    )
                ),
            ],
        };

        static (double, double) Place(Strategy one) => (one.Risk, one.ExpectedValue);
    }

    public override object Json(Analysis analysis, AnalysisChoices choices, AnalysisResult result)
    {
        var found = (StagedResult)result;
        var view = new StrategyView((StagedStudy)analysis, found, null);
        var best = found.Best;
        var (npv, rate) = view.Ledger.Present(best.CertaintyEquivalent());
        return new
        {
            best.ExpectedValue,
            best.Risk,
            CertaintyEquivalent = best.CertaintyEquivalent(),
            Npv = npv,
            RiskAdjustedRate = rate,
            best.Bound,
            Gap = best.Gap(),
            Actions = best.Amounts.Keys,
            best.Amounts,
            Positions = view.Tree.All.ToDictionary(
                s => view.Tree.States[s].Id,
                s =>
                    view.Study.Resources.Index()
                        .ToDictionary(resource => resource.Item, resource => view.Ledger.Positions[resource.Index][s])
            ),
            Outcomes = view.Tree.Leaves.Select(
                (s, k) =>
                    new
                    {
                        State = view.Tree.States[s].Id,
                        Probability = view.Tree.Chances[s],
                        Value = view.Ledger.Values[k],
                    }
            ),
            ValueOfFlexibility = found.Fixed is { } rigid ? Flexibility(found, rigid) : (double?)null,
            FixedPlan = found.Fixed is null ? null : Brief(found.Fixed),
            Frontier = found.Frontier.Select(Brief),
        };

        static object Brief(Strategy one) =>
            new
            {
                one.Aversion,
                one.ExpectedValue,
                one.Risk,
                CertaintyEquivalent = one.CertaintyEquivalent(),
                one.Bound,
                Gap = one.Gap(),
                one.Amounts,
            };
    }

    private static double Flexibility(StagedResult found, Strategy rigid) =>
        found.Best.CertaintyEquivalent() - rigid.CertaintyEquivalent();

    private static string Verdict(StrategyView view, StagedChoices asked)
    {
        var strategy = view.Strategy;
        var among = view.Focus == StrategyView.FixedFocus ? "plan that cannot react" : "strategy";
        var at = strategy.Aversion == asked.Aversion ? "" : $" at an aversion of {Figures.Rounded(strategy.Aversion)}";
        return strategy.Gap() == 0 ? $"Proven optimal: no {among} has a higher certainty equivalent{at}."
            : strategy.Bound is { } bound
                ? $"{(strategy.Gap() <= (asked.Gap ?? StagedChoices.UsualGap) ? $"Proven {Words.Precision(strategy.Gap()!.Value)}" : "Not proven optimal")}: no {among} has a certainty equivalent above {view.Money.Amount(view.Money.RoundedUp(bound))}{at}."
            : "Not proven optimal: it keeps every limit, but a better strategy may exist.";
    }

    private static Series Distribution(StrategyView view, string name)
    {
        var reached = 0.0;
        List<(double X, double Y)> steps =
        [
            .. view
                .Ledger.Values.Zip(view.Ledger.Outcomes.Weights)
                .Where(one => one.Second > 0)
                .OrderBy(one => one.First)
                .Select(one => (one.First, reached += one.Second)),
        ];
        return new(name, [(steps[0].X, 0), .. steps], Mark.Steps);
    }

    private static List<MemoryTable> Sheets(StrategyView view, Strategy shown, StagedResult found)
    {
        var (tree, (npv, rate)) = (view.Tree, view.Ledger.Present(shown.CertaintyEquivalent()));
        return
        [
            Sheet(
                "strategy",
                ["state", "period", "project", "decision", "action", "amount"],
                tree.All.SelectMany(view.Taken, object?[] (s, action) =>
                    [
                        action.State,
                        (double)tree.Periods[s],
                        action.Project,
                        action.Decision,
                        action.Id,
                        shown.Amounts[action.Id],
                    ]
                )
            ),
            Sheet(
                "summary",
                ["item", "value"],
                [
                    ["expected value", shown.ExpectedValue],
                    ["risk", shown.Risk],
                    ["certainty equivalent", shown.CertaintyEquivalent()],
                    ["npv", npv],
                    ["risk-adjusted rate", rate],
                    ["value of flexibility", found.Fixed is { } rigid ? Flexibility(found, rigid) : null],
                ]
            ),
            Sheet(
                "positions",
                ["state", "period", "probability", .. view.Study.Resources.Select(resource => $"{resource} left")],
                tree.All.Select(
                    object?[] (s) =>
                        [
                            tree.States[s].Id,
                            (double)tree.Periods[s],
                            tree.Chances[s],
                            .. view.Ledger.Positions.Select(left => left[s]),
                        ]
                )
            ),
            Sheet(
                "outcomes",
                ["state", "probability", "value"],
                tree.Leaves.Select(object?[] (s, k) => [tree.States[s].Id, tree.Chances[s], view.Ledger.Values[k]])
            ),
            Sheet(
                "frontier",
                ["aversion", "expected value", "risk", "certainty equivalent", "bound"],
                found.Frontier.Select(
                    object?[] (one) => [one.Aversion, one.ExpectedValue, one.Risk, one.CertaintyEquivalent(), one.Bound]
                )
            ),
        ];
    }
}
