namespace PortfolioWeb.Engine.Staged;

/// <summary>A constant plus a multiple of each of some variables.</summary>
internal sealed class Sum
{
    public Dictionary<int, double> Terms { get; } = [];

    public double Constant { get; set; }

    public static Sum Of(int variable, double factor = 1) => new() { Terms = { [variable] = factor } };

    /// <summary>Changes this one, and returns it.</summary>
    public Sum Add(Sum other, double factor = 1)
    {
        if (factor != 0)
        {
            foreach (var (variable, value) in other.Terms)
                Terms[variable] = Terms.GetValueOrDefault(variable) + (factor * value);
        }

        Constant += factor * other.Constant;
        return this;
    }

    public double At(double[] values) => Constant + Terms.Sum(term => term.Value * values[term.Key]);

    public double Largest() => Terms.Values.Select(Math.Abs).DefaultIfEmpty().Max();
}
