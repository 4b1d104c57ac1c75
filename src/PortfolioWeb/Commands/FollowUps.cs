using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Kinds.Inquiries;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Reports;

namespace PortfolioWeb.Commands;

/// <summary>More about a solution: a field of its JSON, and the same for a person at a terminal.</summary>
internal sealed record FollowUp(string Name, object Json, Action<TextWriter> Write);

/// <summary>Answers what the flags ask about a solution's most valuable portfolio.</summary>
/// <param name="simulated">With the confidence that was found, in place of the wish for one.</param>
internal sealed class FollowUps(
    SimulatedScenario simulated,
    Question question,
    Solution solution,
    CancellationToken cancel
)
{
    private readonly Adviser adviser = ScenarioSolver.AdviserFor(simulated, solution.Points);

    private Plan Chosen => solution.Points[^1].Plan();

    // Rivals of the least risk for a target may be no riskier than it is.
    private double? Held =>
        question.Match(
            _ => null,
            _ => solution.Points[^1].Level(),
            cap => simulated.Choices.RiskMeasure().ToMoney(cap.Risk),
            () => (double?)null
        );

    /// <summary>Those that were done before a cancel.</summary>
    public List<FollowUp> Answer(FollowUpFlags asked, Plan? approved, BridgeStory? bridge)
    {
        List<FollowUp> answers = [];
        try
        {
            if (approved is not null)
                answers.Add(OfBaseline(approved));
            if (bridge is not null)
                answers.Add(InLines("bridge", bridge.Entry(), bridge.Sentences()));
            if (asked.RunnersUp is var (count, differ))
                answers.Add(OfAlternatives(count, differ));
            if (asked.WantsChanges)
                answers.Add(OfChanges(approved!));
            if (asked.WantsWeights && OfWeights() is { } weights)
                answers.Add(InLines("weights", weights, weights.Lines()));
            var holdsOwn = question is TargetQuestion;
            if (asked.WantsTornado)
                answers.AddRange(Inquire("tornado", new Tornado(Chosen, holdsOwn ? null : Held, holdsOwn)));
            if (asked.SweepAxes is { Count: > 0 } axes)
                answers.AddRange(Inquire("sweep", new Sweep(axes, Chosen, Held)));
        }
        catch (OperationCanceledException)
        {
            // The solution itself stands.
        }

        return answers;
    }

    private static FollowUp InLines(string name, object json, IEnumerable<string> lines) =>
        new(name, json, output => output.WriteLine($"\n{string.Join('\n', lines)}"));

    private FollowUp OfBaseline(Plan approved)
    {
        var (own, breaches) = adviser.Assess(simulated.Choices, approved, cancel);
        var change = approved.To(Chosen);
        var standing =
            breaches.Count == 0 ? "keeps every limit and rule" : $"no longer fits: {string.Join("; ", breaches)}";
        string[] lines =
        [
            $"The baseline is now worth {Figures.Rounded(own.Value())}, and {standing}.",
            change.Count == 0
                ? "It is the most valuable plan above."
                : $"From it to the most valuable plan above: {Words.Swaps(change, simulated.Study, int.MaxValue)}.",
        ];
        var json = new
        {
            Value = own.Value(),
            own.Risk,
            Breaches = breaches,
            change.Added,
            change.Dropped,
            change.Moved,
        };
        return InLines("baseline", json, lines);
    }

    private FollowUp OfAlternatives(int count, int differ)
    {
        var found = Alternative.To(Chosen, count, differ, adviser, Held, cancel).ToList();
        var points = found.Select(one => one.Portfolio).OfType<Portfolio>().ToList();
        var asked = new Asked(new(simulated.Seen, simulated.Choices, solution.Points), question);
        var audit = new PortfolioAudit(simulated.Seen);
        var lines = points.Select(Describe).ToList();
        if (found.Exists(one => !one.IsProven))
            lines.Add("Some of these searches ran out of time, so better runners-up may exist.");
        else if (points.Count < count)
            lines.Add($"No other plan differs in {Words.Count(differ, "project")} from all of these.");
        return InLines(
            "alternatives",
            points.ConvertAll(point => SolutionJson.PointOf(point, audit, simulated.Seen, asked)),
            lines
        );

        string Describe(Portfolio point, int place)
        {
            var swaps = Words.Swaps(Chosen.To(point.Plan()), simulated.Study, int.MaxValue);
            return $"Runner-up {place + 1}: {Figures.Rounded(point.Value())}  {swaps}";
        }
    }

    private FollowUp OfChanges(Plan approved)
    {
        var points = ChangePoint.Curve(adviser, question is MaxRiskQuestion ? Held : null, cancel).ToList();
        var lines = points.Select(point =>
            $"Within {Words.Count(point.Changes, "change")}: {Figures.Rounded(point.Best.Value())}  "
            + Words.Swaps(approved.To(point.Best.Plan()), simulated.Study, int.MaxValue)
            + (point.IsProven ? "" : "  (not proven)")
        );
        return InLines("changes", points.ConvertAll(point => ChangeEntry.Of(point, approved)), lines);
    }

    private WeightReport? OfWeights()
    {
        var patience = simulated.Choices.TimeLimitSeconds is { } seconds
            ? TimeSpan.FromSeconds(seconds)
            : TimeSpan.MaxValue;
        return WeightReport.Of(adviser, Held, patience, cancel);
    }

    private FollowUp[] Inquire(string name, SolvableInquiry inquiry)
    {
        var answer = ScenarioSolver.Inquire(inquiry, simulated, _ => { }, cancel);
        if (answer.Result is null)
            return [];
        var report = new InquiryReport(
            "",
            simulated.Study,
            simulated.Choices with
            {
                Inquiry = inquiry,
            },
            answer.Result
        );
        return [new(name, report.Json(), Write)];

        void Write(TextWriter output)
        {
            output.WriteLine();
            SolutionTable.Write(output, answer, report.Findings);
        }
    }
}
