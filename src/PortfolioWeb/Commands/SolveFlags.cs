using System.CommandLine;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Commands;

/// <summary>The flags of <c>solve</c>, and what they ask for.</summary>
internal sealed class SolveFlags(ParseResult parsed) : Flags(parsed)
{
    private static readonly Option<string> Points = Flag(
        "--points",
        "N|all",
        "The frontier: up to N efficient portfolios (the default, 50), or all of them."
    );
    private static readonly Option<string> Target = Flag(
        "--target",
        "X",
        "The least risk with an expected NPV of at least X."
    );
    private static readonly Option<string> MaxRisk = Flag(
        "--max-risk",
        "R",
        "The greatest expected NPV with a risk of at most R; for semivariance and variance, in money squared."
    );
    private static readonly Option<bool> MaxNpv = new("--max-npv") { Description = "The greatest expected NPV." };
    private static readonly Option<bool> MaxValue = new("--max-value")
    {
        Description = "The greatest total of the objective.",
    };
    private static readonly Option<string> Objective = Flag(
        "--objective",
        "npv|score|count|COLUMN",
        "What to make greatest; npv by default, or score where there are criteria and no NPV."
    );
    private static readonly Option<string> More = Flag(
        "--more",
        "COLUMN",
        "Trades the objective against having more of this total, or of score or npv, in place of risk."
    );
    private static readonly Option<string> Less = Flag("--less", "COLUMN", "The same, against having less of it.");
    private static readonly Option<string[]> Set = new("--set")
    {
        HelpName = "NAME=VALUE",
        Description = "Overrides a setting of the study.",
    };
    private static readonly Option<string> Risk = Flag(
        "--risk",
        string.Join('|', Measure.Names),
        $"The measure of risk; {Measure.DefaultName} by default."
    );
    private static readonly Option<string> Alpha = Flag(
        "--alpha",
        "A",
        $"For var and cvar: the tail's share; {Measure.DefaultAlpha} by default."
    );
    private static readonly Option<string> Threshold = Flag(
        "--threshold",
        "T",
        "For edr and semivariance: the NPV below which results are shortfalls."
    );
    private static readonly Option<string> Confidence = Flag(
        "--confidence",
        "P|max|balanced",
        "Holds each uncertain limit with a chance of P, the highest possible, or one balanced against NPV."
    );
    private static readonly Option<string> MethodName = Flag(
        "--method",
        "auto|benders|milp|miqp|vns",
        "The solver. All but auto are from papers, and slower; milp and vns prove nothing."
    );
    private static readonly Option<bool> Regularise = new("--regularise")
    {
        Description = "With --method benders: its regularised form.",
    };
    private static readonly Option<string> Gap = Flag(
        "--gap",
        "G",
        "How close to optimal each point must be proven: 0.005 by default, 0 for exact."
    );
    private static readonly Option<string> Evaluate = Flag(
        "--evaluate",
        "auto|trials",
        "Where risk comes from: by default exact wherever the values allow it; trials always samples it."
    );
    private static readonly Option<string> Trials = Flag(
        "--trials",
        "N",
        $"How many trials to generate; {StudySettings.DefaultTrials} by default."
    );
    private static readonly Option<string> Seed = Flag(
        "--seed",
        "N",
        $"The seed of generated trials; {StudySettings.DefaultSeed} by default."
    );
    private static readonly Option<string[]> ForceIn = new("--force-in")
    {
        HelpName = "IDS",
        Description = "Projects that must be funded, separated by ; or commas.",
    };
    private static readonly Option<string[]> ForceOut = new("--force-out")
    {
        HelpName = "IDS",
        Description = "Projects that must not be funded.",
    };
    private static readonly Option<string[]> ScaleLimit = new("--scale-limit")
    {
        HelpName = "RESOURCE=FACTOR",
        Description = "Multiplies every limit on a resource.",
    };
    private static readonly Option<bool> Repair = new("--repair-correlations")
    {
        Description = "Replaces impossible correlations with the nearest possible ones.",
    };
    private static readonly Option<bool> Impose = new("--impose-correlations")
    {
        Description = "Reorders uploaded trials to follow the correlations.",
    };
    private static readonly Option<bool> Averages = new("--averages")
    {
        Description = "With --max-risk or --max-npv: also plans on average values, and says what that loses.",
    };

    public bool WantsAverages => Value(Averages);

