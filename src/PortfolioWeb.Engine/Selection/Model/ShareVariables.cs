namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// How one share is written in variables that run from 0 to 1: share = Least × x[Switch] + Width × x[Extra]. The switch
/// is whole and says whether the project is funded; the extra is a fraction, and at most the switch. A project that is
/// all or nothing has no extra, and a divisible one of which no rule asks whether it is funded has no switch.
/// </summary>
/// <param name="Switch">A column, or <see cref="None"/>.</param>
/// <param name="Extra">A column, or <see cref="None"/>.</param>
internal readonly record struct ShareVariables(int Switch, double Least, int Extra, double Width)
{
    public const int None = -1;

    /// <summary>The share is 0, or anywhere in a range that does not reach 0.</summary>
    public bool IsSemicontinuous => Switch != None && Extra != None;

    public double At(ReadOnlySpan<double> x) =>
        (Switch == None ? 0 : Least * x[Switch]) + (Extra == None ? 0 : Width * x[Extra]);

    /// <summary>Adds a term of so much per share to a linear function of the columns.</summary>
    public void AddTo(Span<double> slopes, double perShare)
    {
        if (Switch != None)
            slopes[Switch] += Least * perShare;
        if (Extra != None)
            slopes[Extra] += Width * perShare;
    }

    /// <summary>The extra that comes nearest to a share, for a project that is funded.</summary>
    public double ExtraFor(double share) => Math.Clamp((share - Least) / Width, 0, 1);

    /// <summary>Funds the project, as near to a share as its range allows.</summary>
    public void Set(Span<double> x, double share)
    {
        if (Switch != None)
            x[Switch] = 1;
        if (Extra != None)
            x[Extra] = ExtraFor(share);
    }
}
