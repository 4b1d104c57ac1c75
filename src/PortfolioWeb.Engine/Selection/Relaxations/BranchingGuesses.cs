using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

internal static class BranchingGuesses
{
    /// <summary>A few per cent of the estimate, and more for a project whose spread is large.</summary>
    public static double BySpread(SearchModel model, int column, double estimate)
    {
        var spread = model.Risk.Spreads[column];
        if (model.ShareOf(column) is { } share)
            spread += model.Risk.Spreads[share.Extra];
        var weight = Math.Min(1 + (3 * spread / model.Scales.Risk.Unit), 10);
        return 0.02 * weight * Math.Max(Math.Abs(estimate), Math.Sqrt(Tolerances.Tiny));
    }
}
