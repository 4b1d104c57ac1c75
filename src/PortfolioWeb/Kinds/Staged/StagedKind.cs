using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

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
                "The transfer rate is what a unit becomes in a period, and the price what it is worth at the end. "
                + "A row with a state overrides the plain one there.",
            ["endowments"] = "What you are given, and in which state.",
            ["stages"] =
                "A row for each stage of a project, in order. "
                + "\"payoff boom\" is paid in the final states that follow from boom.",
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
        return [ProjectsCard(study), StatesCard(study.Tree), ResourcesCard(study)];
    }

    public override Findings Tell(
        Analysis analysis,
        AnalysisChoices choices,
        AnalysisResult result,
        string? focus = null
    ) => new StagedFindings((StagedStudy)analysis, (StagedChoices)choices, (StagedResult)result, focus).Tell();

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
            Positions = view.Tree.All.ToDictionary(state => view.Tree.States[state].Id, LeftIn),
            Outcomes = view.Tree.Leaves.Select(Outcome),
            ValueOfFlexibility = StagedFindings.ValueOfFlexibility(found),
            FixedPlan = found.Fixed is null ? null : Brief(found.Fixed),
            Frontier = found.Frontier.Select(Brief),
        };

        Dictionary<string, double> LeftIn(int state) =>
            view.Study.Resources.Zip(view.Ledger.Positions.Select(left => left[state])).ToDictionary();

        object Outcome(int state, int leaf) =>
            new
            {
                State = view.Tree.States[state].Id,
                Probability = view.Tree.Chances[state],
                Value = view.Ledger.Values[leaf],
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

    private static Section ProjectsCard(FullStudy study)
    {
        const int MostStepsNamed = 5;
        var tree = study.Tree;
        var hint =
            $"{Words.Count(study.Decisions.Count, "decision")} over {Words.Count(tree.States.Count, "state")}, "
            + $"which end in {Words.Count(tree.Leaves.Length, "way")} after {Words.Count(tree.LastPeriod, "period")}.";
        var decisions = study.Decisions.CountBy(decision => decision[0].Project).ToDictionary();
        var rows = study.Actions.GroupBy(action => action.Project).Select(Row);
        return new("Projects", hint) { Table = new(["Project", "Steps", "Decisions"], [.. rows]) { TextColumns = 2 } };

        string[] Row(IGrouping<string, StagedAction> project)
        {
            var steps = project.Where(action => !study.IsStop(action)).Select(action => action.Step ?? action.Id);
            var named = Names.List([.. steps.Distinct()], MostStepsNamed);
            return [project.Key, named, $"{decisions.GetValueOrDefault(project.Key):N0}"];
        }
    }

    private static Section StatesCard(StateTree tree)
    {
        string[] header = ["State", "Follows", "Period", "Chance from there", "From today"];
        return new("States")
        {
            IsHalf = true,
            Table = new(header, [.. tree.All.Select(Row)]) { TextColumns = 2 },
        };

        string[] Row(int state) =>
            [
                tree.States[state].Id,
                tree.States[state].Parent ?? "",
                $"{tree.Periods[state]}",
                Words.Chance(tree.States[state].Probability),
                Words.Chance(tree.Chances[state]),
            ];
    }

    private static Section ResourcesCard(FullStudy study)
    {
        string[] header = ["Resource", "Today", "Transfer rate", "Final price", "Borrow"];
        return new("Resources") { IsHalf = true, Table = new(header, [.. study.Study.Resources.Select(Row)]) };

        // A row for one state overrides the plain row, so it shows only what it sets.
        string[] Row(ResourceTerms terms)
        {
            var isPlain = terms.State is null;
            var name = isPlain ? terms.Resource : $"{terms.Resource} in {terms.State}";
            var today = isPlain ? Figures.Exact(GivenToday(terms.Resource)) : "";
            var borrow = terms.Borrow switch
            {
                true => "yes",
                false => "no",
                null => isPlain ? "no" : "",
            };
            return [name, today, $"{terms.TransferRate}", $"{terms.Price}", borrow];
        }

        double GivenToday(string resource) =>
            study
                .Study.Endowments.Where(given => given.Resource == resource && given.State == study.Tree.States[0].Id)
                .Sum(given => given.Value);
    }
}
