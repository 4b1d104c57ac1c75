using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Pages.Runs;

/// <param name="Planned">Where it would have started. This and the next two are places among the periods.</param>
public sealed record TimelineRow(string Project, int Planned, int First, int Last);

/// <summary>The periods in which each funded project uses resources.</summary>
public sealed record Timeline(IReadOnlyList<string> Periods, IReadOnlyList<TimelineRow> Rows)
{
    /// <summary>Null when no project may start late, or nothing funded has periods.</summary>
    internal static Timeline? Of(PortfolioAnalyst analyst, Plan plan)
    {
        if (analyst.Study.Projects.All(project => project.Delay is null))
            return null;

        var timetable = analyst.Audit.Timetable;
        var rows = new List<TimelineRow>();
        var times = timetable.Labels.Keys.ToList();
        foreach (var project in analyst.Study.Projects.Where(project => plan.Funds(project.Id)))
        {
            if (timetable.SpanOf(project) is not { } span)
                continue;
            var delay = plan.DelayOf(project.Id);
            var planned = times.IndexOf(span.First);
            var first = times.IndexOf(span.First + delay);
            var last = times.IndexOf(span.Last + delay);
            rows.Add(new(Words.Title(project, plan), planned, first, last));
        }

        return rows.Count == 0 ? null : new([.. timetable.Labels.Values], [.. rows.OrderBy(row => row.First)]);
    }
}
