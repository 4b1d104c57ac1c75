namespace PortfolioWeb.Engine.Studies;

/// <summary>A named column of figures over time. Null is a gap.</summary>
internal sealed record Signal(string Name, double?[] Values)
{
    /// <summary>With NaN for the gaps.</summary>
    public double[] Dense() => Array.ConvertAll(Values, value => value ?? double.NaN);
}
