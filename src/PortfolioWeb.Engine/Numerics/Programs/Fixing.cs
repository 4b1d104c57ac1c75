namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>Whether a variable that runs from 0 to 1 is held at an end. A held one casts to its value.</summary>
internal enum Fixing : sbyte
{
    Free = -1,
    Zero = 0,
    One = 1,
}
