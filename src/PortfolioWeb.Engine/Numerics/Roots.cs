namespace PortfolioWeb.Engine.Numerics;

internal static class Roots
{
    /// <summary>
    /// Where a rising function passes 0, to within a precision. It takes secant steps by the Illinois rule, and halves
    /// the bracket whenever those are slow, so the function may jump.
    /// </summary>
    public static double OfRising(Func<double, double> function, double low, double high, double precision)
    {
        var atLow = function(low);
        var atHigh = function(high);
        if (atLow > 0 || atHigh <= 0)
            return atLow > 0 ? low : high;
        var lastSide = 0;
        for (var step = 0; high - low > precision; step++)
        {
            var secant = low - (atLow * (high - low) / (atHigh - atLow));
            var x =
                step % 4 == 0 ? (low + high) / 2 : Math.Clamp(secant, low + (precision / 4), high - (precision / 4));
            var value = function(x);
            var side = value > 0 ? 1 : -1;
            var damping = side == lastSide ? 0.5 : 1;
            lastSide = side;
            if (side > 0)
            {
                high = x;
                atHigh = value;
                atLow *= damping;
            }
            else
            {
                low = x;
                atLow = value;
                atHigh *= damping;
            }
        }

        return high;
    }
}
