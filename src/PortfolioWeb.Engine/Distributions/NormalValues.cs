using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>Normal values under any correlations. A portfolio is normal too, with the variance x'Cx.</summary>
internal sealed class NormalValues(double[][] covariance) : ExactValues
{
    public override double[] Variances { get; } = [.. covariance.Select((row, i) => row[i])];

    public override bool IsNormal => true;

    public override double Covariance(int first, int second) => covariance[first][second];

    public override Deviation Of(double[] stakes) => new NormalDeviation(VarianceOf(stakes, Times(stakes)));

    // The figure depends on the stakes only through the sd, whose gradient is Cx / sd.
    public override StakeSlopes SlopesOf(double[] stakes, Func<Deviation, double> figure)
    {
        var slopes = Times(stakes);
        var sd = Math.Sqrt(VarianceOf(stakes, slopes));
        if (sd == 0)
            return new(new double[stakes.Length], new double[stakes.Length]);
        var step = DifferenceStep * sd;
        var perSd = (figure(WithSd(sd + step)) - figure(WithSd(sd - step))) / (2 * step);
        var errors = Array.ConvertAll(Variances, own => Tolerances.SameFigure * Math.Abs(perSd) * Math.Sqrt(own));
        return new(Array.ConvertAll(slopes, slope => perSd * slope / sd), errors);

        static NormalDeviation WithSd(double sd) => new(sd * sd);
    }

    private double[] Times(double[] stakes)
    {
        var product = new double[stakes.Length];
        for (var i = 0; i < stakes.Length; i++)
        {
            if (stakes[i] != 0)
                Kernels.AddScaled(product, stakes[i], covariance[i]);
        }

        return product;
    }

    // Projects that offset each other exactly leave only rounding.
    private double VarianceOf(double[] stakes, double[] product)
    {
        var variance = Kernels.Dot(stakes, product);
        var size = stakes.Select((stake, i) => stake * stake * Variances[i]).Sum();
        return variance <= Tolerances.Sum * size ? 0 : variance;
    }
}
