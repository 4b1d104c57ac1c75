namespace PortfolioWeb.Engine.Solvers;

internal readonly record struct Variable(double Low, double High, double Cost = 0, bool Whole = false);

/// <summary>Σ Values × variables + Σ Weights × squares of variables ≤ Limit.</summary>
internal sealed record Inequality(int[] Variables, double[] Values, double Limit, int[]? Squared = null, double[]? Weights = null);

/// <summary>A mixed-integer program to minimise, for a general solver.</summary>
internal sealed class MixedProgram
{
    public List<Variable> Variables { get; } = [];

    public List<Inequality> Rows { get; } = [];

    /// <summary>The relative gap at which to stop.</summary>
    public double Gap { get; set; }

    public int Add(Variable variable)
    {
        Variables.Add(variable);
        return Variables.Count - 1;
    }
}

/// <param name="Values">Null when no solution was found.</param>
/// <param name="Bound">On the least cost, within the solver's tolerances. Infinite when there is no solution.</param>
internal sealed record MixedResult(double[]? Values, double Bound);