    public static void AddTo(Command command) =>
        AddTo(
            command,
            [
                Points,
                Target,
                MaxRisk,
                MaxNpv,
                MaxValue,
                Objective,
                More,
                Less,
                Set,
                Risk,
                Alpha,
                Threshold,
                Confidence,
                MethodName,
                Regularise,
                Gap,
                Evaluate,
                Trials,
                Seed,
                ForceIn,
                ForceOut,
                ScaleLimit,
                Repair,
                Impose,
                Averages,
                .. ReplanFlags.Options,
                .. FollowUpFlags.Options,
                .. FollowFlags.Options,
            ]
        );

    /// <summary>Those that say what the study is, and what to make greatest. The rest read as not given.</summary>
    public static void AddThoseOfRankTo(Command command) =>
        AddTo(
            command,
            [
                Objective,
                Set,
                Confidence,
                Gap,
                Trials,
                Seed,
                ForceIn,
                ForceOut,
                ScaleLimit,
                Repair,
                .. ReplanFlags.Options,
            ]
        );

    /// <exception cref="BadInputException">A flag is unknown, malformed or at odds with another.</exception>
    public (Question Question, Scenario Scenario) Read()
    {
        var asked = new Option[] { Points, Target, MaxRisk, MaxNpv, MaxValue, FollowFlags.Column }
            .Where(Has)
            .Select(option => option.Name)
            .ToList();
        if (asked.Count > 1)
            Problems.Add(new($"{Names.List(asked)} ask different questions. Give one of them."));
        ConfidenceGoal? seeks = Names.Key(Value(Confidence) ?? "") switch
        {
            "max" => ConfidenceGoal.Max,
            "balanced" => ConfidenceGoal.Balanced,
            _ => null,
        };
        var all = Names.Same(Value(Points), "all");
        var scenario = new Scenario
        {
            RepairCorrelations = Value(Repair),
            TimeLimitSeconds = ReadTimeLimit(),
            Trials = Whole(Trials),
            Seed = Whole(Seed),
            Objective = TotalOf(Objective) ?? (Value(MaxNpv) ? Totals.Npv : null),
            More = TotalOf(More),
            Less = TotalOf(Less),
        };
        scenario = scenario with
        {
            Method = ReadMethod(),
            Evaluate = ReadEvaluation(),
            Risk = Names.Key(Value(Risk) ?? scenario.Risk),
            Alpha = Number(Alpha),
            Threshold = Number(Threshold),
            Seeks = seeks,
            Confidence = seeks is null ? Number(Confidence) : null,
            ImposeCorrelations = Value(Impose),
            Gap = Number(Gap) ?? scenario.Gap,
            Points = (all ? null : Whole(Points)) ?? scenario.Points,
        };
        Question question = (Number(Target), Number(MaxRisk)) switch
        {
            ({ } npv, _) => new TargetQuestion(npv),
            (_, { } risk) => new MaxRiskQuestion(risk),
            _ => Value(MaxNpv) || Value(MaxValue)
                ? new MaxNpvQuestion()
                : new FrontierQuestion(all ? null : scenario.Points),
        };
        if (WantsAverages && question is not (MaxRiskQuestion or MaxNpvQuestion))
        {
            Problems.Add(
                new(
                    "It compares the most valuable plans. Add --max-risk or --max-npv, or leave this out.",
                    Averages.Name
                )
            );
        }
        if (Has(FollowFlags.Column) && (seeks is not null || scenario.Method != Method.Auto))
        {
            Problems.Add(
                new(
                    "A ranking needs no method, and a confidence that is given. Leave those out.",
                    FollowFlags.Column.Name
                )
            );
        }
        CheckAxes(scenario);
        Problems.AddRange(
            ScenarioCheck.OfRisk(scenario).Select(problem => problem with { Source = $"--{problem.Source}" })
        );
        if (question is MaxRiskQuestion { Risk: < 0 } && Measure.Named(scenario.Risk) is { CanBeNegative: false })
            Problems.Add(new("This risk is never negative. Give 0 or more.", MaxRisk.Name));
        ThrowIfWrong();
        return (question, scenario);
    }

    /// <summary>The mapping file, with the flags that change how the study is read.</summary>
    /// <exception cref="BadInputException">One of them is malformed.</exception>
    public ImportMapping MappingFor(Scenario scenario)
    {
        var mapping = ReadMapping() ?? new();
        var settings = mapping.Settings.DistinctBy(setting => setting.Key, Names.Comparer).ToDictionary(Names.Comparer);
        foreach (var assignment in Value(Set) ?? [])
        {
            if (
                assignment.Split('=', 2, StringSplitOptions.TrimEntries)
                is [{ Length: > 0 } name, { Length: > 0 } value]
            )
            {
                settings[name] = value;
            }
            else
            {
                Problems.Add(new($"\"{assignment}\" is not NAME=VALUE. Write it like \"discount rate=7%\".", Set.Name));
            }
        }

        ThrowIfWrong();
        string?[] axes = [scenario.Objective, scenario.OtherAxis()];
        return mapping with { Settings = Has(Set) ? settings : mapping.Settings, Axes = [.. axes.OfType<string>()] };
    }

