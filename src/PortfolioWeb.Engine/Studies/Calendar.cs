namespace PortfolioWeb.Engine.Studies;

/// <summary>How far each of a study's periods lies from its "first period" setting, which is now.</summary>
internal sealed class Calendar
{
    // No plan is this long, so labels that lie further apart are of different kinds, such as "Year 2" and "2027".
    private const int Furthest = 300;

    private readonly string now;
    private readonly List<string> labels;
    private readonly bool isNumbered;

    public Calendar(Study study, string now)
    {
        this.now = now;
        var flows = study.Projects.Select(project => project.Value.Stated()).OfType<CashFlowValue>();
        var ofFlows = flows.SelectMany(value => value.Flows, (_, flow) => flow.Period);
        var ofResources = new Timetable(study).Labels.Values.Concat(study.Resources.Select(column => column.Period));
        labels = [.. ofResources.OfType<string>().Concat(ofFlows).Distinct(Names.Comparer)];
        isNumbered = labels.Append(now).All(label => Periods.Number(label) is not null);
    }

    /// <summary>Negative for a period that is over. Labels that are not numbers count in the order given.</summary>
    public int TimeOf(string period) =>
        isNumbered
            ? (Periods.Number(period) - Periods.Number(now)).GetValueOrDefault()
            : PlaceOf(period) - PlaceOf(now);

    /// <summary>Why it cannot be the first period, and what can. Null if it can.</summary>
    public string? WhyNot()
    {
        if (labels.Count == 0)
            return "No column has a period, such as \"capex 2027\". Add the periods, or remove this setting.";
        var isKnown = isNumbered ? labels.TrueForAll(label => Math.Abs(TimeOf(label)) < Furthest) : PlaceOf(now) >= 0;
        if (!isKnown)
            return $"\"{now}\" is none of the study's periods. Use one of: {Names.List(labels, 12)}.";
        return labels.Exists(label => TimeOf(label) >= 0)
            ? null
            : $"Every period lies before {now}, so nothing is left to plan. Use one of: {Names.List(labels, 12)}.";
    }

    private int PlaceOf(string period) => labels.FindIndex(label => Names.Same(label, period));
}
