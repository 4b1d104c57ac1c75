using System.Numerics;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>The outcomes of a sum in which every project lands on one of its atoms, rising.</summary>
internal sealed class AtomList
{
    /// <summary>With more outcomes than this, only the likely ones are listed.</summary>
    public const int MostAtoms = 1 << 13;

    // An outcome that is left to the Fourier series is blurred, which misplaces up to half of its chance.
    private const double LeastLikely = 2.0 / MostAtoms;

    // Atoms that hold less than this in all leave no trace in any figure.
    private const double LeastMass = 1e-9;

    private readonly List<Atom> atoms;
    private double[]? positions;
    private double[]? masses;

    private AtomList(List<Atom> atoms, double resolution)
    {
        this.atoms = atoms;
        Resolution = resolution;
    }

    /// <summary>Positions this close are one and the same.</summary>
    public double Resolution { get; }

    /// <summary>No atom of the sum is left out.</summary>
    public bool IsComplete { get; private init; }

    /// <summary>The sum has no other outcomes at all.</summary>
    public bool HoldsEverything { get; private init; }

    /// <summary>Null when they hold next to nothing, or there are too many and none is likely.</summary>
    public static AtomList? Of(Holding[] holdings)
    {
        var mass = 1.0;
        foreach (var holding in holdings)
            mass *= holding.Shape.AtomMass;
        if (mass < LeastMass)
            return null;
        var size = holdings.Sum(holding => holding.Stake * holding.Shape.Atoms.Max(atom => Math.Abs(atom.Position)));
        var resolution = Tolerances.Rounding * size;
        if (Listed(holdings, resolution, leastMass: 0) is { } all)
            return new(all, resolution) { IsComplete = true, HoldsEverything = mass == 1 };
        return Listed(holdings, resolution, LeastLikely) is { Count: > 0 } likely ? new(likely, resolution) : null;
    }

    /// <summary>Adds their transform at s = first + i k step.</summary>
    public void AddTransform(Span<Complex> sums, Complex first, double step)
    {
        positions ??= ExponentialSums.Padded(atoms.Select(atom => atom.Position));
        masses ??= ExponentialSums.Padded(atoms.Select(atom => atom.Mass));
        ExponentialSums.Add(sums, positions, masses, first, step);
    }

    /// <summary>Their part of <see cref="Deviation.LowerMoment"/>.</summary>
    public double LowerMoment(double level, int power)
    {
        var sum = 0.0;
        foreach (var (position, mass) in atoms)
        {
            var shortfall = level - position;
            if (shortfall <= Resolution)
                break;
            sum += power == 0 ? mass : mass * shortfall * (power == 1 ? 1 : shortfall);
        }

        return sum;
    }

    /// <summary>The position of an atom within a distance of the level, if there is one.</summary>
    public double? Near(double level, double distance)
    {
        var place = atoms.FindIndex(atom => Math.Abs(atom.Position - level) <= distance + (2 * Resolution));
        return place < 0 ? null : atoms[place].Position;
    }

    // Null when there are too many.
    private static List<Atom>? Listed(Holding[] holdings, double resolution, double leastMass)
    {
        List<Atom> atoms = [new(0, 1)];
        foreach (var holding in holdings)
        {
            List<Atom> sums = [];
            foreach (var (position, mass) in holding.Shape.Atoms)
                sums = Merged(sums, atoms, new(holding.Stake * position, mass), resolution);
            atoms = sums;
            if (leastMass > 0)
                atoms.RemoveAll(atom => atom.Mass < leastMass);
            if (atoms.Count > MostAtoms)
                return null;
        }

        return atoms;
    }

    // The first list, and the second moved by an atom, as one.
    private static List<Atom> Merged(List<Atom> first, List<Atom> second, Atom move, double resolution)
    {
        var merged = new List<Atom>(first.Count + second.Count);
        var next = 0;
        foreach (var atom in second)
        {
            var position = atom.Position + move.Position;
            for (; next < first.Count && first[next].Position <= position; next++)
                Append(first[next]);
            Append(new(position, atom.Mass * move.Mass));
        }

        for (; next < first.Count; next++)
            Append(first[next]);
        return merged;

        void Append(Atom atom)
        {
            if (merged.Count > 0 && atom.Position - merged[^1].Position <= resolution)
                merged[^1] = merged[^1] with { Mass = merged[^1].Mass + atom.Mass };
            else
                merged.Add(atom);
        }
    }
}
