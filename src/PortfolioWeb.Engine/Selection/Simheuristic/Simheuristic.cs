using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Mixed;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Simheuristic;

/// <summary>The method "vns". It leaves what it finds in the search's efficient set, and proves nothing.</summary>
internal sealed class Simheuristic
{
    private const int Executions = 10;
    private const int ShortTrials = 200;

    private readonly Options options;
    private readonly MixedSearch search;
    private readonly MixedModel model;
    private readonly RandomStream random;
    private readonly Moves moves;
    private readonly double[] averages;
    private readonly Dictionary<Blend, int[]> startsOf = [];
    private readonly CancellationToken cancel;

    public Simheuristic(Study study, Options options, MixedSearch search, CancellationToken cancel)
    {
        (this.options, this.search, model, this.cancel, random) = (
            options,
            search,
            search.Model,
            cancel,
            RandomStream.For(study.Settings.Seed, nameof(Simheuristic))
        );
        moves = new(study, options, model, random);
        averages = options.ByColumn(
            start =>
                study.Projects[start.Project] is var project
                    ? project.Discount(start.Delay) * (project.Value.OnAverages() - project.Value.Mean())
                    : 0,
            0
        );
        Kernels.AddScaled(averages, 1, model.Trials.Means);
    }

    /// <summary>Each execution has short simulations of its own. Its best five then get the long one, on all the trials.</summary>
    public void Pursue(Aim aim, int executions = Executions)
    {
        var setter = new ShareSetter(options, aim, cancel);
        for (var execution = 0; execution < executions && !cancel.IsCancellationRequested; execution++)
        {
            SearchWith(setter).Run(Math.Min(300 + (20 * options.Starts.Count), 5_000)).ForEach(Keep);
            search.AfterRound?.Invoke();
        }
    }

    /// <summary>Tricoire's multi-directional local search: from a random efficient portfolio, once towards more NPV and once towards less risk.</summary>
    public void Trace(int points, double? tolerance)
    {
        Pursue(new(model, ForRisk: false, 0), 2);
        Pursue(new(model, ForRisk: true, 0), 2);
        if (tolerance is not null)
            Pursue(new(model, ForRisk: false, 0, Cap: tolerance), 2);
        for (var turn = 0; turn < 8 * points && search.Efficient.Count > 0 && !cancel.IsCancellationRequested; turn++)
        {
            // Drawn by NPV, not by place, so that empty stretches fill first. Each direction may give up part of the way there.
            var low = search.Efficient[0];
            var high = search.Efficient[^1];
            var npv = low.Npv + (random.Uniform() * (high.Npv - low.Npv));
            var below = search.Efficient.LastOrDefault(one => one.Npv <= npv, low);
            var above = search.Reaching(npv) ?? high;
            Improve(
                below,
                new(model, ForRisk: false, 0, Cap: below.Risk + (random.Uniform() * (above.Risk - below.Risk)))
            );
            Improve(above, new(model, ForRisk: true, 0, npv));
            search.AfterRound?.Invoke();
        }

        void Improve(Blend from, Aim aim)
        {
            var setter = new ShareSetter(options, aim, cancel);
            var steps = 100;
            Keep(SearchWith(setter).Improve(setter.Of(startsOf[from]), ref steps));
        }
    }

    private void Keep(Pick pick)
    {
        if (pick.Blend is null)
            return;
        startsOf[pick.Blend] = pick.Starts;
        search.Add(pick.Blend);
    }

    private NeighbourhoodSearch SearchWith(ShareSetter setter)
    {
        var seed = random.Below(int.MaxValue);
        var means = new Lazy<double[]>(() => ShortMeans(RandomStream.For(seed, nameof(ShortMeans))));
        return new(setter, moves, averages, blend => Kernels.Dot(means.Value, blend.X), random, cancel);
    }

    // Every portfolio of an execution meets the same trials, so only each column's mean over them is needed.
    private double[] ShortMeans(RandomStream draws)
    {
        var trials = model.Trials;
        var reached = 0.0;
        var cumulative = Array.ConvertAll(trials.Weights, weight => reached += weight);
        int[] drawn =
        [
            .. Enumerable
                .Range(0, ShortTrials)
                .Select(_ => Array.BinarySearch(cumulative, draws.Uniform() * reached))
                .Select(at => Math.Min(at < 0 ? ~at : at, trials.Count - 1)),
        ];
        return [.. trials.Means.Select((mean, i) => mean + drawn.Average(j => trials.Deviations[i][j]))];
    }
}
