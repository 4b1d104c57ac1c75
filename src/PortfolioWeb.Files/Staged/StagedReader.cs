using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Staged;

internal sealed class StagedReader : AnalysisReader
{
    private static readonly TableShape States = new("states", ["state", "parent", "probability"]);
    private static readonly TableShape Resources = new(
        "resources",
        ["resource", "transfer rate", "price", "borrow", "state"]
    );
    private static readonly TableShape Endowments = new("endowments", ["amount", "resource", "state"]);
    private static readonly TableShape Actions = new(
        "actions",
        ["action", "project", "decision", "state", "after", "copies", "continuous", "max", "step"],
        needed: 4
    );
    private static readonly TableShape Flows = new("flows", ["action", "amount", "resource", "state"], needed: 2);
    private static readonly TableShape Prerequisites = new("prerequisites", ["action", "requires"], needed: 2);
    private static readonly TableShape Interactions = new(
        "interactions",
        ["action", "with", "amount", "state", "resource"],
        needed: 4
    );

    public override string Kind => StagedStudy.Name;

    public override Analysis? Read(NamedTables tables)
    {
        tables.ReadSettings();
        var all = tables.Load(
            States,
            Resources,
            Endowments,
            StagesReader.Shape,
            Actions,
            Flows,
            Prerequisites,
            Interactions
        );
        if (tables.IsSound)
            CheckTablesPresent(all, tables);
        var states = tables.IsSound ? StatesReader.Read(all[States.Name]!, tables.Report) : [];
        if (!tables.IsSound)
            return null;

        var tree = new StateTree(states);
        var study = new StagedStudy
        {
            States = states,
            Resources = ResourcesIn(all[Resources.Name], tree, tables.Report),
            Currency = tables.Setting(NamedTables.Currency),
        };
        if (!tables.IsSound)
            return null;
        var bare = new FullStudy(study);
        var names = new StagedNames(tree, bare.Resources);
        if (all[Endowments.Name] is not { Lines.Count: > 0 })
        {
            tables.Report.Note(
                Endowments.Name,
                "There are none, so there is nothing to spend unless it can be borrowed."
            );
        }
        var stages = all[StagesReader.Shape.Name] is { } table
            ? new StagesReader(table, names, bare.Resources[bare.Money])
            : null;
        study = study with
        {
            Endowments = all[Endowments.Name] is { } given
                ? [.. given.Lines.Select(line => names.AmountIn(given, line, states[0].Id)).OfType<Amount>()]
                : [],
            Stages = stages?.Read() ?? [],
        };
        var unit = OneUnit(all, stages?.MoneyColumns ?? []);
        study = study with { Currency = study.Currency ?? unit };
        var count =
            study.Stages.Sum(stage => 2L * tree.Periods.Count(period => period == stage.Period))
            + (all[Actions.Name]?.Lines.Count ?? 0);
        if (count is 0 or > StagedStudy.MostActions && tables.IsSound)
        {
            tables.Report.Add(
                new($"The study has {count:N0} actions. Give it from 1 to {StagedStudy.MostActions:N0}.")
            );
        }
        return tables.IsSound ? WithActions(study, all, names, tables) : null;
    }

    public override List<MemoryTable> TablesOf(Analysis analysis)
    {
        var study = (StagedStudy)analysis;
        var states = study.States.Select(object?[] (state) => [state.Id, state.Parent, state.Probability]);
        var endowments = study.Endowments.Select(object?[] (given) => [given.Resource, given.State, given.Value]);
        var flows = study.Actions.SelectMany(
            action => action.Flows,
            object?[] (action, flow) => [action.Id, flow.Resource, flow.State, flow.Value]
        );
        var prerequisites = study.Prerequisites.Select(object?[] (need) => [need.Action, need.Requires]);
        var interactions = study.Interactions.Select(
            object?[] (both) => [both.Action, both.With, both.Flow.Resource, both.Flow.State, both.Flow.Value]
        );
        return
        [
            Table(States.Name, States.Known, states),
            Table(Resources.Name, Resources.Known, study.Resources.Select(RowOf)),
            Table(Endowments.Name, ["resource", "state", "amount"], endowments),
            StagesTable(study),
            Table(Actions.Name, Actions.Known, study.Actions.Select(RowOf)),
            Table(Flows.Name, ["action", "resource", "state", "amount"], flows),
            Table(Prerequisites.Name, Prerequisites.Known, prerequisites),
            Table(Interactions.Name, ["action", "with", "resource", "state", "amount"], interactions),
        ];
    }

