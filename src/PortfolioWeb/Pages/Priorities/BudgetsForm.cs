using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Scenarios;

namespace PortfolioWeb.Pages.Priorities;

/// <summary>The budgets that might be granted, as they are being typed.</summary>
internal sealed class BudgetsForm(IEnumerable<BudgetLevel> levels)
{
    public List<Line> Lines { get; } =
    [
        .. levels.Select(level => new Line(NumberBox.InPercent(level.Factor), NumberBox.InPercent(level.Probability))
        {
            Resource = level.Resource,
        }),
    ];

    public void Add() => Lines.Add(new(new(), new()) { Resource = Lines[^1].Resource });

    /// <summary>The budgets whose chance is blank share equally what the others of their resource leave.</summary>
    public List<BudgetLevel> Read(List<Problem> problems)
    {
        var typed = Lines.ConvertAll(line =>
            (
                line.Resource,
                Factor: line.Level.Percent("level", problems),
                Chance: line.Chance.Percent("chance", problems)
            )
        );
        if (problems.Count == 0 && typed.Exists(line => line.Factor is null))
            problems.Add(new("Give each budget a level, such as 90%, or remove it."));
        return typed.ConvertAll(line => new BudgetLevel(
            line.Resource,
            line.Factor ?? 1,
            line.Chance ?? EqualShare(line.Resource)
        ));

        double EqualShare(string resource)
        {
            var own = typed.FindAll(line => line.Resource == resource);
            return Math.Max(0, 1 - own.Sum(line => line.Chance ?? 0)) / own.Count(line => line.Chance is null);
        }
    }

    internal sealed class Line(NumberBox level, NumberBox chance)
    {
        public required string Resource { get; set; }

        public NumberBox Level => level;

        public NumberBox Chance => chance;
    }
}
