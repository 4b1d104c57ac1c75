using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

internal sealed record LimitUse(Limit Limit, double Used, bool IsMet);

/// <summary>
/// Holds a portfolio against the study's own limits and rules, in the user's units. It shares no model with
/// the solver on purpose: a fault in one is then caught by the other.
/// </summary>
internal sealed class PortfolioAudit(Study study)
{
    // 0.1 + 0.2 fits within 0.3, and one unit over a trillion does not.
    private const double Rounding = 1e-14;

    private readonly Dictionary<string, int> positions = study.Positions();
    private readonly List<(Limit Limit, int[] Columns)> limits = [.. study.LimitsByPeriod().Select(limit => (limit, study.ColumnsOf(limit)))];

    /// <summary>Shares by id, as shares in the study's order.</summary>
    public double[] InOrder(IReadOnlyDictionary<string, double> shares)
    {
        var ordered = new double[study.Projects.Count];
        foreach (var (id, share) in shares)
            ordered[positions[id]] = share;
        return ordered;
    }

    public IEnumerable<LimitUse> Uses(double[] shares)
    {
        foreach (var (limit, columns) in limits)
        {
            ExactSum used = default;
            for (var i = 0; i < shares.Length; i++)
            {
                if (shares[i] == 0)
                    continue;
                foreach (var column in columns)
                    used.Add(shares[i] * study.Projects[i].Use[column]);
            }

            var slack = Rounding * used.Size;
            yield return new(limit, used.Value, !(used.Value + slack < limit.Min) && !(used.Value - slack > limit.Max));
        }
    }

    /// <summary>Every limit and rule that the portfolio breaks, in words.</summary>
    public List<string> Breaches(double[] shares)
    {
        List<string> breaches = [.. Uses(shares).Where(use => !use.IsMet).Select(use => $"{use.Limit.Subject()} comes to {Figures.Exact(use.Used)}")];
        var funded = study.Projects.Where((_, i) => shares[i] > 0).ToList();
        breaches.AddRange(study.Projects.Where((p, i) => p.Mandatory && shares[i] == 0).Select(p => $"{p.Id} is mandatory"));
        breaches.AddRange(funded.SelectMany(p => p.Requires.Where(id => !IsFunded(id)), (p, id) => $"{p.Id} requires {id}"));
        breaches.AddRange(funded.Select(p => p.ExclusiveGroup).OfType<string>().CountBy(group => group, Names.Comparer)
            .Where(group => group.Value > 1).Select(group => $"only one of exclusive group {group.Key} may be funded"));
        breaches.AddRange(study.Rules.Where(rule => !Holds(rule)).Select(rule => rule.Describe()));
        return breaches;

        bool IsFunded(string id) => shares[positions[id]] > 0;

        bool Holds(Rule rule)
        {
            var count = rule.Projects.Count(IsFunded);
            return rule.Kind switch
            {
                RuleKind.Requires => !IsFunded(rule.Projects[0]) || count == rule.Projects.Count,
                RuleKind.Together => count == 0 || count == rule.Projects.Count,
                RuleKind.AtMost => count <= rule.Count,
                RuleKind.AtLeast => count >= rule.Count,
                _ => count == rule.Count,
            };
        }
    }
}
