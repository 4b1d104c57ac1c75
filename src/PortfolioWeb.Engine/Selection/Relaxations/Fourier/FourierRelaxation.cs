using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// Bounds the exact risk of whole, independent projects. The risk is a Fourier series in quantities that are linear in
/// the variables, so within a node's ranges of those it has a linear minorant, and the node becomes a knapsack problem.
/// That problem's proof shuts out more portfolios, which narrows the ranges and raises the minorant; and so on in
/// turns.
/// </summary>
internal sealed class FourierRelaxation(
    SearchModel model,
    MinorantBuilder builder,
    MinorantModel localModel,
    Effort effort,
    CancellationToken cancel
) : QuadraticRelaxation(model, localModel, effort, cancel)
{
    // Turns go on while each takes the error, or the variance in doubt, under this share of what it was.
    private const double WorthwhileShrinking = 0.75;

    // An error under this share of the gap is left alone.
    private const double ShareOfGap = 0.1;

    private readonly Effort effort = effort;
    private Minorant minorant = null!;
    private Domain domain = null!;
    private bool hasStalled;

    public override Checkpoint SaveForChildren() => new Parent(base.SaveForChildren(), minorant, Goal);

    public override void Enter(Domain newDomain, RowSet rows, Checkpoint? ofParent, int? stepsBack, Cutoffs cutoffs)
    {
        // A neighbour's minorant is for another goal, and only its solution is of use.
        var parent = ofParent as Parent;
        var inherited = ReferenceEquals(parent?.Goal, Goal) ? parent.Minorant : Widest(newDomain);
        var isSame = stepsBack is not null && ReferenceEquals(inherited, minorant);
        Adopt(inherited);
        hasStalled = false;
        base.Enter(newDomain, rows, parent?.Solution, isSame ? stepsBack : null, cutoffs);
    }

    public override ProgramStatus Solve(Domain newDomain, Cutoffs cutoffs)
    {
        domain = newDomain;
        if (cutoffs.Target < minorant.Target)
        {
            var wider = minorant;
            while (cutoffs.Target < wider.Target)
                wider = wider.Wider!;
            Adopt(wider);
            Reload(domain, cutoffs);
        }

        return base.Solve(domain, cutoffs);
    }

    public override Proof Prove(Domain newDomain, Cutoffs cutoffs)
    {
        // The portfolios that the minorant says nothing of are known only to be over its ceiling, or short of its
        // target.
        var proof = base.Prove(newDomain, cutoffs);
        var ofTheRest = Goal is MostValueWithin within ? within.CutoffsAt(minorant.Target).Score : minorant.Ceiling;
        return proof with { Bound = Math.Min(proof.Bound, ofTheRest) };
    }

    public override bool Refine(Cutoffs cutoffs, Diligence diligence, bool isWhole, int pass)
    {
        var free = domain.Fixings.Count(Fixing.Free);
        if (pass > 30 || !IsWorthNarrowing(cutoffs, diligence, free, pass))
            return base.Refine(cutoffs, diligence, isWhole, pass);

        // The region reaches up to the best portfolio and not just the cutoff, so that a bound can come out closer than
        // the gap.
        var ceiling = Math.Min(
            minorant.Ceiling,
            cutoffs.Ceiling + (Goal is LeastRisk ? Goal.Gap * Math.Abs(cutoffs.Ceiling) : 0)
        );
        var old = minorant;
        var region = Region.Of(
            domain.Fixings,
            old,
            ReducedCosts,
            ProvenLevel,
            ceiling,
            i => builder.Fits(i, old.MostVariance),
            effort
        );
        var narrowed = builder.Build(region, old.MostVariance, Tolerance(cutoffs) / 2);
        var wider = cutoffs.Target > old.Target ? old : old.Wider;
        hasStalled =
            narrowed.Error > WorthwhileShrinking * old.Error && narrowed.MostVariance > 0.97 * old.MostVariance;
        Adopt(narrowed with { Target = cutoffs.Target, Ceiling = ceiling, FreeVariables = free, Wider = wider });
        Reload(domain, cutoffs);
        return true;
    }

    public override double BranchingGuess(int column) => 0.2 * Math.Abs(minorant.Slopes[column]);

    private double Tolerance(Cutoffs cutoffs) => ShareOfGap * Goal.Gap * Math.Abs(cutoffs.Ceiling);

    private bool IsWorthNarrowing(Cutoffs cutoffs, Diligence diligence, int free, int pass)
    {
        if (!double.IsFinite(cutoffs.Ceiling) || minorant.Error <= Tolerance(cutoffs))
            return false;
        var isNews =
            cutoffs.Target > minorant.Target
            || minorant.Ceiling - cutoffs.Ceiling > minorant.Error + (12 * Tolerance(cutoffs));
        if (isNews)
            return true;
        if (hasStalled)
            return false;
        if (diligence == Diligence.Root)
            return true;

        // Further down, it pays where the error is most of what keeps the node open, and enough has been fixed to
        // lessen it.
        var isMostOfIt = minorant.Error > 0.5 * (cutoffs.Ceiling - ProvenLevel);
        return isMostOfIt && (free <= 0.7 * minorant.FreeVariables || (pass > 0 && free == minorant.FreeVariables));
    }

    private Minorant Widest(Domain whole)
    {
        var widest = builder.Build(Region.Of(whole.Fixings, effort), double.PositiveInfinity, 0);
        return widest with { FreeVariables = whole.Fixings.Length };
    }

    private void Adopt(Minorant next)
    {
        minorant = next;
        localModel.Latest = next;
        Function = next;
    }

    private sealed class Parent(Checkpoint solution, Minorant minorant, Goal goal) : Checkpoint
    {
        public Checkpoint Solution => solution;

        public Minorant Minorant => minorant;

        public Goal Goal => goal;

        public override void Compact() => solution.Compact();
    }
}
