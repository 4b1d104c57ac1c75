using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// A function to minimise, with its gradient and a stand-in for its Hessian. The quadratic relaxation and the local
/// search both work on it. One instance serves one thread.
/// </summary>
internal interface IQuadraticModel
{
    Curvature Curvature { get; }

    /// <summary>What <see cref="Curvature"/> is to be multiplied by, near the last tangent.</summary>
    double CurvatureScale => 1;

    /// <summary>Whether a tangent takes a pass over the trials.</summary>
    bool IsCostly => false;

    /// <summary>Forgets earlier points, so that what follows does not depend on them.</summary>
    void Reset() { }

    double ValueAt(double[] point);

    /// <param name="fixings">Empty when every variable is free.</param>
    /// <param name="gradient">Entries of free variables are overwritten. The others may be left as they are.</param>
    Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient);

    /// <summary>See <see cref="Tangent"/>.</summary>
    double LevelOf(double value) => value;

    double ValueOf(double level) => level;
}
