using System.CommandLine;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Kinds.Inquiries;

namespace PortfolioWeb.Commands;

/// <summary>The flags of <c>solve</c> that fund down a ranking, in place of searching for the best plan.</summary>
internal static class FollowFlags
{
    public static readonly Option<string> Column = Flags.Flag(
        "--follow",
        "COLUMN[:highest]",
        "Funds down a ranking, lowest number first, and says what that gives up. Equal numbers are a tier."
    );
    private static readonly Option<string> Short = Flags.Flag(
        "--when-short",
        "skip|stop|part",
        "After a tier that does not fit whole: go on (the default), stop, or fund it in part and stop."
    );
    private static readonly Option<string> Top = Flags.Flag(
        "--keep-top",
        "N",
        "With --follow: also gives the best plan that keeps the first N projects."
    );

    public static Option[] Options { get; } = [Column, Short, Top];

    /// <summary>Null if no ranking is to be followed.</summary>
    /// <exception cref="BadInputException">A flag is malformed, or lacks another.</exception>
    public static Follow? Read(Flags flags)
    {
        if (flags.Value(Column) is not { } typed)
        {
            return Array.Find(Options, flags.Has) is { } stray
                ? throw new BadInputException("It applies only to --follow. Add that, or leave this out.", stray.Name)
                : null;
        }

        var whenShort = Names.Key(flags.Value(Short) ?? "skip") switch
        {
            "skip" => WhenShort.Skip,
            "stop" => WhenShort.Stop,
            "part" => WhenShort.Part,
            var other => throw new BadInputException(
                $"\"{other}\" is not a choice. Use skip, stop or part.",
                Short.Name
            ),
        };
        var top = flags.Whole(Top);
        flags.ThrowIfWrong();
        var colon = typed.LastIndexOf(':');
        var order = Names.Key(typed[(colon + 1)..]);
        var hasOrder = colon > 0 && order is ("highest" or "lowest");
        var column = Vocabulary.WithoutUnit(hasOrder ? typed[..colon] : typed);
        return new(new(column, IsHighestFirst: hasOrder && order == "highest", whenShort), top);
    }

    /// <summary>The ranking's plan as the solution's one point, and how it compares.</summary>
    public static (Solution Solution, FollowUp[] Comparison) Answer(
        Follow follow,
        SimulatedScenario simulated,
        CancellationToken cancel
    )
    {
        var answer = ScenarioSolver.Inquire(follow, simulated, _ => { }, cancel);
        if (answer.Result is not FollowResult found)
            return (answer, []);

        var report = new InquiryReport("", simulated.Study, simulated.Choices with { Inquiry = follow }, found);
        var comparison = new FollowUp("ranking", report.Json(), output =>
            output.WriteLine($"\n{report.Findings.Verdict}")
        );
        return (answer with { Status = SolutionStatus.Feasible, Points = [found.Followed] }, [comparison]);
    }
}
