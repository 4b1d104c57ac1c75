namespace PortfolioWeb.Engine.Selection.Frontier;

internal static class Thinning
{
    /// <summary>
    /// Removes the most crowded points until few enough are left. The ends go last, and the pinned one never.
    /// </summary>
    /// <param name="points">Rising in value.</param>
    /// <param name="most">Null for any number.</param>
    public static void Thin<T>(List<T> points, int? most, Func<T, double> value, T? pinned)
        where T : class
    {
        while (points.Count > most)
        {
            var removable = Enumerable.Range(0, points.Count).Where(k => !ReferenceEquals(points[k], pinned));
            points.RemoveAt(removable.MinBy(GapWithout));
        }

        double GapWithout(int k) =>
            k == 0 || k == points.Count - 1 ? double.PositiveInfinity : value(points[k + 1]) - value(points[k - 1]);
    }
}
