using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>One thread's tools, and the best portfolio of the slice that it is working on.</summary>
internal sealed class Workbench
{
    /// <summary>A share this close to 0 or 1 is whole.</summary>
    public const double Whole = 1e-7;

    private readonly LocalSearch localSearch;
    private readonly Lazy<SemivarianceObjective> risk;
    private readonly Lazy<NpvObjective> npv;
    private Choice[] outset = [];
    private double score;

    public Workbench(Model model, Func<Curvature> riskCurvature, CancellationToken cancel)
    {
        Model = model;
        Cancel = cancel;
        (Program, Certificate) = (new(model.Projects, Effort), new(model.Projects, Effort));
        (Propagator, localSearch) = (new(Effort), new(model, Effort));
        risk = new(() => new(model.Trials, model.Spreads, riskCurvature(), Effort));
        npv = new(() => new(model.Trials.Means, Curvature.Faint(model.Trials.Means)));
    }

    public Model Model { get; }

    public CancellationToken Cancel { get; }

    public Effort Effort { get; } = new();

    public QuadraticProgram Program { get; }

    public Certificate Certificate { get; }

    public Propagator Propagator { get; }

    public IObjective Objective { get; private set; } = null!;

    public BranchingHistory History { get; private set; } = null!;

    public Goal Goal { get; private set; } = null!;

    public Bar Bar { get; private set; }

    /// <summary>Null unless the slice has beaten its tree's best.</summary>
    public Candidate? Found { get; private set; }

    /// <summary>Forgets the last slice, so that this one depends on nothing but its tree.</summary>
    public void Begin(Tree tree)
    {
        Effort.Reset();
        (Goal, Bar, History, Found, outset, score) = (
            tree.Goal,
            tree.Bar,
            tree.History.Copy(),
            null,
            tree.Choices,
            tree.Goal.Score(tree.Best)
        );
        Objective = Goal.UsesRisk ? risk.Value : npv.Value;
        Objective.Reset();
    }

    /// <summary>Takes a tangent at the relaxed solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tangent TangentHere(Choice[] choices)
    {
        var point = new double[choices.Length];
        for (var i = 0; i < point.Length; i++)
            point[i] = choices[i] == Choice.Open ? Program.Point[i] : (int)choices[i];
        Effort.Scalar(100 + (3 * point.Length));
        return Objective.At(point, choices, Goal.UsesRisk ? [.. Program.Gradient] : []);
    }

    /// <summary>Adds cuts that the relaxed solution breaks. False when there are none.</summary>
    /// <param name="choices">Empty for cuts that hold everywhere.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Cut(ReadOnlySpan<Choice> choices)
    {
        var cuts = new List<Row>();
        foreach (var row in Model.Budgets)
        {
            if (CoverCuts.Separate(row, Program.Point, choices, Effort) is { } cut)
                cuts.Add(cut);
        }

        if (cuts.Count > 0)
            Program.ReplaceCuts(Model.Rows.Rows.Length, cuts);
        return cuts.Count > 0;
    }

    /// <summary>The fractional project whose two choices promise to raise the bound most, or -1 when all are whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int BestToBranchOn(Choice[] choices)
    {
        var chosen = -1;
        var most = -1.0;
        var usesRisk = Goal.UsesRisk;
        foreach (var i in Program.Set.Members)
        {
            if (i < 0 || choices[i] != Choice.Open || Program.Point[i] is not (> Whole and < 1 - Whole and var share))
                continue;
            var guess = usesRisk
                ? (Objective.Curvature.Diagonal[i] / 8) + (0.05 * Math.Abs(Program.Gradient[i]))
                : 0.2 * Math.Abs(Program.Gradient[i]);
            var down = share * History.Expected(i, false, guess);
            var up = (1 - share) * History.Expected(i, true, guess);
            var score = Math.Max(down, 1e-3 * up) * Math.Max(up, 1e-3 * down);
            if (score > most)
            {
                chosen = i;
                most = score;
            }
        }

        Effort.Scalar(5 * Program.Set.Members.Length);
        return chosen;
    }

    /// <summary>Keeps a whole solution if it is the best yet, and then tries to improve it.</summary>
    /// <param name="leastRisk">A risk that it is known not to be far below, which can save working it out exactly.</param>
    public void Consider(double[] point, double leastRisk = 0)
    {
        var funded = Array.ConvertAll(point, share => share > 0.5);
        if (Improves(Model.NpvOf(funded), leastRisk * (1 - 1e-5)) && Model.Admits(funded) && Accept(funded))
            Improve([.. funded]);
    }

    /// <summary>Rounds the relaxed solution and mends it. Any threshold keeps the prerequisites, and a high one the budgets too.</summary>
    public void Round(Choice[] choices)
    {
        foreach (var threshold in (ReadOnlySpan<double>)[0.5, 0.75, 1 - Whole, 2])
        {
            var funded = new bool[Model.Projects];
            for (var i = 0; i < funded.Length; i++)
                funded[i] = choices[i] == Choice.Open ? Program.Point[i] > threshold : choices[i] == Choice.In;
            if (!Model.Admits(funded))
                continue;
            Improve(funded);
            return;
        }
    }

    private void Improve(bool[] funded)
    {
        if (
            localSearch.Improve(funded, outset, Goal, Goal.UsesRisk ? risk.Value : null, Cancel) && Model.Admits(funded)
        )
        {
            Accept(funded);
        }
    }

    private bool Improves(double newNpv, double newRisk) => Goal.Score(newNpv, newRisk) < score;

    private bool Accept(bool[] funded)
    {
        if (!Improves(Model.NpvOf(funded), 0))
            return false;
        var candidate = Model.Evaluate(funded);
        Effort.Vector(funded.Length / 2, Model.Trials.Count);
        if (!Improves(candidate.Npv, candidate.Risk))
            return false;
        Found = candidate;
        score = Goal.Score(candidate);
        Bar = Goal.BarFor(score);
        return true;
    }
}
