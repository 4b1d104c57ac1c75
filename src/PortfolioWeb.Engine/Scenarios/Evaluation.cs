namespace PortfolioWeb.Engine.Scenarios;

/// <summary>Where a scenario's risk comes from.</summary>
internal enum Evaluation
{
    /// <summary>From the descriptions themselves wherever they allow it, and otherwise from trials.</summary>
    Auto,

    /// <summary>From the generated trials, even where it could be exact.</summary>
    Trials,

    /// <summary>
    /// For runs and decisions stored before there was a choice: from trials, except that variance comes from the stated
    /// sds and correlations where every value has one.
    /// </summary>
    Legacy,
}
