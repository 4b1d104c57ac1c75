namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// The tolerances that the engine shares, from the finest to the coarsest. All are relative to the size of what is
/// compared, unless their comment says otherwise. A threshold that only one routine needs is a constant of its own
/// there.
/// </summary>
internal static class Tolerances
{
    /// <summary>Keeps a divisor or a scale above zero without changing any real amount. It is absolute.</summary>
    public const double Tiny = 1e-300;

    /// <summary>A little over the error of one floating-point operation, which is 2⁻⁵³.</summary>
    public const double UnitRoundoff = 1.2e-16;

    /// <summary>
    /// The error of a careful sum of typed decimals. With it 0.1 + 0.2 fits within 0.3, and one unit over a trillion
    /// does not.
    /// </summary>
    public const double Sum = 1e-14;

    /// <summary>The error of a dot product over many trials, whose terms are added without compensation.</summary>
    public const double DotProduct = 1e-13;

    /// <summary>Two results of a short calculation this close differ only by rounding.</summary>
    public const double Rounding = 1e-12;

    /// <summary>Two portfolios whose risks are this close are equally risky.</summary>
    public const double Tie = 1e-11;

    /// <summary>
    /// Two figures this close are the same figure, though they were worked out by different routes or on different
    /// processors. It is also the gap that counts as none for whole projects.
    /// </summary>
    public const double SameFigure = 1e-9;

    /// <summary>How far a solution of a linear or quadratic program may stand outside a row or a bound.</summary>
    public const double Feasibility = 1e-9;

    /// <summary>
    /// The gap that counts as none with shares, which come out of a linear program with fewer good digits.
    /// </summary>
    public const double Optimality = 1e-7;

    /// <summary>A yes-or-no variable this close to 0 or 1 is whole. It is absolute.</summary>
    public const double Integrality = 1e-7;

    /// <summary>No rounding explains a difference as large as this, and no user would notice one smaller.</summary>
    public const double Negligible = 1e-6;
}
