using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.Studies;

/// <summary>
/// What the value column of the rules table holds: nothing, or one of a <see cref="Rule"/>'s numbers.
/// </summary>
internal enum RuleValue
{
    None,
    Count,
    Npv,
    Total,
}

/// <summary>How one kind of rule is written in the rules table, for both the reader and the export.</summary>
/// <param name="Word">What the rule column says.</param>
/// <param name="NeedsTwo">It means nothing with fewer than two projects.</param>
/// <param name="FirstIsSingle">Its first project has a part of its own, and so cannot be a group.</param>
internal sealed record RuleSyntax(string Word, RuleValue Value, bool NeedsTwo = false, bool FirstIsSingle = false)
{
    public static RuleSyntax Of(RuleKind kind) =>
        kind switch
        {
            RuleKind.Requires => new("requires", RuleValue.None, NeedsTwo: true, FirstIsSingle: true),
            RuleKind.Together => new("together", RuleValue.None, NeedsTwo: true),
            RuleKind.AtMost => new("at most", RuleValue.Count),
            RuleKind.AtLeast => new("at least", RuleValue.Count),
            RuleKind.Exactly => new("exactly", RuleValue.Count),
            RuleKind.Synergy => new("synergy", RuleValue.Npv, NeedsTwo: true),
            RuleKind.TotalShare => new("total share", RuleValue.Total),
            RuleKind.MaxChanges => new("max changes", RuleValue.Count),
            RuleKind.MinChanges => new("min changes", RuleValue.Count),
        };

    public Rule WithValue(Rule rule, double? value) =>
        Value switch
        {
            RuleValue.None => rule,
            RuleValue.Count => rule with { Count = (int)(value ?? 0) },
            RuleValue.Npv => rule with { Npv = value },
            RuleValue.Total => rule with { Total = value },
        };

    public double? ValueOf(Rule rule) =>
        Value switch
        {
            RuleValue.None => null,
            RuleValue.Count => rule.Count,
            RuleValue.Npv => rule.Npv ?? 0,
            RuleValue.Total => rule.Total ?? 0,
        };
}
