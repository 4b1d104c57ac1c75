namespace PortfolioWeb.Engine.Studies;

/// <summary>The largest study that is accepted, and the largest number in it.</summary>
internal static class SizeLimits
{
    public const int Projects = 5_000;

    /// <summary>Projects, late starts and synergies together.</summary>
    public const int Options = 8_000;

    public const int Delay = 50;
    public const int Trials = 100_000;
    public const long TrialCells = 50_000_000;
    public const long UploadBytes = 500L << 20;
    public const int Points = 1_000;

    /// <summary>Beyond this a double no longer holds every whole unit.</summary>
    public const double Magnitude = 1e15;
}
