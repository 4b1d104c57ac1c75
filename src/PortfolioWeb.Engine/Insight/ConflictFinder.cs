using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.Search;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Insight;

/// <param name="Minimal">False when the search was stopped before every member was shown to be needed.</param>
internal sealed record Conflict(IReadOnlyList<string> Clashing, bool Minimal);

/// <summary>Narrows requirements that cannot all hold down to a set in which every one is needed for the clash.</summary>
internal sealed class ConflictFinder(Options options, CancellationToken stop)
{
    private readonly Trials worthless = new(new double[options.Count], [.. Enumerable.Repeat(new double[1], options.Count)], [1]);

    // Drops ever smaller runs of requirements for as long as the rest are still proven impossible.
    public Conflict Among(List<Requirement> impossible)
    {
        var kept = impossible;
        for (var run = Math.Max(1, kept.Count / 2); run >= 1 && !stop.IsCancellationRequested; run = run == 1 ? 0 : (run + 1) / 2)
        {
            for (var start = 0; start < kept.Count && !stop.IsCancellationRequested;)
            {
                List<Requirement> rest = [.. kept.Take(start), .. kept.Skip(start + run)];
                if (IsProvenImpossible(rest))
                    kept = rest;
                else
                    start += run;
            }
        }

        return new([.. kept.Select(requirement => requirement.Description)], !stop.IsCancellationRequested);
    }

    private bool IsProvenImpossible(List<Requirement> requirements)
    {
        var model = new Bundles(worthless, [.. requirements.SelectMany(requirement => requirement.Rows), .. options.Definitions()]).Model;
        var scheduler = new Scheduler(model, new Cores(1), stop);
        var tree = new Tree(model, new MostNpv(0, model.Npv));
        while (tree is { Best: null, IsFinished: false } && !scheduler.IsStopped)
            scheduler.Round([tree]);
        return tree is { Best: null, IsFinished: true };
    }
}
