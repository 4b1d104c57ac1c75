using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

/// <summary>One benchmark study. The same projects are drawn whatever the number of trials.</summary>
/// <param name="File">For the psplib family, its .sch file.</param>
internal sealed record Instance(string Family, int Projects, int Trials, int Seed = 1, string? File = null)
{
    public override string ToString() => $"{Family} {Projects:N0} × {Trials:N0}";

    public Study Build() => File is null ? Families.Build(this) : Psplib.Build(this);
}

/// <summary>
/// Synthetic studies in which one price moves all projects (market), half against the rest (hedged), or wells hit or
/// miss (wildcat).
/// </summary>
internal static class Families
{
    public const int Periods = 10;

    public static Study Build(Instance instance)
    {
        var random = RandomStream.For(instance.Seed, $"{instance.Family} {instance.Projects}");
        var price = Price(instance);
        var needs = Enumerable
            .Range(0, instance.Projects / 3)
            .Select(_ => (Project: random.Below(instance.Projects), Needs: $"P{random.Below(instance.Projects)}"))
            .ToLookup(pair => pair.Project, pair => pair.Needs);
        var projects = new List<Project>();
        for (var i = 0; i < instance.Projects; i++)
        {
            var size = Math.Exp(Normal.InvCDF(3, 1, random.Uniform()));
            var use = new double[2 * Periods];
            var period = random.Below(Periods);
            use[period] = size * Between(random, 0.5, 1.5);
            use[Periods + period] = size * Between(random, 0.5, 1.5);
            var value = Value(instance, i, size, price, random);
            projects.Add(
                new()
                {
                    Id = $"P{i}",
                    Value = value,
                    Use = use,
                    Requires = [.. needs[i].Distinct()],
                }
            );
        }

        return WithLimits(projects, ["capex", "opex"]);
    }

    public static double[] Price(Instance instance) =>
        Draws(instance, "price", u => Math.Exp(Normal.InvCDF(0, 0.4, u)));

    public static UploadedValue Value(Instance instance, int i, double size, double[] price, RandomStream random)
    {
        var mean = Between(random, 0.2, 1);
        var spread = Between(random, 0.3, 1.2);
        var shock = Draws(instance, $"own {i}", u => Triangular.InvCDF(-1, 2, -0.3, u));
        if (instance.Family == "wildcat")
        {
            var chance = Between(random, 0.15, 0.8);
            var wells = RandomStream.For(instance.Seed, $"well {i}");
            for (var j = 0; j < shock.Length; j++)
                shock[j] = wells.Uniform() < chance ? 1 + (0.35 * price[j]) + (0.2 * shock[j]) : 0;
        }
        else
        {
            var rho = Between(random, 0.85, 0.98) * (instance.Family == "hedged" && i % 2 == 1 ? -1 : 1);
            for (var j = 0; j < shock.Length; j++)
                shock[j] = (rho * price[j]) + (Math.Sqrt(1 - (rho * rho)) * shock[j]);
        }

        return UploadedValue.Of(Rescale(shock, size * mean, size * spread));
    }

    /// <summary>Caps each resource in each period at 70% of its demand.</summary>
    public static Study WithLimits(List<Project> projects, string[] resources)
    {
        var periods = Enumerable.Range(1, Periods);
        var columns = resources
            .SelectMany(_ => periods, (resource, period) => new ResourceColumn(resource, $"{period}"))
            .ToList();
        var limits = columns.Select((column, c) => new Limit(column.Resource, column.Period, null, 0.7 * Demand(c)));
        return new()
        {
            Projects = projects,
            Resources = columns,
            Limits = [.. limits],
        };

        double Demand(int column) => projects.Sum(project => project.Use[column]);
    }

    private static double Between(RandomStream random, double low, double high) =>
        low + ((high - low) * random.Uniform());

    private static double[] Draws(Instance instance, string name, Func<double, double> quantile)
    {
        var random = RandomStream.For(instance.Seed, name);
        return Rescale([.. Enumerable.Range(0, instance.Trials).Select(_ => quantile(random.Uniform()))], 0, 1);
    }

    private static double[] Rescale(double[] values, double mean, double sd)
    {
        var was = values.Mean();
        var spread = values.PopulationStandardDeviation();
        for (var j = 0; j < values.Length; j++)
            values[j] = mean + (sd * (values[j] - was) / spread);
        return values;
    }
}
