namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>
/// A function's value and gradient at one point, with a plane that lies below its level everywhere. The level is the
/// value itself, or its square root where that gives closer planes. For every x that keeps the fixed variables,
/// level(x) ≥ Level − Error + Slope × Gradient · (x − Point).
/// </summary>
/// <param name="Slope">The derivative of the level by the value.</param>
/// <param name="Error">An allowance for the rounding in all the rest.</param>
internal sealed record Tangent(
    double[] Point,
    double Value,
    double[] Gradient,
    double Level,
    double Slope,
    double Error
);
