using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Says where late starts will not work as the planner may expect.</summary>
internal static class DelayNotes
{
    public static void Add(Table table, Study study)
    {
        var timetable = new Timetable(study);
        var flexible = study.Projects.Where(project => project.Delay is not null).ToList();
        var cramped = flexible.FindAll(project => timetable.DelaysOf(project).Count() <= project.Delay!.Most);
        if (cramped.Count > 0)
        {
            table.Note(
                $"Some delays of {Ids(cramped)} are not possible, since use would move past a resource's last "
                    + "period, or into one that it has no column for. Add blank columns to make room."
            );
        }

        var timeless = flexible.FindAll(project => timetable.SpanOf(project) is null);
        if (timeless.Count > 0)
            table.Note($"Nothing is used by period in {Ids(timeless)}, so a delay there only discounts the value.");

        var byId = study.Projects.ToDictionary(project => project.Id);
        var ofProjects = study.Projects.SelectMany(
            project => project.Requires,
            (project, id) => (Project: project.Id, Needed: id)
        );
        var ofRules = study.Rules.Where(rule => rule.OrdersStarts()).SelectMany(rule => rule.Needs());
        var reversed = ofProjects
            .Concat(ofRules)
            .Select(pair => (Project: byId[pair.Project], Needed: byId[pair.Needed]))
            .Where(pair =>
                (pair.Project.Delay ?? pair.Needed.Delay) is not null && timetable.Lead(pair.Project, pair.Needed) > 0
            )
            .Select(pair => $"{pair.Needed.Id} after {pair.Project.Id}")
            .ToList();
        if (reversed.Count > 0)
        {
            table.Note(
                $"Some prerequisites are planned to start after what needs them: {Names.List(reversed)}. "
                    + "That is allowed as given, but a delay may not put them further behind."
            );
        }

        static string Ids(List<Project> projects) => Names.List(projects.ConvertAll(project => project.Id));
    }
}
