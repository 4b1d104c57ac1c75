using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// The middle of a bridge: the new list's estimates under the old assumptions. Those are the discount rate, the first
/// period, the price, the ratings' ranges, the shared risks' chances, the weights and the stresses.
/// </summary>
internal sealed class OldAssumptions
{
    private readonly Study old;
    private readonly HashSet<string> differing = [];

    public OldAssumptions(BridgeEnd from, BridgeEnd to, Dictionary<string, Project> match)
    {
        old = from.Study;
        var later = to.Study;
        var earlier = old.Projects.Where(one => match.ContainsKey(one.Id)).ToDictionary(one => match[one.Id].Id);

        // Stored values count from their own first column, whatever the first period is.
        var investments = new Investments(later with { Settings = later.Settings with { FirstPeriod = null } });
        Study = later with
        {
            Projects = [.. later.Projects.Select(one => AsBefore(one, earlier.GetValueOrDefault(one.Id), investments))],
            Risks = later.Risks?.Select(AsBefore).ToList(),
            Settings = later.Settings with
            {
                FirstPeriod = FirstPeriodFor(later),
                DiscountRate = old.Settings.DiscountRate,
            },
        };

        var criteria = to.Choices.Criteria ?? later.Criteria;
        var oldCriteria = from.Choices.Criteria ?? old.Criteria;
        Choices = new()
        {
            Objective = to.Choices.Objective,
            Criteria = criteria,
            ImposeCorrelations = to.Choices.ImposeCorrelations,
        };
        if (to.Choices.UsesScore() && !Weights(oldCriteria).SequenceEqual(Weights(criteria)))
            Choices = IfPossible(Choices with { Criteria = oldCriteria }, "the weights") ?? Choices;
        var stressed = Choices with { Stresses = from.Choices.Stresses };
        var areAlike = (from.Choices.Stresses ?? []).SequenceEqual(to.Choices.Stresses ?? []);
        Choices = IfPossible(stressed, areAlike ? null : "the stresses") ?? Choices;
    }

    public Study Study { get; }

    public Scenario Choices { get; }

    /// <summary>The assumptions that the later side has changed, within a sentence.</summary>
    public List<string> Differing => [.. differing];

    private static IEnumerable<(string, double, double?, double?)> Weights(IReadOnlyList<Criterion>? criteria) =>
        (criteria ?? []).Select(one => (Names.Key(one.Name), one.Weight, one.Worst, one.Best));

    private static string? Now(Study study) =>
        study.Settings.FirstPeriod ?? new Timetable(study).Labels.Values.FirstOrDefault();

    // An old choice may name a column or a group that the new list lacks.
    private Scenario? IfPossible(Scenario choices, string? assumption)
    {
        if (ScenarioCheck.Problems(choices, Study).Any())
            return null;
        if (assumption is not null)
            differing.Add(assumption);
        return choices;
    }

    // A list that has only lost its first year's column has moved on in time too.
    private string? FirstPeriodFor(Study later)
    {
        if (
            Now(old) is not { } before
            || Names.Same(before, Now(later))
            || new Calendar(later, before).WhyNot() is not null
        )
        {
            return later.Settings.FirstPeriod;
        }
        differing.Add("the first period");
        return before;
    }

    private SharedRisk AsBefore(SharedRisk risk)
    {
        var chance = old.Risks?.FirstOrDefault(one => Names.Same(one.Name, risk.Name))?.Chance ?? 0;
        return risk with { Chance = Differs(chance, risk.Chance, $"the chance of {risk.Name}") };
    }

    private Project AsBefore(Project project, Project? was, Investments investments)
    {
        if (was is null)
            return project;
        var fall = RateOf(was) - RateOf(project) ?? 0;
        if (Differs(fall, 0, "the discount rate") != 0)
            project = RateDriver.Moved(project, fall, investments);
        return project with { Value = AsBefore(project.Value) };

        static double? RateOf(Project one) => one.Value.DiscountRate() ?? one.Delay?.Rate;
    }

    private ProjectValue AsBefore(ProjectValue value)
    {
        const string Ranges = "the ratings' ranges";
        switch (value)
        {
            case ChanceValue risky:
                return risky with { OnSuccess = AsBefore(risky.OnSuccess) };
            case OilAndGasValue field:
                return field with { Price = Differs(old.Settings.Price ?? field.Price, field.Price, "the price") };
            case RatedValue rated when old.Ratings is null:
                differing.Add(Ranges);
                return AsBefore(rated.Estimate);
            case RatedValue rated:
                var rating = old.Ratings.FirstOrDefault(one => Names.Same(one.Name, rated.Rating.Name)) ?? rated.Rating;
                return rated with
                {
                    Estimate = AsBefore(rated.Estimate),
                    Rating = Differs(rating, rated.Rating, Ranges),
                };
            default:
                return value;
        }
    }

    /// <summary>Gives back the old figure, and notes the assumption if the new one differs.</summary>
    private T Differs<T>(T before, T after, string assumption)
    {
        if (!EqualityComparer<T>.Default.Equals(before, after))
            differing.Add(assumption);
        return before;
    }
}
