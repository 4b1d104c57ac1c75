using System.Text.Encodings.Web;
using System.Text.Json;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Commands;

/// <summary>The documents of <c>--json</c>. Scripts depend on these names: add, but never rename or remove.</summary>
internal static class SolutionJson
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Write(TextWriter output, Study study, Solution solution, Engine.Insight.AveragePlan? averages) =>
        Print(
            output,
            new
            {
                Status = solution.Status.ToString().ToLowerInvariant(),
                solution.Seconds,
                solution.MaxExpectedNpv,
                solution.Confidence,
                EvaluatedBy = solution.IsExact ? "exact" : "trials",
                Points = solution.Points.Select(point => new
                {
                    point.ExpectedNpv,
                    point.Risk,
                    point.Bound,
                    point.Gap,
                    point.Shares,
                    point.Delays,
                }),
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
            }
        );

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
