using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Kinds;
using PortfolioWeb.Pages.Scenarios;

namespace PortfolioWeb.Pages.Analyses;

/// <summary>A scenario of any other kind of study while it is being edited.</summary>
internal sealed class AnalysisForm
{
    private readonly Study study;
    private readonly Scenario original;

    public AnalysisForm(Study study, Scenario scenario)
    {
        this.study = study;
        original = scenario;
        Values = Field.ValuesOf(scenario.Analysis!);
        TimeLimit = new(scenario.TimeLimitSeconds);
        Fields = Kind.Of(Analysis).Fields(Analysis);
        Boxes = Fields
            .Where(field => field.Entry is Entry.Number or Entry.Whole or Entry.Percent)
            .ToDictionary(field => field.Key, BoxFor);
    }

    public Analysis Analysis => study.Analysis!;

    public IReadOnlyList<Field> Fields { get; }

    /// <summary>The choices and switches. Numbers are in <see cref="Boxes"/>.</summary>
    public JsonObject Values { get; }

    public Dictionary<string, NumberBox> Boxes { get; }

    public NumberBox TimeLimit { get; }

    /// <exception cref="BadInputException">With everything that is mistyped or out of range.</exception>
    public Scenario Read()
    {
        var values = Values.DeepClone().AsObject();
        var problems = new List<Problem>();
        var defaults = Field.ValuesOf(Analysis.FirstChoices());
        foreach (var field in Fields)
        {
            if (!field.Applies(Values))
            {
                values[field.Key] = defaults[field.Key]?.DeepClone();
            }
            else if (Boxes.TryGetValue(field.Key, out var box))
            {
                var where = field.Label.ToLowerInvariant();
                values[field.Key] = field.Entry switch
                {
                    Entry.Whole => box.Whole(where, problems),
                    Entry.Percent => box.Percent(where, problems),
                    Entry.Number or Entry.Choice or Entry.Switch => box.Number(where, problems),
                };
                if (string.IsNullOrWhiteSpace(box.Text) && field.Blank is null)
                    problems.Add(new("Give a number.", where));
            }
        }

        var seconds = TimeLimit.Number("time limit", problems);
        BadInputException.ThrowIfAny(problems);
        var scenario = original with { Analysis = Field.ChoicesOf(values), TimeLimitSeconds = seconds };
        BadInputException.ThrowIfAny([.. ScenarioCheck.Problems(scenario, study)]);
        return scenario;
    }

    private NumberBox BoxFor(Field field)
    {
        var value = (double?)Values[field.Key];
        return field.Entry == Entry.Percent ? NumberBox.InPercent(value) : new NumberBox(value);
    }
}
