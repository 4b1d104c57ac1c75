using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>The outcomes of a sum in which every project lands on one of its atoms, rising.</summary>
internal sealed class AtomList
{
    // More outcomes than this are left to the Fourier series.
    private const int MostAtoms = 1 << 13;

    // Atoms that hold less than this in all leave no trace in any figure.
    private const double LeastMass = 1e-9;

    private readonly List<Atom> atoms;

    private AtomList(List<Atom> atoms, double resolution)
    {
        this.atoms = atoms;
        Resolution = resolution;
    }

    /// <summary>Positions this close are one and the same.</summary>
    public double Resolution { get; }

    /// <summary>Null when there are too many, or they hold next to nothing.</summary>
    public static AtomList? Of(Holding[] holdings)
    {
        var mass = 1.0;
        foreach (var holding in holdings)
            mass *= holding.Shape.AtomMass;
        if (mass < LeastMass)
            return null;
        var size = holdings.Sum(holding => holding.Stake * holding.Shape.Atoms.Max(atom => Math.Abs(atom.Position)));
        var resolution = Tolerances.Rounding * size;
        List<Atom> atoms = [new(0, 1)];
        foreach (var holding in holdings)
        {
            List<Atom> sums = [];
            foreach (var (position, itsMass) in holding.Shape.Atoms)
                sums = Merged(sums, atoms, new(holding.Stake * position, itsMass), resolution);
            atoms = sums;
            if (atoms.Count > MostAtoms)
                return null;
        }

        return new(atoms, resolution);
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

    /// <summary>The position of an atom within a distance of the level, or else the level.</summary>
    public double Snap(double level, double distance)
    {
        var place = atoms.FindIndex(atom => Math.Abs(atom.Position - level) <= distance + (2 * Resolution));
        return place < 0 ? level : atoms[place].Position;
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
