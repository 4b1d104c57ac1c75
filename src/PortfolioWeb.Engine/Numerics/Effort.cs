namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// Counts the work done, in units of roughly a nanosecond. The search is steered by this and never by the
/// clock, so it takes the same path on every machine and with any number of threads.
/// </summary>
internal sealed class Effort
{
    public const long Millisecond = 1_000_000;

    public long Spent { get; private set; }

    public void Reset() => Spent = 0;

    public void Scalar(long steps) => Spent += steps;

    public void Vector(int vectors, int length) => Spent += vectors * (4L + (length / 10));
}
