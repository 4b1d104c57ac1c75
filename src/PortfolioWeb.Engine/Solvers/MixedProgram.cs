using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Solvers;

internal readonly record struct Variable(double Low, double High, double Cost = 0, bool Whole = false);

/// <summary>Σ Values × variables + Σ Weights × squares of variables ≤ Limit.</summary>
internal sealed record Inequality(
    int[] Variables,
    double[] Values,
    double Limit,
    int[]? Squared = null,
    double[]? Weights = null
);

/// <summary>A mixed-integer program to minimise, for a general solver.</summary>
internal sealed class MixedProgram
{
    public List<Variable> Variables { get; } = [];

    public List<Inequality> Rows { get; } = [];

    /// <summary>The relative gap at which to stop.</summary>
    public double Gap { get; set; }

    /// <summary>A constant in the cost, which the gap is relative to as well.</summary>
    public double Offset { get; init; }

    /// <summary>Once the gap is reached, how many more nodes to spend on closing it altogether.</summary>
    public long ExtraNodes { get; set; }

    /// <summary>How many of the rows, from the first, only tie one project's own variables together.</summary>
    public int OwnRows { get; set; }

    /// <summary>
    /// The program with some variables settled, and the way back from its solutions. It has no squares.
    /// </summary>
    public (MixedProgram Smaller, Func<double[], double[]> Widen) Without(double?[] settled)
    {
        var rest = new MixedProgram
        {
            Gap = Gap,
            Offset = Offset + Variables.Select((variable, k) => (variable.Cost * settled[k]) ?? 0).Sum(),
        };
        var places = new int[Variables.Count];
        for (var k = 0; k < places.Length; k++)
            places[k] = settled[k] is null ? rest.Add(Variables[k]) : -1;
        foreach (var row in Rows)
        {
            var kept = new List<int>();
            var values = new List<double>();
            var limit = row.Limit;
            for (var at = 0; at < row.Variables.Length; at++)
            {
                if (settled[row.Variables[at]] is { } value)
                {
                    limit -= row.Values[at] * value;
                    continue;
                }

                kept.Add(places[row.Variables[at]]);
                values.Add(row.Values[at]);
            }

            // A row that the settled variables alone break is kept as 0 ≤ −1, so that the program stays infeasible.
            if (kept.Count > 0)
                rest.Rows.Add(new([.. kept], [.. values], limit));
            else if (limit < -Tolerances.Rounding * (1 + Math.Abs(row.Limit)))
                rest.Rows.Add(new([], [], -1));
        }

        return (rest, found => [.. settled.Select((value, k) => value ?? found[places[k]])]);
    }

    public int Add(Variable variable)
    {
        Variables.Add(variable);
        return Variables.Count - 1;
    }
}

/// <param name="Values">Null when no solution was found.</param>
/// <param name="Bound">On the least cost, within the solver's tolerances. Infinite when there is no solution.</param>
internal sealed record MixedResult(double[]? Values, double Bound);