    // Beside a projects table, it takes one more of these names to show that the study is staged.
    protected override bool Recognises(List<Sheet> sheets)
    {
        string[] telling = [States.Name, Actions.Name, StagesReader.Shape.Name, Flows.Name, Endowments.Name];
        return sheets.Count > 1 && telling.Count(Has) > (Has("projects") ? 2 : 1);

        bool Has(string table) => sheets.Exists(sheet => NamedTables.IsNamed(sheet, table));
    }

    private static object?[] RowOf(ResourceTerms terms)
    {
        var borrow = terms.Borrow switch
        {
            true => "yes",
            false => "no",
            null => null,
        };
        return [terms.Resource, terms.TransferRate, terms.Price, borrow, terms.State];
    }

    private static object?[] RowOf(StagedAction action) =>
        [
            action.Id,
            action.Project,
            action.Decision,
            action.State,
            action.After,
            action is { Decision: not null, Most: > 1 } ? action.Most : null,
            action.IsContinuous ? "yes" : null,
            action.Decision is null ? action.Most : null,
            action.Step,
        ];

    private static MemoryTable StagesTable(StagedStudy study)
    {
        var costs = study.Stages.SelectMany(stage => stage.Costs.Keys).Distinct().ToList();
        var payoffs = study.Stages.SelectMany(stage => stage.Payoffs).Select(payoff => payoff.State).ToHashSet();
        List<string> paying = [.. study.States.Select(state => state.Id).Where(payoffs.Contains)];
        string[] header =
        [
            "project",
            "stage",
            "period",
            .. costs.Select(resource => $"cost {resource}"),
            .. paying.Select(state => state == study.States[0].Id ? "payoff" : $"payoff {state}"),
            "copies",
            "requires",
        ];
        return Table(StagesReader.Shape.Name, header, study.Stages.Select(Row));

        object?[] Row(Stage stage) =>
            [
                stage.Project,
                stage.Name,
                (double)stage.Period,
                .. costs.Select(resource => stage.Costs.TryGetValue(resource, out var cost) ? cost : (double?)null),
                .. paying.Select(state => stage.Payoffs.FirstOrDefault(payoff => payoff.State == state)?.Value),
                stage.Copies > 1 ? (double)stage.Copies : null,
                string.Join("; ", stage.Requires),
            ];
    }

    private static void CheckTablesPresent(Dictionary<string, Table?> all, NamedTables tables)
    {
        var actions = all[Actions.Name];
        if (all[States.Name] is null || (actions ?? all[StagesReader.Shape.Name]) is null)
        {
            var found = Names.List([.. tables.Sheets.Select(sheet => sheet.Source)]);
            tables.Report.Add(
                new($"A staged study needs a table called states, and one called stages or actions. Found: {found}.")
            );
        }
        else if (actions is null && HasRows(Flows))
        {
            all[Flows.Name]!.Problem(
                null,
                null,
                "Flows belong to the rows of an actions table, and there is none. "
                    + "Add it, or put the amounts in the stages table."
            );
        }
        else if (HasRows(Actions) && !HasRows(Flows) && !HasRows(Interactions))
        {
            actions!.Problem(
                null,
                null,
                "These actions spend and bring nothing. Add a flows table with rows for them."
            );
        }

        bool HasRows(TableShape shape) => all[shape.Name] is { Lines.Count: > 0 };
    }

