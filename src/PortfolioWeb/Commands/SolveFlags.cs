using System.CommandLine;
using System.Globalization;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Commands;

/// <summary>The flags of <c>solve</c>, and what they ask for. Collects every problem with them.</summary>
internal sealed class SolveFlags(ParseResult parsed)
{
    private static readonly Argument<string[]> Studies = new("STUDY") { Description = "A workbook, CSV files, a folder or a zip.", Arity = ArgumentArity.OneOrMore };
    private static readonly Option<string> Points = Flag("--points", "N|all", "The frontier: up to N efficient portfolios (the default, 50), or all of them.");
    private static readonly Option<string> Target = Flag("--target", "X", "The least risk with an expected NPV of at least X.");
    private static readonly Option<string> MaxRisk = Flag("--max-risk", "R", "The greatest expected NPV with a risk of at most R; for semivariance and variance, in money squared.");
    private static readonly Option<bool> MaxNpv = new("--max-npv") { Description = "The greatest expected NPV." };
    private static readonly Option<string> Risk = Flag("--risk", string.Join('|', Measure.Names), $"The measure of risk; {Measure.DefaultName} by default.");
    private static readonly Option<string> Alpha = Flag("--alpha", "A", $"For var and cvar: the tail's share; {Measure.DefaultAlpha} by default.");
    private static readonly Option<string> Threshold = Flag("--threshold", "T", "For edr and semivariance: the NPV below which results are shortfalls.");
    private static readonly Option<string> Confidence = Flag("--confidence", "P|max|balanced", "Holds each uncertain limit with a chance of P, the highest possible, or one balanced against NPV.");
    private static readonly Option<string> MethodName = Flag("--method", "auto|benders|milp|miqp|vns", "The solver. All but auto are from papers, and slower; milp and vns prove nothing.");
    private static readonly Option<bool> Regularise = new("--regularise") { Description = "With --method benders: its regularised form." };
    private static readonly Option<string> Gap = Flag("--gap", "G", "How close to optimal each point must be proven: 0.005 by default, 0 for exact.");
    private static readonly Option<string> TimeLimit = Flag("--time-limit", "SECONDS", "Stop then, with the best found so far. Ctrl+C does the same.");
    private static readonly Option<string> Trials = Flag("--trials", "N", $"How many trials to generate; {StudySettings.DefaultTrials} by default.");
    private static readonly Option<string> Seed = Flag("--seed", "N", $"The seed of generated trials; {StudySettings.DefaultSeed} by default.");
    private static readonly Option<string[]> ForceIn = new("--force-in") { HelpName = "IDS", Description = "Projects that must be funded, separated by ; or commas." };
    private static readonly Option<string[]> ForceOut = new("--force-out") { HelpName = "IDS", Description = "Projects that must not be funded." };
    private static readonly Option<string[]> ScaleLimit = new("--scale-limit") { HelpName = "RESOURCE=FACTOR", Description = "Multiplies every limit on a resource." };
    private static readonly Option<bool> Repair = new("--repair-correlations") { Description = "Replaces impossible correlations with the nearest possible ones." };
    private static readonly Option<bool> Impose = new("--impose-correlations") { Description = "Reorders uploaded trials to follow the correlations." };
    private static readonly Option<bool> Averages = new("--averages") { Description = "With --max-risk or --max-npv: also plans on average values, and says what that loses." };
    private static readonly Option<string> Mapping = Flag("--mapping", "FILE", "How to read files with their own column names; the upload preview writes one.");
    private static readonly Option<string> Out = Flag("--out", "FILE", "Also writes the result as a workbook (.xlsx), a table (.csv) or a board pack (.html).");
    private static readonly Option<bool> Json = new("--json") { Description = "Prints one JSON document in place of the table." };

    private readonly List<Problem> problems = [];

    public IReadOnlyList<string> Paths => parsed.GetRequiredValue(Studies);

    public string? OutPath => parsed.GetValue(Out);

    public bool WantsAverages => parsed.GetValue(Averages);

    public bool WantsJson => parsed.GetValue(Json);

    public static void AddTo(Command command)
    {
        command.Add(Studies);
        foreach (var option in (Option[])[Points, Target, MaxRisk, MaxNpv, Risk, Alpha, Threshold, Confidence, MethodName, Regularise, Gap, TimeLimit, Trials, Seed, ForceIn, ForceOut, ScaleLimit, Repair, Impose, Averages, Mapping, Out, Json])
            command.Add(option);
    }

