using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>
/// Improves a portfolio by adding, dropping or swapping one project at a time. Moves are ranked on the quadratic
/// model, and the best few are tried on the trials.
/// </summary>
internal sealed class LocalSearch(Model model, Effort effort)
{
    private const int None = -1;
    private const int Shortlist = 6;

    private readonly double[] activity = new double[model.Rows.Rows.Length];
    private readonly double[] limits =
    [
        .. model.Rows.Rows.Select((row, r) => r == RowSet.Target ? double.PositiveInfinity : row.Limit + row.Slack),
    ];
    private readonly double[] gradient = new double[model.Projects];
    private readonly double[] shares = new double[model.Projects];
    private readonly List<(double Merit, int Out, int In)> moves = [];
    private readonly int[] unfunded = new int[model.Projects];
    private int broken;

    /// <summary>Changes <paramref name="funded"/> in place. It must keep the rows, and still does afterwards.</summary>
    /// <returns>False when it was short of the target and could not be brought up to it.</returns>
    /// <param name="risk">Null when the goal does not use risk.</param>
    public bool Improve(
        bool[] funded,
        Choice[] choices,
        Goal goal,
        SemivarianceObjective? risk,
        CancellationToken cancel
    )
    {
        Array.Clear(activity);
        Array.Clear(shares);
        for (var i = 0; i < funded.Length; i++)
            Apply(funded[i] ? i : None, 1);
        broken = 0;
        var npv = model.NpvOf(funded);
        var value = risk?.At(shares, [], gradient).Value ?? 0;
        var stale = false;
        for (; goal is LeastRisk least && npv < least.Target - model.Npv.Rounding; stale = true)
        {
            var added = CheapestTowards(least.Target - npv, choices, risk!.Curvature);
            if (added == None)
                return false;
            Swap(None, added);
            Kernels.AddScaled(gradient, 1, risk.Curvature.Rows![added]);
            npv = model.NpvOf(funded);
        }

        value = stale ? risk!.ValueAt(shares) : value;
        while (!cancel.IsCancellationRequested)
        {
            Rank(choices, goal, npv, value, risk?.Curvature);
            var taken = moves.FindIndex(move => Try(move.Out, move.In));
            if (taken >= 0)
            {
                stale = risk is not null;
                continue;
            }

            if (!stale)
                break;
            value = risk!.At(shares, [], gradient).Value;
            stale = false;
        }

        return true;

        bool Try(int dropped, int added)
        {
            Swap(dropped, added);
            var newNpv = model.NpvOf(funded);
            var newValue = risk?.ValueAt(shares) ?? 0;
            var before = goal.Score(npv, value);
            var after = goal.Score(newNpv, newValue);
            effort.Scalar(2 * model.Rows.Entries);
            if (!(after < before - (1e-10 * Math.Abs(after))) || !model.Admits(funded))
            {
                Swap(added, dropped);
                return false;
            }

            npv = newNpv;
            value = newValue;
            if (dropped != None && risk is not null)
                Kernels.AddScaled(gradient, -1, risk.Curvature.Rows![dropped]);
            if (added != None && risk is not null)
                Kernels.AddScaled(gradient, 1, risk.Curvature.Rows![added]);
            return true;
        }

        void Swap(int dropped, int added)
        {
            Apply(dropped, -1);
            Apply(added, 1);
            if (dropped != None)
                funded[dropped] = false;
            if (added != None)
                funded[added] = true;
        }
    }

    // The project that adds the least risk for each unit of the missing NPV that it supplies.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CheapestTowards(double missing, Choice[] choices, Curvature curvature)
    {
        var chosen = None;
        var least = double.PositiveInfinity;
        for (var i = 0; i < shares.Length; i++)
        {
            if (shares[i] != 0 || choices[i] != Choice.Open || model.Trials.Means[i] <= 0)
                continue;
            var price = (gradient[i] + (curvature.Diagonal[i] / 2)) / Math.Min(missing, model.Trials.Means[i]);
            if (price < least && Fits(i))
            {
                chosen = i;
                least = price;
            }
        }

        effort.Scalar(6 * shares.Length);
        return chosen;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rank(Choice[] choices, Goal goal, double npv, double value, Curvature? curvature)
    {
        var means = model.Trials.Means;
        var (leastNpv, mostRisk, forRisk) = goal switch
        {
            LeastRisk least => (least.Target - model.Npv.Rounding, value * 1.002, true),
            MostNpvWithin within => (npv + model.Npv.Rounding, within.MaxRisk * 1.002, false),
            _ => (npv + model.Npv.Rounding, double.PositiveInfinity, false),
        };
        var count = 0;
        for (var i = 0; i < shares.Length; i++)
        {
            if (shares[i] == 0 && choices[i] == Choice.Open)
                unfunded[count++] = i;
        }

        moves.Clear();
        var worst = double.PositiveInfinity;
        for (var dropped = None; dropped < shares.Length; dropped++)
        {
            if (dropped != None && (shares[dropped] == 0 || choices[dropped] != Choice.Open))
                continue;
            var coupling = dropped == None ? null : curvature?.Rows![dropped];
            var npvLeft = npv - (dropped == None ? 0 : means[dropped]);
            var riskLeft = value + (coupling is null ? 0 : (coupling[dropped] / 2) - gradient[dropped]);
            Apply(dropped, -1);
            if (dropped != None && npvLeft >= leastNpv && riskLeft <= mostRisk && broken == 0)
                Note(forRisk ? riskLeft : -npvLeft, dropped, None);
            foreach (var added in unfunded.AsSpan(0, count))
            {
                var newNpv = npvLeft + means[added];
                var newRisk = curvature is null
                    ? 0
                    : riskLeft + gradient[added] + (curvature.Diagonal[added] / 2) - (coupling?[added] ?? 0);
                if (newRisk <= mostRisk & newNpv >= leastNpv && (forRisk ? newRisk : -newNpv) < worst && Fits(added))
                    Note(forRisk ? newRisk : -newNpv, dropped, added);
            }

            Apply(dropped, 1);
            effort.Scalar(10 + (2 * count));
        }

        void Note(double merit, int dropped, int added)
        {
            var place = moves.Count;
            while (place > 0 && moves[place - 1].Merit > merit)
                place--;
            moves.Insert(place, (merit, dropped, added));
            if (moves.Count > Shortlist)
                moves.RemoveAt(Shortlist);
            worst = moves.Count == Shortlist ? moves[^1].Merit : worst;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Fits(int project)
    {
        var left = broken;
        effort.Scalar(8);
        foreach (var (r, value) in model.Rows.Of(project))
        {
            if (activity[r] + value > limits[r])
                return false;
            left -= activity[r] > limits[r] ? 1 : 0;
        }

        return left == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(int project, int sign)
    {
        if (project == None)
            return;
        shares[project] += sign;
        foreach (var (r, value) in model.Rows.Of(project))
        {
            broken -= activity[r] > limits[r] ? 1 : 0;
            activity[r] += sign * value;
            broken += activity[r] > limits[r] ? 1 : 0;
        }
    }
}