    private static List<ResourceTerms> ResourcesIn(Table? table, StateTree tree, Report report)
    {
        if (table is not { Lines.Count: > 0 })
        {
            report.Note(
                Resources.Name,
                "There are none, so the one resource is money. It earns no interest, and cannot be borrowed."
            );
            return [new("money", null, 1, 1, false)];
        }

        var resources = new Roster("resource");
        var states = new Roster("state", tree.Places.Keys);
        var all = new List<ResourceTerms>();
        var isAlone = table.Lines.Select(line => line.Text(table["resource"])).Distinct(Names.Comparer!).Count() == 1;
        foreach (var line in table.Lines)
        {
            var terms = new ResourceTerms(
                resources.Spelt(Roster.Needed(table, line, "resource") ?? ""),
                states.Read(table, line, "state", optional: true),
                table.Number(line, table["transfer rate"]),
                table.Number(line, table["price"]),
                line.Text(table["borrow"]) is null ? null : table.YesOrNo(line, table["borrow"])
            );
            if (terms is { State: null } and ({ TransferRate: null } or { Price: null }))
            {
                terms = terms with { TransferRate = terms.TransferRate ?? 1, Price = terms.Price ?? (isAlone ? 1 : 0) };
                table.Note(
                    $"{terms.Resource} has a blank, so it takes a transfer rate of "
                        + $"{Figures.Exact(terms.TransferRate.Value)} and a price of "
                        + $"{Figures.Exact(terms.Price.Value)}."
                );
            }

            if (all.Exists(other => other.Resource == terms.Resource && other.State == terms.State))
            {
                table.Problem(
                    line.Row,
                    table["resource"],
                    $"{terms.Resource} already has a row{(terms.State is null ? "" : $" for {terms.State}")}. "
                        + "Keep one of the two."
                );
            }
            else if (terms.TransferRate is < 0 or > 1_000)
            {
                table.Problem(
                    line.Row,
                    table["transfer rate"],
                    "Give what one unit becomes in a period: "
                        + "1.05 for money at 5%, and 0 for something that cannot be kept."
                );
            }
            else if (terms is { State: { } state, Price: not null } && tree.Children.Contains(tree.Places[state]))
            {
                table.Problem(
                    line.Row,
                    table["price"],
                    $"A price counts only in a final state, and {state} is not one. "
                        + "Give it for the final states that follow."
                );
            }
            else if (terms.TransferRate is not null && terms.State == tree.States[0].Id)
            {
                table.Problem(
                    line.Row,
                    table["transfer rate"],
                    "A state's transfer rate is for what comes into it from its parent, and today's state has none. "
                        + "Give it for the states that follow."
                );
            }
            else if (terms is { TransferRate: > 0 and < 0.3, Price: not 0 })
            {
                table.Note(
                    $"{terms.Resource} keeps only {terms.TransferRate:0.#%} of itself each period. "
                        + $"For interest of that much, write {Figures.Exact(1 + terms.TransferRate.Value)}."
                );
            }
            all.Add(terms);
        }

        var withPlainRow = all.Where(terms => terms.State is null).Select(terms => terms.Resource);
        foreach (var lone in all.Select(terms => terms.Resource).Except(withPlainRow))
        {
            table.Problem(
                table.Lines[all.FindIndex(terms => terms.Resource == lone)].Row,
                table["state"],
                $"{lone} has rows only for single states. Add one with a blank state, for all the others."
            );
        }
        if (all.TrueForAll(terms => terms.Price is null or 0))
        {
            table.Problem(
                table.Lines[0].Row,
                table["price"],
                "No resource has a price, so every strategy is worth nothing. Give money a price of 1."
            );
        }
        return all;
    }