    /// <exception cref="BadInputException">A flag is unknown, malformed or at odds with another.</exception>
    public (Question Question, Scenario Scenario) Read()
    {
        foreach (var flag in Paths.Where(path => path.StartsWith("--", StringComparison.Ordinal)))
            problems.Add(new("This version has no such flag. See solve --help.", flag));

        var asked = new Option[] { Points, Target, MaxRisk, MaxNpv }.Where(option => parsed.GetResult(option) is { Implicit: false }).Select(option => option.Name).ToList();
        if (asked.Count > 1)
            problems.Add(new($"{Names.List(asked)} ask different questions. Give one of them."));
        ConfidenceGoal? seeks = Names.Key(parsed.GetValue(Confidence) ?? "") switch { "max" => ConfidenceGoal.Max, "balanced" => ConfidenceGoal.Balanced, _ => null };
        var all = Names.Same(parsed.GetValue(Points), "all");
        var scenario = new Scenario { RepairCorrelations = parsed.GetValue(Repair), TimeLimitSeconds = Number(TimeLimit), Trials = Whole(Trials), Seed = Whole(Seed) };
        scenario = scenario with
        {
            Method = ReadMethod(),
            Risk = Names.Key(parsed.GetValue(Risk) ?? scenario.Risk),
            Alpha = Number(Alpha),
            Threshold = Number(Threshold),
            Seeks = seeks,
            Confidence = seeks is null ? Number(Confidence) : null,
            ImposeCorrelations = parsed.GetValue(Impose),
            Gap = Number(Gap) ?? scenario.Gap,
            Points = (all ? null : Whole(Points)) ?? scenario.Points,
        };
        Question question = (Number(Target), Number(MaxRisk)) switch
        {
            ({ } npv, _) => new TargetQuestion(npv),
            (_, { } risk) => new MaxRiskQuestion(risk),
            _ => parsed.GetValue(MaxNpv) ? new MaxNpvQuestion() : new FrontierQuestion(all ? null : scenario.Points),
        };
        if (WantsAverages && question is not (MaxRiskQuestion or MaxNpvQuestion))
            problems.Add(new("It compares the most valuable plans. Add --max-risk or --max-npv, or leave this out.", Averages.Name));
        problems.AddRange(ScenarioCheck.OfRisk(scenario).Select(problem => problem with { Source = $"--{problem.Source}" }));
        if (question is MaxRiskQuestion { Risk: < 0 } && Measure.Named(scenario.Risk) is { CanBeNegative: false })
            problems.Add(new("This risk is never negative. Give 0 or more.", MaxRisk.Name));
        BadInputException.ThrowIfAny(problems);
        return (question, scenario);
    }

    public ImportMapping? ReadMapping() => parsed.GetValue(Mapping) is not { } path ? null
        : File.Exists(path) ? ImportMapping.Parse(File.ReadAllText(path), path)
        : throw new BadInputException("There is no such file. Check the path.", path);

    /// <summary>Adds the flags that name things in the study.</summary>
    public Scenario WithNames(Scenario scenario, Study study)
    {
        var limits = study.Limits;
        foreach (var scaling in parsed.GetValue(ScaleLimit) ?? [])
        {
            var at = scaling.LastIndexOf('=');
            var resource = Vocabulary.WithoutUnit(scaling[..Math.Max(0, at)]);
            if (at < 0 || NumberText.Parse(scaling.AsSpan(at + 1), DecimalMark.Point) is not (>= 0 and var factor))
                problems.Add(new($"\"{scaling}\" is not RESOURCE=FACTOR with a factor of 0 or more. Write it like capex=0.8.", ScaleLimit.Name));
            else if (!limits.Any(limit => Names.Same(limit.Resource, resource)))
                problems.Add(new($"The study has no limit on \"{resource}\". Its limits are on: {Names.List([.. limits.Select(limit => limit.Resource).Distinct()])}.", ScaleLimit.Name));
            else
                limits = [.. limits.Select(limit => Names.Same(limit.Resource, resource) ? limit.Scaled(factor) : limit)];
        }

        BadInputException.ThrowIfAny(problems);
        var ids = study.Positions();
        return scenario with { Limits = limits, ForceIn = Ids(ForceIn), ForceOut = Ids(ForceOut) };

        List<string> Ids(Option<string[]> option) =>
            [.. (parsed.GetValue(option) ?? []).SelectMany(list => Split(list, ';')).SelectMany(part => Split(part, ','))];

        string[] Split(string text, char separator) =>
            ids.ContainsKey(text) ? [text] : text.Split(separator, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }

    private static Option<string> Flag(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    private Method ReadMethod()
    {
        var name = parsed.GetValue(MethodName) ?? "auto";
        Method? method = Names.Key(name) switch
        {
            "auto" => Method.Auto,
            "benders" => parsed.GetValue(Regularise) ? Method.RegularisedBenders : Method.Benders,
            "milp" => Method.Milp,
            "miqp" => Method.Miqp,
            "vns" => Method.Vns,
            _ => null,
        };
        if (method is null)
            problems.Add(new($"\"{name}\" is not a method. Use auto, benders, milp, miqp or vns.", MethodName.Name));
        else if (parsed.GetValue(Regularise) && method != Method.RegularisedBenders)
            problems.Add(new("It applies only to --method benders. Add that, or leave this out.", Regularise.Name));
        return method ?? default;
    }

    private double? Number(Option<string> option)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        var number = text.Any(char.IsDigit) ? NumberText.Parse(text, DecimalMark.Point) : null;
        if (number is null)
            problems.Add(new($"\"{text}\" is not a number. Write it like 1250.5.", option.Name));
        return number;
    }

    private int? Whole(Option<string> option)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        if (!int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number))
            problems.Add(new($"\"{text}\" is not a whole number. Write it like 50.", option.Name));
        return number;
    }
}
