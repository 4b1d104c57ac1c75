namespace PortfolioWeb.Engine.Selection;

/// <summary>
/// What is asked of a study. "NPV" and "risk" stand for whatever the <see cref="Criteria"/> make the axes.
/// </summary>
internal abstract record Question
{
    /// <summary>
    /// Calls the function for its own kind, so that a new kind fails to compile wherever it is forgotten.
    /// </summary>
    public abstract T Match<T>(
        Func<FrontierQuestion, T> frontier,
        Func<TargetQuestion, T> target,
        Func<MaxRiskQuestion, T> cap,
        Func<T> most
    );
}

/// <summary>Up to this many efficient portfolios, from least risk to greatest NPV; all of them when null.</summary>
internal sealed record FrontierQuestion(int? Points) : Question
{
    public override T Match<T>(
        Func<FrontierQuestion, T> frontier,
        Func<TargetQuestion, T> target,
        Func<MaxRiskQuestion, T> cap,
        Func<T> most
    ) => frontier(this);
}

internal sealed record TargetQuestion(double Npv) : Question
{
    public override T Match<T>(
        Func<FrontierQuestion, T> frontier,
        Func<TargetQuestion, T> target,
        Func<MaxRiskQuestion, T> cap,
        Func<T> most
    ) => target(this);
}

internal sealed record MaxRiskQuestion(double Risk) : Question
{
    public override T Match<T>(
        Func<FrontierQuestion, T> frontier,
        Func<TargetQuestion, T> target,
        Func<MaxRiskQuestion, T> cap,
        Func<T> most
    ) => cap(this);
}

internal sealed record MaxNpvQuestion : Question
{
    public override T Match<T>(
        Func<FrontierQuestion, T> frontier,
        Func<TargetQuestion, T> target,
        Func<MaxRiskQuestion, T> cap,
        Func<T> most
    ) => most();
}
