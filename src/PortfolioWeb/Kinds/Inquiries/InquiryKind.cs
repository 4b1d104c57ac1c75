using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Kinds.Inquiries;

/// <summary>
/// How the answer to one kind of inquiry is presented. Pages, exports, the API and the commands share it.
/// </summary>
internal abstract class InquiryKind
{
    public abstract string Title { get; }

    public static InquiryKind Of(Inquiry inquiry) =>
        inquiry switch
        {
            Follow => new FollowKind(),
            Tornado => new TornadoKind(),
            Sweep => new SweepKind(),
            PriorityList => new PriorityKind(),
            _ => throw new ArgumentException("Unknown kind of inquiry.", nameof(inquiry)),
        };

    /// <param name="seen">The study as the scenario sees it.</param>
    /// <param name="choices">With the inquiry.</param>
    /// <param name="result">It may be only a part of the answer, from a run that is under way or was stopped.</param>
    public abstract Findings Tell(Study seen, Scenario choices, AnalysisResult result);

    /// <summary>Scripts depend on these names: add, but never rename or remove.</summary>
    public abstract object Json(Study seen, Scenario choices, AnalysisResult result);
}
