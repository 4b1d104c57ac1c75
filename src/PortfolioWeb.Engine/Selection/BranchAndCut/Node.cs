using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>The choice of a variable that made a node, for the pseudo-costs to learn from.</summary>
/// <param name="Distance">How far it moved the variable from the parent's solution.</param>
/// <param name="ParentEstimate">The relaxation's estimate before it.</param>
/// <param name="IsOnSet">See <see cref="Dichotomy.IsOnSet"/>.</param>
internal readonly record struct Branching(
    int Column,
    Fixing Side,
    double Distance,
    double ParentEstimate,
    bool IsOnSet
);

/// <summary>Some of the portfolios, and a score that none of them beats.</summary>
/// <param name="rows">The model's rows, and the cuts and branching rows that hold here.</param>
internal sealed class Node(Domain domain, double bound, Row[] rows)
{
    public Domain Domain { get; set; } = domain;

    public double Bound { get; private set; } = bound;

    public Row[] Rows => rows;

    /// <summary>Where the relaxation stood at its parent.</summary>
    public Checkpoint? Start { get; init; }

    public int Depth { get; init; }

    /// <summary>Null for a node that did not come from fixing a variable.</summary>
    public Branching? Branching { get; init; }

    /// <summary>It has waited in the tree's queue, so it is unrelated to whatever node comes before it.</summary>
    public bool HasWaited { get; set; }

    public void Raise(double bound) => Bound = double.MaxNumber(Bound, bound);
}
