using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>How much a node's bound is worth working for.</summary>
internal enum Diligence
{
    /// <summary>A node on the way down, which matters only if it can be pruned.</summary>
    Quick,

    /// <summary>A node that a slice starts from, whose bound orders the search.</summary>
    Thorough,
    Root,
}

/// <summary>What a relaxation has proven of a domain.</summary>
/// <param name="Bound">A score that no portfolio in it beats.</param>
/// <param name="Margin">
/// How far it is from pruning. A variable whose reduced cost is larger than this can be fixed.
/// </param>
/// <param name="Risk">The risk at the relaxed solution, or a little less. Minus infinity if it is not known.</param>
internal readonly record struct Proof(double Bound, double Margin, double Risk);

/// <summary>A relaxation's own record of where it stood. Only a relaxation of the same kind can use it.</summary>
internal abstract class Checkpoint
{
    /// <summary>Drops what is large and can be worked out again, before the checkpoint is kept for long.</summary>
    public virtual void Compact() { }
}

/// <summary>
/// A problem that is easier than a node's own because whole variables may take fractions, and whose optimum therefore
/// bounds it. One instance serves one thread. Only <see cref="Prove"/>, <see cref="QuickBound"/> and an infeasible
/// <see cref="Solve"/> are trusted; all else merely steers the search.
/// </summary>
internal interface IRelaxation
{
    /// <summary>The relaxed solution. It may have further entries after the model's variables.</summary>
    double[] Point { get; }

    /// <summary>What the relaxation minimises, at that solution.</summary>
    double Estimate { get; }

    /// <summary>After <see cref="Prove"/>: what setting each free variable to 1 costs, or, if negative, to 0.</summary>
    double[] ReducedCosts { get; }

    /// <summary>The least relative violation of a row that it can mend.</summary>
    double Accuracy { get; }

    /// <summary>
    /// Whether a cap on risk is one of its constraints. If not, it finds the least risk at a value that would beat the
    /// best so far, and a node is pruned when that is over the cap.
    /// </summary>
    bool HoldsCap { get; }

    /// <summary>Whether it can go to any node as cheaply as to a child.</summary>
    bool JumpsFreely { get; }

    /// <summary>False when its solution says nothing about risk, and so is no guide to cuts or branching.</summary>
    bool IsInformative => true;

    /// <summary>Starts a slice, which depends on nothing that came before but the tree's checkpoint.</summary>
    void Begin(Goal goal, Checkpoint? ofTree);

    /// <summary>What the tree's later slices, and trees for similar goals, should begin from.</summary>
    Checkpoint? SaveForTree();

    /// <summary>At the last solution. Null where the relaxation has no slopes to give.</summary>
    Tradeoff? SaveTradeoff() => null;

    /// <summary>What the present node's children should enter from.</summary>
    Checkpoint? SaveForChildren();

    /// <summary>Goes to a node.</summary>
    /// <param name="rows">Those in force when the checkpoint was saved.</param>
    /// <param name="stepsBack">How many levels it is above the last node, or null if the two are unrelated.</param>
    void Enter(Domain domain, RowSet rows, Checkpoint? ofParent, int? stepsBack, Cutoffs cutoffs);

    /// <summary>Does whatever makes the first solve of a tree cheaper, or all its bounds stronger.</summary>
    void PrepareRoot(Domain domain, Cutoffs cutoffs) { }

    /// <summary>Whether a row is tight at the solution, or has less than the given room left.</summary>
    bool IsWithin(int row, double room);

    /// <param name="kept">The present numbers of the new set's first rows.</param>
    void ReplaceRows(RowSet rows, int[] kept);

    /// <summary>A proven score that takes no solving.</summary>
    double QuickBound(Domain domain, Cutoffs cutoffs) => double.NegativeInfinity;

    /// <summary>Infeasible only when that is proven.</summary>
    ProgramStatus Solve(Domain domain, Cutoffs cutoffs);

    /// <summary>False when a proof would be costly and is unlikely to prune the node.</summary>
    bool IsWorthProving(Cutoffs cutoffs) => true;

    Proof Prove(Domain domain, Cutoffs cutoffs);

    /// <summary>
    /// After a proof, fits the relaxation closer around its solution. False when that no longer pays.
    /// </summary>
    /// <param name="pass">How often this node has been refined.</param>
    bool Refine(Cutoffs cutoffs, Diligence diligence, bool isWhole, int pass);

    /// <summary>
    /// Parts of the domain that hold all its portfolios and shut out the solution, with the more promising last. Empty
    /// when the relaxation has no disjunction of its own, and the search is to branch on a variable.
    /// </summary>
    Domain[] Disjunction(Domain domain, Cutoffs cutoffs) => [];

    /// <summary>A first guess at how much <see cref="Estimate"/> rises when a variable is moved by 1.</summary>
    double BranchingGuess(int column);
}
