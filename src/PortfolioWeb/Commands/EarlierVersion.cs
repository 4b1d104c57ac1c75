using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Library;

namespace PortfolioWeb.Commands;

/// <summary>The study of <c>--since</c>, and the plan that was approved on it if one was given.</summary>
internal sealed record EarlierVersion(Study Study, Plan? Approved)
{
    private const string Flag = "--since";

    /// <param name="mapping">Without the settings of <c>--set</c>, which change only the later study.</param>
    /// <exception cref="BadInputException">It is no list of projects, or the plan names what it lacks.</exception>
    public static EarlierVersion Read(string path, ImportMapping mapping, ReplanFlags replan, TextWriter errors)
    {
        var imported = StudyReader.Read(InputFile.In([path]), mapping, CancellationToken.None);
        if (imported.Study.Analysis is not null)
            throw new BadInputException("These files are not a selection of projects.", Flag);
        foreach (var warning in imported.Warnings)
            errors.WriteLine($"warning: in the earlier study, {warning}");
        return new(imported.Study, replan.ReadPlan(imported.Study, errors));
    }

    /// <summary>The approved plan in a later study's ids.</summary>
    public Plan? ApprovedIn(Study later) =>
        Approved is null ? null : ProjectMatch.Carry(Approved, ProjectMatch.Between(Study, later));

    /// <exception cref="BadInputException">The earlier study has no plan, or its value is of another kind.</exception>
    public BridgeStory BridgeTo(BridgeEnd later, Question question, CancellationToken cancel)
    {
        // What was forced, scaled or stressed is part of what has changed since.
        var choices = later.Choices with
        {
            Limits = null,
            ForceIn = [],
            ForceOut = [],
            Stresses = null,
            Baseline = null,
            Released = null,
        };
        var plan = Approved
            ?? (
                ScenarioSolver.Solve(Study, choices, question, null, cancel).Points is [.., var best]
                    ? best.Plan()
                    : null
            );
        if (plan is null)
        {
            throw new BadInputException(
                "No portfolio was found for the earlier study. Give its plan with --baseline.",
                Flag
            );
        }

        var earlier = new BridgeEnd(Study, choices, plan);
        return Bridge.WhyNot(earlier, later) is { } why
            ? throw new BadInputException(why, Flag)
            : new("The earlier plan", earlier, "This portfolio", later);
    }
}
