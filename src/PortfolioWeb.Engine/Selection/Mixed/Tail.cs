using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>
/// Value at risk in a linear program. Each trial either loses no more than it or is given up to the tail, which has
/// room for only so many. The program knows just the trials that a node has kept, so it is a relaxation.
/// </summary>
internal sealed class Tail(MixedModel model, Outline outline)
{
    private readonly Dictionary<int, Constraint> rows = [];
    private readonly HashSet<int> decided = [];
    private readonly List<Constraint> loaded = [];
    private readonly DualSimplex program = outline.Program;

    /// <summary>The probability that the tail can still take.</summary>
    public double Room { get; private set; }

    public void Load(Node node)
    {
        // A tight row cannot simply be taken away, so it gets a limit that nothing reaches, until it has left the basis.
        foreach (var row in loaded)
            row.Limit = 2 * (model.Reach + model.Npv.Total) * row.Row.Scale;
        program.Rows.RemoveAll(loaded.Where(row => !row.IsTight).ToHashSet().Contains);
        loaded.RemoveAll(row => !row.IsTight);
        decided.Clear();
        Room = model.Measure.Alpha + Outcomes.SameChance;
        foreach (var (trial, kept) in node.Trials)
        {
            decided.Add(trial);
            if (kept)
                Keep(trial);
            else
                Room -= model.Trials.Weights[trial];
        }

        outline.Effort.Scalar(200 + (30 * decided.Count));
    }

    public void Keep(int trial)
    {
        if (!rows.TryGetValue(trial, out var row))
        {
            rows[trial] = row = new(
                new(
                    [.. model.All, model.Columns],
                    [.. model.All.Select(i => -model.Trials.Means[i] - model.Trials.Deviations[i][trial]), -model.Unit],
                    0
                )
            );
        }
        row.Limit = 0;
        decided.Add(trial);
        if (loaded.Contains(row))
            return;
        loaded.Add(row);
        program.Rows.Add(row);
    }

    /// <summary>The open trial that the program's solution loses most in, or -1 when all that lose too much fit in the tail.</summary>
    /// <param name="level">The loss that is too much.</param>
    public int Worst(double level)
    {
        var outcomes = model.OutcomesOf(program.Point);
        var worst = -1;
        var lowest = -level - outcomes.Mean - (3e-11 * (model.Unit + Math.Abs(level)));
        var weight = 0.0;
        for (var (j, line) = (0, lowest); j < outcomes.Deviations.Length; j++)
        {
            if (outcomes.Deviations[j] >= line || decided.Contains(j))
                continue;
            weight += outcomes.Weights[j];
            (worst, lowest) = outcomes.Deviations[j] < lowest ? (j, outcomes.Deviations[j]) : (worst, lowest);
        }

        outline.Effort.Vector(20 + (model.Risky.Length / 2), outcomes.Deviations.Length);
        return weight <= Room ? -1 : worst;
    }

    /// <summary>No portfolio within the choices has less: in each trial by itself, it takes just the open projects that gain there.</summary>
    public double Least(Choice[] choices)
    {
        var best = new double[model.Trials.Count];
        var mean = 0.0;
        foreach (var i in model.All.Where(i => choices[i] != Choice.Out))
        {
            var column = model.Trials.Deviations[i];
            var own = model.Trials.Means[i];
            if (choices[i] == Choice.In)
                Kernels.AddScaled(best, 1, column);
            for (var j = 0; choices[i] == Choice.Open && j < best.Length; j++)
                best[j] += model.Upper[i] * double.MaxNative(0, own + column[j]);
            mean += choices[i] == Choice.In ? own : 0;
        }

        outline.Effort.Vector(40 + (2 * model.Columns), best.Length);
        return model.Measure.Of(new(mean, best, model.Trials.Weights)) - (1e-14 * (model.Reach + model.Npv.Total));
    }
}
