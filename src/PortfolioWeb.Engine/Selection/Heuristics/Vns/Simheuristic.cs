using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Heuristics.Vns;

/// <summary>
/// The method "vns", for expected NPV against risk. It leaves what it finds in the pool, and proves nothing.
/// </summary>
internal sealed class Simheuristic
{
    private const int Executions = 10;
    private const int ShortTrials = 200;

    private readonly DecisionVariables variables;
    private readonly SearchModel model;
    private readonly Payoffs payoffs;
    private readonly SolutionPool pool;
    private readonly Action afterStep;
    private readonly CancellationToken cancel;
    private readonly RandomStream random;
    private readonly Moves moves;
    private readonly double[] averages;
    private readonly Dictionary<Candidate, int[]> startsOf = [];

    /// <param name="scheduler">
    /// For a model that has not been presolved, and whose second axis is a risk on trials.
    /// </param>
    public Simheuristic(
        Study study,
        DecisionVariables variables,
        Scheduler scheduler,
        Action afterStep,
        CancellationToken cancel
    )
    {
        this.variables = variables;
        this.afterStep = afterStep;
        this.cancel = cancel;
        model = scheduler.Model;
        payoffs = ((TrialRisk)model.Risk).Payoffs;
        pool = scheduler.Pool;
        random = RandomStream.For(study.Settings.Seed, nameof(Simheuristic));
        moves = new(study, variables, model, random);
        var errors = study.Projects.Select(project => project.Value.OnAverages() - project.Value.Mean()).ToList();
        averages = variables.Linear(start => variables.DiscountOf(start) * errors[start.Project]);
        Kernels.AddScaled(averages, 1, model.Objective);
    }

    /// <summary>
    /// Each execution has short simulations of its own. Its best five then get the long one, on all the trials.
    /// </summary>
    public void Pursue(Goal goal, int executions = Executions)
    {
        var setter = new ShareSetter(variables, model, goal, cancel);
        var steps = Math.Min(300 + (20 * variables.Starts.Count), 5_000);
        for (var execution = 0; execution < executions && !cancel.IsCancellationRequested; execution++)
        {
            SearchWith(setter).Run(steps).ForEach(Keep);
            afterStep();
        }
    }

    /// <summary>
    /// Tricoire's multi-directional local search: from a random efficient portfolio, once towards more NPV and once
    /// towards less risk.
    /// </summary>
    public void Trace(int points, double? tolerance)
    {
        var scales = model.Scales;
        Pursue(new MostValue(scales, 0), 2);
        Pursue(LeastRisk.AtAnyValue(scales, 0), 2);
        if (tolerance is { } cap)
            Pursue(new MostValueWithin(scales, 0, cap), 2);
        for (var turn = 0; turn < 8 * points && pool.All.Count > 0 && !cancel.IsCancellationRequested; turn++)
        {
            // Drawn by NPV, not by place, so that empty stretches fill first.
            var npv = Between(pool.All[0].Value, pool.All[^1].Value);
            var below = pool.All.LastOrDefault(one => one.Value <= npv, pool.All[0]);
            var above = pool.Reaching(npv) ?? pool.All[^1];
            Improve(below, new MostValueWithin(scales, 0, Between(below.Risk, above.Risk)));
            Improve(above, new LeastRisk(scales, 0, npv));
            afterStep();
        }
    }

    private double Between(double low, double high) => low + (random.Uniform() * (high - low));

    private void Improve(Candidate from, Goal goal)
    {
        var setter = new ShareSetter(variables, model, goal, cancel);
        Keep(SearchWith(setter).Improve(setter.Of(startsOf[from]), steps: 100));
    }

    private void Keep(Pick pick)
    {
        if (pick.Candidate is null)
            return;
        startsOf[pick.Candidate] = pick.Starts;
        pool.Add(pick.Candidate);
    }

    private VariableNeighbourhoodSearch SearchWith(ShareSetter setter)
    {
        var seed = random.Below(int.MaxValue);
        var means = new Lazy<double[]>(() => ShortMeans(RandomStream.For(seed, "ShortMeans")));
        return new(setter, moves, averages, candidate => Kernels.Dot(means.Value, candidate.X), random, cancel);
    }

    // Every portfolio of an execution meets the same trials, so only each variable's mean over them is needed.
    private double[] ShortMeans(RandomStream draws)
    {
        double[] cumulative = [.. payoffs.Weights];
        for (var j = 1; j < cumulative.Length; j++)
            cumulative[j] += cumulative[j - 1];
        var frequencies = new double[cumulative.Length];
        for (var k = 0; k < ShortTrials; k++)
        {
            var found = Array.BinarySearch(cumulative, draws.Uniform() * cumulative[^1]);
            frequencies[Math.Min(found < 0 ? ~found : found, cumulative.Length - 1)] += 1.0 / ShortTrials;
        }

        return payoffs.SlopesOf(frequencies, perMean: 1);
    }
}
