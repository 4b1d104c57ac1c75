namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// The greatest of several linear functions over a box, kept as the corners of the region above it. A convex function
/// that meets the envelope at every corner, and lies nowhere below it, is the envelope everywhere. Functions are added
/// by the double description method.
/// </summary>
internal sealed class UpperEnvelope
{
    private readonly int dimension;

    // The direction straight up, which runs along every wall of the box.
    private readonly HashSet<int> walls;
    private List<Corner> corners;
    private int faces;

    /// <param name="first">The coefficients of the first function.</param>
    public UpperEnvelope(double[] low, double[] high, double[] first)
    {
        int[] free = [.. Enumerable.Range(0, low.Length).Where(i => low[i] < high[i])];
        dimension = free.Length + 1;
        walls = [.. Enumerable.Range(0, 2 * free.Length)];
        var floor = walls.Count;
        faces = floor + 1;
        corners = [.. Enumerable.Range(0, 1 << free.Length).Select(CornerOfBox)];

        Corner CornerOfBox(int ends)
        {
            double[] point = [.. low];
            HashSet<int> touched = [floor];
            foreach (var (bit, i) in free.Index())
            {
                var end = (ends >> bit) & 1;
                point[i] = end == 1 ? high[i] : low[i];
                touched.Add((2 * bit) + end);
            }

            return new(point, ExactSum.Dot(first, point), touched);
        }
    }

    public IReadOnlyList<Corner> Corners => corners;

    /// <summary>Raises the envelope wherever the function is above it.</summary>
    public void Add(double[] function, CancellationToken cancel)
    {
        var face = faces++;
        var rises = corners.ToDictionary(corner => corner, corner => RiseAt(corner, function));
        var covered = corners.FindAll(corner => rises[corner] > 0);
        var clear = corners.FindAll(corner => rises[corner] < 0);
        List<Corner> added = [];
        foreach (var below in covered)
        {
            cancel.ThrowIfCancellationRequested();
            if (EdgeFrom(below, null) is { } upright)
                added.Add(Crossing(below.Point, upright));
            foreach (var above in clear)
            {
                if (EdgeFrom(below, above) is not { } edge)
                    continue;
                var part = rises[below] / (rises[below] - rises[above]);
                added.Add(Crossing([.. below.Point.Zip(above.Point, (from, to) => from + (part * (to - from)))], edge));
            }
        }

        foreach (var touching in corners.Where(corner => rises[corner] == 0))
            touching.Faces.Add(face);
        corners = [.. corners.Except(covered), .. added];

        Corner Crossing(double[] point, HashSet<int> edge) =>
            new(point, ExactSum.Dot(function, point), [.. edge, face]);
    }

    private static double RiseAt(Corner corner, double[] function)
    {
        var rise = ExactSum.Dot(function, corner.Point) - corner.Height;
        var size = function.Zip(corner.Point, (coefficient, at) => Math.Abs(coefficient * at)).Sum();
        return Math.Abs(rise) <= Tolerances.SameFigure * size ? 0 : rise;
    }

    /// <summary>The faces of the edge between two corners, or null if no edge joins them.</summary>
    /// <param name="to">Null for the direction straight up.</param>
    private HashSet<int>? EdgeFrom(Corner from, Corner? to)
    {
        var others = to?.Faces ?? walls;
        if (from.Faces.Count(others.Contains) < dimension - 1)
            return null;

        // They share an edge just when nothing else lies on all the faces that they share.
        HashSet<int> shared = [.. from.Faces.Where(others.Contains)];
        var hasThird = corners.Exists(third => third != from && third != to && third.Faces.IsSupersetOf(shared));
        return hasThird || (to is not null && walls.IsSupersetOf(shared)) ? null : shared;
    }

    /// <param name="faces">The walls and the functions that it lies on, by number.</param>
    internal sealed class Corner(double[] point, double height, HashSet<int> faces)
    {
        public double[] Point => point;

        public double Height => height;

        public HashSet<int> Faces => faces;
    }
}