    private static string? OneUnit(Dictionary<string, Table?> all, List<Column> ofStages)
    {
        var units = ofStages
            .Select(column => (Table: all[StagesReader.Shape.Name], Column: (Column?)column))
            .Concat(
                new[] { Endowments, Flows, Interactions }.Select(shape =>
                    (Table: all[shape.Name], Column: all[shape.Name]?["amount"])
                )
            )
            .Where(one => one.Column?.Unit is not null)
            .DistinctBy(one => one.Column!.Unit!, Names.Comparer)
            .ToList();
        if (units is [var first, var (table, column), ..])
        {
            table!.Problem(
                table.HeaderRow,
                column,
                $"This is in {column!.Unit}, and \"{first.Column!.Header}\" in {first.Column.Unit}; "
                    + "units are not converted. Put all money in one."
            );
        }
        return units.FirstOrDefault().Column?.Unit;
    }

    private static StagedStudy? WithActions(
        StagedStudy study,
        Dictionary<string, Table?> all,
        StagedNames names,
        NamedTables tables
    )
    {
        var expanded = Stage.Expand(study.Stages, names.Tree).Actions;
        var counts = expanded.CountBy(action => action.Id, Names.Comparer);
        if (counts.FirstOrDefault(same => same.Value > 1).Key is { } twin)
        {
            all[StagesReader.Shape.Name]!.Problem(
                null,
                null,
                $"Two stages both give an action called \"{twin}\". Rename one of them."
            );
        }
        else if (all[Actions.Name] is { } actions)
        {
            study = study with
            {
                Actions = new ActionsReader(actions, names, expanded, tables.Report).Read(all[Flows.Name]),
            };
        }
        if (!tables.IsSound)
            return null;

        var full = new FullStudy(study);
        var ids = new Roster("action", full.Places.Keys);
        return study with
        {
            Prerequisites = all[Prerequisites.Name] is { } needs
                ? [.. needs.Lines.SelectMany(line => Needs(needs, line))]
                : [],
            Interactions = all[Interactions.Name] is { } pairs
                ? [.. pairs.Lines.Select(line => Interaction(pairs, line)).OfType<Interaction>()]
                : [],
        };

        IEnumerable<Prerequisite> Needs(Table table, Line line)
        {
            var action = ids.Read(table, line, "action");
            var listed = Roster.Needed(table, line, "requires") ?? "";
            foreach (
                var text in listed.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            )
            {
                var needed = ids.Known(table, line.Row, table["requires"], text);
                if (action is null || needed is null)
                    continue;
                if (
                    !names.Tree.Follows(StateOf(action), StateOf(needed))
                    && !names.Tree.Follows(StateOf(needed), StateOf(action))
                )
                {
                    table.Problem(
                        line.Row,
                        table["requires"],
                        $"{action} is in {StateOf(action)} and {needed} in {StateOf(needed)}, "
                            + "which never both happen. Name an action on the same path."
                    );
                }
                yield return new(action, needed);
            }
        }

        Interaction? Interaction(Table table, Line line)
        {
            var first = ids.Read(table, line, "action");
            var second = ids.Read(table, line, "with");
            var flow = names.AmountIn(table, line, null);
            if (first is null || second is null || flow is null)
                return null;

            if (!names.Tree.Follows(flow.State, StateOf(first)) || !names.Tree.Follows(flow.State, StateOf(second)))
            {
                table.Problem(
                    line.Row,
                    table["state"],
                    $"{first} and {second} cannot both reach {flow.State}. "
                        + "Put the flow in a state that follows from both."
                );
            }
            else if (!IsYesOrNo(first) && !IsYesOrNo(second))
            {
                table.Problem(
                    line.Row,
                    table["with"],
                    "Both actions can be taken in part or several times, so their product is not linear. "
                        + "One of them must be a plain yes or no."
                );
            }
            return new(first, second, flow);
        }

        string StateOf(string action) => full.Actions[full.Places[action]].State;

        bool IsYesOrNo(string action) =>
            full.Most[full.Places[action]] == 1 && !full.Actions[full.Places[action]].IsContinuous;
    }
}
