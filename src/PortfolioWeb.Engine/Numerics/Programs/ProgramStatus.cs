namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>How the solving of a linear or quadratic program ended.</summary>
internal enum ProgramStatus
{
    Solved,
    Infeasible,

    /// <summary>It was cancelled, or rounding kept it from an answer. Nothing follows from that.</summary>
    Stalled,
}
