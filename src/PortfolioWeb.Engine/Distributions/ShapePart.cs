namespace PortfolioWeb.Engine.Distributions;

/// <summary>Some of a shape's probability, as a shape of its own.</summary>
/// <param name="Shift">Its mean, from the mean of the whole.</param>
internal sealed record ShapePart(double Mass, double Shift, Shape Shape)
{
    /// <summary>Each atom by itself, and then the rest.</summary>
    public static ShapePart[] CasesOf(Shape shape)
    {
        var atoms = shape.Atoms.Select(atom => new ShapePart(atom.Mass, atom.Position, Shape.Certain));
        return shape.AtomMass == 1 ? [.. atoms] : [.. atoms, Of([], shape.Normal, shape.Density)];
    }

    /// <summary>All but the atoms and the density below a level. A normal part stays whole.</summary>
    public static ShapePart Above(Shape shape, double level) =>
        Of([.. shape.Atoms.Where(atom => atom.Position >= level)], shape.Normal, shape.Density?.Above(level));

    private static ShapePart Of(Atom[] atoms, NormalPart? normal, LinearDensity? density)
    {
        if (atoms is [var only] && normal is null && density is null)
            return new(only.Mass, only.Position, Shape.Certain);
        var mass = Moment(0, 0);
        var mean = Moment(0, 1) / mass;
        var variance = (Moment(mean, 2) + (normal?.Mass * normal?.Sd * normal?.Sd ?? 0)) / mass;
        var shape = new Shape(
            variance,
            Array.ConvertAll(atoms, atom => new Atom(atom.Position - mean, atom.Mass / mass)),
            normal is null ? null : new(normal.Mass / mass, normal.Mean - mean, normal.Sd),
            density?.Mapped(1, -mean, 1 / mass)
        );
        return new(mass, mean, shape);

        double Moment(double centre, int power) =>
            atoms.Sum(atom => atom.Mass * Math.Pow(atom.Position - centre, power))
            + (normal is null ? 0 : normal.Mass * Math.Pow(normal.Mean - centre, power))
            + (density?.UpperMoment(double.NegativeInfinity, centre, power) ?? 0);
    }
}
