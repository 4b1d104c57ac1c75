using System.Text.Encodings.Web;
using System.Text.Json;
using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Reports;

namespace PortfolioWeb.Commands;

/// <summary>The documents of <c>--json</c>. Scripts depend on these names: add, but never rename or remove.</summary>
internal static class SolutionJson
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Write(
        TextWriter output,
        Study study,
        Asked asked,
        Solution solution,
        Engine.Insight.AveragePlan? averages,
        IEnumerable<FollowUp> followUps
    )
    {
        var audit = new PortfolioAudit(study);
        var document = JsonSerializer.SerializeToNode(
            new
            {
                Status = solution.Status.ToString().ToLowerInvariant(),
                solution.Seconds,
                MaxExpectedNpv = asked.Axes.IsOfNpv ? solution.MaxExpectedNpv : null,
                MaxValue = solution.MaxExpectedNpv,
                solution.Confidence,
                EvaluatedBy = solution.IsExact ? "exact" : "trials",
                Points = solution.Points.Select(point => PointOf(point, audit, study, asked)),
                Projects = study
                    .Projects.Where(_ => solution.Points.Count > 0)
                    .ToDictionary(
                        project => project.Id,
                        project => new { CoreIndex = Frontiers.CoreIndex(solution.Points, project.Id) }
                    ),
                solution.Conflict,
                solution.Explanation,
                solution.Warnings,
                OnAverages = averages is null
                    ? null
                    : new
                    {
                        averages.Promised,
                        averages.Actual.ExpectedNpv,
                        averages.Actual.Risk,
                        averages.Actual.Shares,
                        averages.LeastChance,
                        Loss = solution.Points[0].ExpectedNpv - averages.Actual.ExpectedNpv,
                    },
            },
            Options
        )!;
        foreach (var followUp in followUps)
            document[followUp.Name] = JsonSerializer.SerializeToNode(followUp.Json, Options);
        Print(output, document);
    }

    public static object PointOf(Portfolio point, PortfolioAudit audit, Study study, Asked asked) =>
        new
        {
            point.ExpectedNpv,
            point.Risk,
            Value = point.Value(),
            Other = Axes.OtherOf(point, asked.Axes.Choices),
            Bound = asked.BoundOf(point),
            point.Gap,
            point.Shares,
            point.Delays,
            Use = study
                .Resources.Zip(audit.Totals(point.Plan()))
                .GroupBy(use => use.First.Resource, use => use.Second, Names.Comparer)
                .ToDictionary(resource => resource.Key, resource => Figures.Tidy(resource.Sum())),
        };

    /// <summary>For another kind of study, with its own fields.</summary>
    public static void Write(TextWriter output, Solution solution, System.Text.Json.Nodes.JsonObject fields)
    {
        fields.Insert(0, "status", solution.Status.ToString().ToLowerInvariant());
        fields.Insert(1, "seconds", solution.Seconds);
        fields["conflict"] = JsonSerializer.SerializeToNode(solution.Conflict);
        fields["explanation"] = solution.Explanation;
        fields["warnings"] = JsonSerializer.SerializeToNode(solution.Warnings);
        Print(output, fields);
    }

    public static void WriteProblems(TextWriter output, IReadOnlyList<Problem> problems) =>
        Print(
            output,
            new
            {
                Problems = problems.Select(problem => new
                {
                    File = problem.Source,
                    problem.Row,
                    problem.Column,
                    problem.Message,
                }),
            }
        );

    private static void Print(TextWriter output, object document) =>
        output.WriteLine(JsonSerializer.Serialize(document, Options));
}