    /// <summary>Adds the flags that name things in the study.</summary>
    public Scenario WithNames(Scenario scenario, Study study)
    {
        var limits = study.Limits;
        foreach (var scaling in Value(ScaleLimit) ?? [])
            limits = Scaled(limits, scaling);

        ThrowIfWrong();
        var ids = study.Positions();
        var named = scenario with
        {
            Limits = limits,
            ForceIn = Ids(ForceIn),
            ForceOut = Ids(ForceOut),
            Objective = scenario.Objective ?? Totals.UsualObjective(study),
        };
        CheckAxes(named);
        ThrowIfWrong();
        return named;

        List<string> Ids(Option<string[]> option) =>
            [.. (Value(option) ?? []).SelectMany(list => Split(list, ';')).SelectMany(part => Split(part, ','))];

        string[] Split(string text, char separator) =>
            ids.ContainsKey(text)
                ? [text]
                : text.Split(separator, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>
    /// Applies one RESOURCE=FACTOR. If that is wrong, it notes the problem and leaves the limits alone.
    /// </summary>
    private IReadOnlyList<Limit> Scaled(IReadOnlyList<Limit> limits, string scaling)
    {
        var at = scaling.LastIndexOf('=');
        var factor = at < 0 ? null : NumberText.Parse(scaling.AsSpan(at + 1), DecimalMark.Point);
        if (factor is not >= 0)
        {
            var message = $"\"{scaling}\" is not RESOURCE=FACTOR with a factor of 0 or more. Write it like capex=0.8.";
            Problems.Add(new(message, ScaleLimit.Name));
            return limits;
        }

        var resource = Vocabulary.WithoutUnit(scaling[..at]);
        if (!limits.Any(limit => Names.Same(limit.Resource, resource)))
        {
            var limited = Names.List([.. limits.Select(limit => limit.Resource).Distinct()]);
            Problems.Add(
                new($"The study has no limit on \"{resource}\". Its limits are on: {limited}.", ScaleLimit.Name)
            );
            return limits;
        }

        if (!limits.Any(limit => limit.ScalesWith(resource)))
            Problems.Add(new(LimitCheck.OnlyShares(resource), ScaleLimit.Name));
        return [.. limits.Select(limit => Names.Same(limit.Resource, resource) ? limit.Scaled(factor.Value) : limit)];
    }

    private string? TotalOf(Option<string> option) => Value(option) is { } name ? Vocabulary.WithoutUnit(name) : null;

    // These flags are about expected NPV and its risk, whatever the axes are.
    private void CheckAxes(Scenario scenario)
    {
        if (Value(MaxNpv) && !Names.Same(scenario.Objective, Totals.Npv))
        {
            Problems.Add(
                new($"The objective is {scenario.Objective}. Ask for its greatest with --max-value.", MaxNpv.Name)
            );
        }
        if (Has(MaxRisk) && scenario.OtherAxis() is { } other)
        {
            Problems.Add(
                new(
                    $"{other} has taken the place of risk. Give it a limit in the study, or leave this out.",
                    MaxRisk.Name
                )
            );
        }
        if (WantsAverages && scenario.HasOtherAxes())
            Problems.Add(new("It compares plans by expected NPV and risk. Leave it out, or use those.", Averages.Name));
    }

    private Evaluation ReadEvaluation()
    {
        var name = Value(Evaluate) ?? "auto";
        if (Names.Same(name, "trials"))
            return Evaluation.Trials;
        if (!Names.Same(name, "auto"))
            Problems.Add(new($"\"{name}\" is not a way to work out risk. Use auto or trials.", Evaluate.Name));
        return Evaluation.Auto;
    }

    private Method ReadMethod()
    {
        var name = Value(MethodName) ?? "auto";
        Method? method = Names.Key(name) switch
        {
            "auto" => Method.Auto,
            "benders" => Value(Regularise) ? Method.RegularisedBenders : Method.Benders,
            "milp" => Method.Milp,
            "miqp" => Method.Miqp,
            "vns" => Method.Vns,
            _ => null,
        };
        if (method is null)
            Problems.Add(new($"\"{name}\" is not a method. Use auto, benders, milp, miqp or vns.", MethodName.Name));
        else if (Value(Regularise) && method != Method.RegularisedBenders)
            Problems.Add(new("It applies only to --method benders. Add that, or leave this out.", Regularise.Name));
        return method ?? default;
    }
}
