using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Common;

public sealed record ShownProblem(string? File, int? Row, string? Column, string Message)
{
    internal static List<ShownProblem> Of(IEnumerable<Problem> problems) =>
        [.. problems.Select(problem => new ShownProblem(problem.Source, problem.Row, problem.Column, problem.Message))];
}
