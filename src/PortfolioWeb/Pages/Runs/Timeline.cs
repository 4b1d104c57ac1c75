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
        var timetable = analyst.Audit.Timetable;
        var rows = new List<TimelineRow>();
        var times = timetable.Labels.Keys.ToList();
        foreach (
            var project in analyst.Study.Projects.Any(one => one.Delay is not null)
                ? analyst.Study.Projects.Where(one => plan.Funds(one.Id))
                : []
        )
        {
            if (timetable.SpanOf(project) is var (first, last) && plan.DelayOf(project.Id) is var delay)
            {
                rows.Add(
                    new(
                        Words.Title(project, plan),
                        times.IndexOf(first),
                        times.IndexOf(first + delay),
                        times.IndexOf(last + delay)
                    )
                );
            }
        }

        return rows.Count == 0 ? null : new([.. timetable.Labels.Values], [.. rows.OrderBy(row => row.First)]);
    }
}
